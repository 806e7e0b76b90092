#include "fairplan/core/planner/pipeline.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/base/status_macros.h"
#include "fairplan/core/paper/spt/tree_program.h"
#include "fairplan/core/planner/certify.h"
#include "fairplan/core/planner/planner.h"
#include "fairplan/core/planner/strategies.h"
#include "fairplan/core/schedule/activations.h"
#include "fairplan/core/steiner/problem/repair_policy.h"
#include "fairplan/core/steiner/tree_dp/pruning.h"
#include "fairplan/core/temporal/survival/survive.h"
#include "fairplan/core/temporal/task/one_tree.h"

namespace fairplan {
namespace {

// Bytes, for the estimates of what is kept between solves.
struct KeptSizes {
  size_t task_per_node = 9;
  size_t folded_per_link = 100;
  // The repairer's tree, two searches and marks.
  size_t repair_per_node = 100;
  size_t repair_per_plan_link = 48;
  size_t per_group = 64;
};
constexpr KeptSizes kSizes;

// The activations of a tree name each link once.
std::vector<LinkId> LinksInOrder(std::span<const Activation> activations) {
  std::vector<LinkId> links;
  links.reserve(activations.size());
  for (const Activation& activation : activations) links.push_back(activation.link);
  return links;
}

}  // namespace

temporal::SolveContext ContextOf(const SolveOptions& options, const Control& control) {
  const StrategyEntry& strategy = EntryOf(options.strategy);
  return {strategy.solve, options, control, strategy.has(kProvesOptimum)};
}

absl::StatusOr<Plan> Pipeline::Run(const Network& network, const Goal& goal, Mode mode,
                                   PipelineScratch& scratch, Control& control) {
  FAIRPLAN_RETURN_IF_ERROR(CheckRequest(network, goal, options_));
  FAIRPLAN_RETURN_IF_ERROR(control.Check());
  PhaseTimer timer(control, "reduce");
  const temporal::Task task = mode == Mode::kOnce ? temporal::MakeTask(network, goal)
                                                  : FollowNetwork(network, goal, scratch);
  change_ = last_.has_value() ? last_->ChangeTo(goal, task, in_force_) : LastSolve::Change::kAny;
  if (mode == Mode::kRepair) {
    // `last_` stays, so a node that fails elsewhere and returns is no change either.
    if (std::optional<Plan> kept = KeepPlan(goal, task)) {
      Measure(task, scratch);
      return *std::move(kept);
    }
  }
  const bool wanted_improvement = std::exchange(wants_improvement_, false);
  if (!IsOneTree(goal)) {
    tree_.reset();
    solver_.reset();
    timer.Next("search");
  }
  absl::StatusOr<temporal::Draft> draft =
      IsOneTree(goal)                   ? DraftOneTree(task, mode, scratch, timer, control)
      : goal.survive != Survival::kNone ? DraftSurviving(task, mode, control)
                                        : DraftWithLimits(task, mode, control);
  timer.Next("verify");
  absl::StatusOr<Plan> plan =
      draft.ok() ? Conclude(goal, task, mode, *std::move(draft)) : std::move(draft).status();
  if (!plan.ok()) wants_improvement_ = wanted_improvement;
  Measure(task, scratch);
  return plan;
}

temporal::Task Pipeline::FollowNetwork(const Network& network, const Goal& goal,
                                       PipelineScratch& scratch) {
  // What a maker keeps of a network with devices depends on the terminals. Goals that share one pay
  // a pass at each turn, which is cheaper than a copy of the graph each only while that is small.
  constexpr int kMostLinksToShare = 50'000;
  if (temporal::NeedsFolding(network) && network.graph.link_count() > kMostLinksToShare) {
    if (!own_tasks_.has_value()) own_tasks_.emplace();
    return own_tasks_->Make(network, goal);
  }
  own_tasks_.reset();
  return scratch.tasks[static_cast<int>(goal.direction)].Make(network, goal);
}

std::optional<Plan> Pipeline::KeepPlan(const Goal& goal, const temporal::Task& task) const {
  // The other strategies promise their own plan, which a change anywhere may alter.
  const bool is_repaired = EntryOf(options_.strategy).has(kRepairsLocally);
  if (change_ > (is_repaired ? LastSolve::Change::kWorseElsewhere : LastSolve::Change::kNone)) {
    return std::nullopt;
  }
  temporal::Draft draft = last_->outcome();
  draft.activations = in_force_;
  draft.stats.incremental = true;
  draft.stats.recomputed_nodes = 0;
  absl::StatusOr<Plan> plan = Certify(goal, task, options_, std::move(draft));
  if (!plan.ok()) return std::nullopt;
  return *std::move(plan);
}

absl::StatusOr<Plan> Pipeline::Conclude(const Goal& goal, const temporal::Task& task, Mode mode,
                                        temporal::Draft draft) {
  std::vector<Activation> activations = std::exchange(draft.activations, {});
  temporal::Draft outcome = draft;
  draft.activations = std::move(activations);
  FAIRPLAN_ASSIGN_OR_RETURN(Plan plan, Certify(goal, task, options_, std::move(draft)));
  if (mode == Mode::kOnce) return plan;
  in_force_ = plan.activations;
  last_.emplace(goal, task, std::move(outcome));
  return plan;
}

absl::StatusOr<temporal::Draft> Pipeline::DraftOneTree(const temporal::Task& task, Mode mode,
                                                       PipelineScratch& scratch, PhaseTimer& timer,
                                                       Control& control) {
  if (mode == Mode::kOnce) {
    problem_ = temporal::ReduceToTree(task);
  } else {
    PrepareTree(task, scratch);
  }
  if (!problem_.has_value()) return temporal::Draft();
  timer.Next({});  // Strategies time their own phases.
  FAIRPLAN_ASSIGN_OR_RETURN(const Solution solution, SolveTree(mode, scratch, control));
  wants_improvement_ = tree_.has_value()
                           ? tree_->wants_improvement()
                           : solution.stats.incremental && EntryOf(options_.strategy).has(kDrifts);
  timer.Next("schedule");
  temporal::Draft draft = temporal::DraftOfTree(task, solution, task.goal.direction);
  draft.activations = KeepTimesInForce(task, in_force_, std::move(draft.activations));
  return draft;
}

absl::StatusOr<temporal::Draft> Pipeline::DraftWithLimits(const temporal::Task& task, Mode mode,
                                                          const Control& control) {
  const temporal::SolveContext context = ContextOf(options_, control);
  const temporal::Draft* last = change_ == LastSolve::Change::kAny ? nullptr : &last_->outcome();
  absl::StatusOr<temporal::Draft> draft = mode == Mode::kRepair
                                              ? limits_.Repair(task, in_force_, last, context)
                                              : limits_.Search(task, in_force_, context);
  wants_improvement_ = limits_.wants_improvement();
  return draft;
}

absl::StatusOr<temporal::Draft> Pipeline::DraftSurviving(const temporal::Task& task, Mode mode,
                                                         const Control& control) {
  const temporal::SurvivalRequest request{.in_force = in_force_,
                                          .lasting_bound = mode != Mode::kOnce,
                                          .repair_only = mode == Mode::kRepair};
  FAIRPLAN_ASSIGN_OR_RETURN(temporal::Draft draft,
                            Survive(task, request, ContextOf(options_, control)));
  draft.activations = KeepTimesInForce(task, in_force_, std::move(draft.activations));
  // A failure can make others exempt, so even a repair that is no dearer may be far from the best.
  wants_improvement_ = draft.stats.incremental;
  if (draft.stats.incremental && change_ <= LastSolve::Change::kWorse)
    draft.lower_bound = last_->outcome().lower_bound;
  return draft;
}

void Pipeline::PrepareTree(const temporal::Task& task, PipelineScratch& scratch) {
  const std::vector<NodeId>& terminals = task.goal.terminals;
  const bool has_own_members = std::any_of(terminals.begin(), terminals.end(), [&](NodeId node) {
    return !task.network->groups.of(node).empty();
  });
  const std::optional<Problem>& earlier = has_own_members ? problem_ : scratch.problem;
  problem_ = temporal::ReduceToTree(task, earlier.has_value() ? &*earlier : nullptr);
  if (!has_own_members) scratch.problem = problem_;

  const StrategyEntry& strategy = EntryOf(options_.strategy);
  if (strategy.make_incremental != nullptr && solver_ == nullptr) {
    solver_ = strategy.make_incremental(options_);
  } else if (strategy.has(kRepairsLocally) && !tree_.has_value()) {
    tree_.emplace(options_, strategy.has(kSearchesFromPlan) ? nullptr : strategy.solve,
                  strategy.has(kProvesOptimum));
    tree_->Adopt(LinksInOrder(in_force_));
  }
}

absl::StatusOr<Solution> Pipeline::SolveTree(Mode mode, PipelineScratch& scratch,
                                             Control& control) {
  const StrategyEntry& strategy = EntryOf(options_.strategy);
  if (mode == Mode::kImprove && strategy.has(kDrifts)) return RestartSolver(control);
  if (solver_ != nullptr) {
    FAIRPLAN_ASSIGN_OR_RETURN(Solution solution, solver_->Solve(*problem_, control));
    // A solver that was lost, as in a restart, comes back with a plan of its own.
    if (mode == Mode::kRepair && strategy.has(kDrifts)) KeepLinksInForce(solution);
    return solution;
  }
  if (!tree_.has_value()) return strategy.solve(*problem_, options_, control);
  if (mode == Mode::kRepair) return tree_->Repair(*problem_, scratch.repair, control);
  if (mode == Mode::kImprove) return tree_->Improve(*problem_, scratch.repair, control);
  return tree_->Update(*problem_, scratch.repair, control);
}

absl::StatusOr<Solution> Pipeline::RestartSolver(Control& control) {
  std::unique_ptr<IncrementalSolver> fresh = EntryOf(options_.strategy).make_incremental(options_);
  FAIRPLAN_ASSIGN_OR_RETURN(Solution solution, fresh->Solve(*problem_, control));
  if (!KeepLinksInForce(solution)) solver_ = std::move(fresh);
  return solution;
}

bool Pipeline::KeepLinksInForce(Solution& solution) const {
  const Graph& graph = problem_->graph();
  std::vector<LinkId> awake = LinksInOrder(in_force_);
  std::erase_if(awake, [&](LinkId id) { return !graph.is_usable(id); });
  std::optional<std::vector<LinkId>> kept =
      SpanAndPrune(Relaxed(*problem_, options_.relax), std::move(awake));
  if (!kept.has_value() ||
      kRepairPolicy.IsRealGain(graph, {*kept, problem_->CostOf(*kept)},
                               {solution.links, problem_->CostOf(solution.links)})) {
    return false;
  }
  solution.links = *std::move(kept);
  return true;
}

absl::Status Pipeline::Resume(const Network& network, const Goal& goal, const Plan& plan,
                              PipelineScratch& scratch) {
  Shrink();
  Adopt(plan.activations);
  FAIRPLAN_RETURN_IF_ERROR(CheckRequest(network, goal, options_));
  const temporal::Task task = FollowNetwork(network, goal, scratch);
  const absl::StatusOr<Plan> verified =
      Conclude(goal, task, Mode::kRepair,
               {.activations = plan.activations,
                .lower_bound = plan.lower_bound,
                .shortfall = plan.shortfall,
                .out_of_budget = goal.budget.has_value() && plan.state == PlanState::kPartial,
                .stats = plan.stats});
  if (!verified.ok()) return absl::InvalidArgumentError("the plan does not meet the goal");
  if (IsOneTree(goal)) PrepareTree(task, scratch);
  // The tree of terminals with costs has links that the plan does not show.
  if (problem_.has_value() && tree_.has_value() && problem_->root() < network.graph.node_count()) {
    tree_->Resume(*problem_, LinksInOrder(in_force_), verified->lower_bound);
    scratch.repair.Prepare(*problem_);
  }
  Measure(task, scratch);
  return absl::OkStatus();
}

void Pipeline::Adopt(std::span<const Activation> activations) {
  in_force_ = std::vector(activations.begin(), activations.end());
  last_.reset();
  if (tree_.has_value()) tree_->Adopt(LinksInOrder(activations));
}

size_t Pipeline::memory_bytes() const {
  return sizeof(*this) + sizeof(Activation) * in_force_.capacity() + cache_bytes_;
}

void Pipeline::Shrink() {
  last_.reset();
  own_tasks_.reset();
  problem_.reset();
  tree_.reset();
  solver_.reset();
  cache_bytes_ = 0;
}

void Pipeline::Measure(const temporal::Task& task, PipelineScratch& scratch) {
  const size_t nodes = task.graph().node_count();
  const size_t links = task.graph().link_count();
  const size_t maker_bytes =
      kSizes.task_per_node * nodes +
      (temporal::NeedsFolding(*task.network) ? kSizes.folded_per_link * links : 0);
  cache_bytes_ = kSizes.per_group * task.groups.size() + (own_tasks_.has_value() ? maker_bytes : 0);
  if (last_.has_value()) cache_bytes_ += last_->graph().BytesApartFrom(task.network->graph);
  if (problem_.has_value()) {
    cache_bytes_ += problem_->graph().BytesApartFrom(task.graph()) + problem_->SharedBytes();
  }
  if (tree_.has_value()) cache_bytes_ += tree_->memory_bytes(task.graph());
  if (solver_ != nullptr) cache_bytes_ += solver_->memory_bytes();
  scratch.bytes =
      (own_tasks_.has_value() ? 0 : maker_bytes) +
      (scratch.repair.repairer.has_value()
           ? kSizes.repair_per_node * nodes + kSizes.repair_per_plan_link * in_force_.size()
           : 0) +
      (scratch.problem.has_value() ? scratch.problem->SharedBytes() : 0);
}

}  // namespace fairplan
