#include "fairplan/server/registry/plan_solver.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "fairplan/core/base/status_macros.h"
#include "fairplan/server/plans/requests.h"
#include "fairplan/server/plans/timetables.h"
#include "google/protobuf/arena.h"

namespace fairplan::server {
namespace {

// Making and freeing a plan's many small strings one by one takes longer than a repair.
class ScratchPlan {
 public:
  explicit ScratchPlan(const PackedActivations& activations) {
    plan_.ParseFromString(activations.bytes());
  }

  const auto& activations() const { return plan_.activations(); }

 private:
  static google::protobuf::ArenaOptions Options() {
    google::protobuf::ArenaOptions options;
    options.start_block_size = 4 << 10;
    options.max_block_size = 64 << 10;
    return options;
  }

  google::protobuf::Arena arena_{Options()};
  v1::Plan& plan_ = *google::protobuf::Arena::CreateMessage<v1::Plan>(&arena_);
};

// What a stored plan says that the verifier cannot tell.
Plan ClaimsOf(const v1::Plan& headline) {
  const v1::SolveStats& stats = headline.stats();
  Plan plan{.lower_bound = headline.lower_bound(),
            .stats = {.merge_depth = static_cast<int>(stats.merge_depth()),
                      .table_states = static_cast<int64_t>(stats.table_states()),
                      .proved_factor = stats.proved_factor()}};
  if (headline.state() == v1::PLAN_STATE_PARTIAL) plan.state = PlanState::kPartial;
  if (headline.shortfall() == v1::SHORTFALL_PROVED) plan.shortfall = Shortfall::kProved;
  if (headline.shortfall() == v1::SHORTFALL_NOT_OVERCOME) plan.shortfall = Shortfall::kNotOvercome;
  if (stats.has_stretch()) plan.stats.stretch = {stats.stretch().max(), stats.stretch().mean()};
  if (stats.tree_program() == "sweep") plan.stats.tree_program = TreeProgramKind::kSweep;
  if (stats.tree_program() == "buckets") plan.stats.tree_program = TreeProgramKind::kBuckets;
  if (headline.has_lifetime_bound()) plan.lifetime_bound = headline.lifetime_bound();
  if (headline.cycle().has_repeated()) {
    const v1::RepeatedPlan& repeated = headline.cycle().repeated();
    plan.repeated = {repeated.cost(), repeated.has_lifetime() ? repeated.lifetime() : kInfiniteCost,
                     static_cast<int>(repeated.never_served())};
  }
  return plan;
}

}  // namespace

absl::StatusOr<SolveOptions> PlanSolver::Resolve(const v1::SolveOptions& options,
                                                 const Resources& resources) {
  // A stored time limit may be above a limit that was lowered since. The deadline cuts it short.
  Limits limits = resources.limits;
  limits.solve_seconds = Limits::kNone;
  FAIRPLAN_ASSIGN_OR_RETURN(SolveOptions resolved, ResolveOptions(options, limits));
  resolved.threads = std::clamp(resolved.threads, 1, resources.solver_threads);
  return resolved;
}

PlanSolver::PlanSolver(const SolveOptions& options, uint64_t topology_id, TopologyPtr basis,
                       Resources& resources)
    : options_(options),
      headroom_(resources.memory.limit() / 8),
      workspaces_(resources.workspaces.Of(topology_id, options.strategy)),
      replanner_(options),
      topology_(std::move(basis)),
      memory_(resources.memory) {}

absl::StatusOr<Plan> PlanSolver::Solve(Effort effort, const Topology& topology, const Goal& goal,
                                       const Revision* in_force, Control& control) {
  solving_ = true;
  const std::lock_guard lock(mutex_);
  // A search in the background would keep a warm workspace from the repairs.
  const bool shares = effort != Effort::kImprove;
  RepairWorkspace workspace = shares ? workspaces_->Take() : RepairWorkspace();
  absl::Cleanup after_failure = [&] {
    DropCaches();
    solving_ = false;
  };
  // Without a revision, it goes on from its last result, which it may have given up.
  if (in_force == nullptr && !has_caches_ && packed_ != nullptr) Adopt(*packed_, topology);
  Prepare(in_force, topology, effort, workspace);
  const Network& network = topology.network;
  absl::StatusOr<Plan> plan = effort == Effort::kRepair ? replanner_.Repair(network, goal, control)
                              : effort == Effort::kImprove
                                  ? replanner_.Improve(network, goal, control)
                                  : replanner_.Update(network, goal, control);
  if (!plan.ok()) return plan;
  std::move(after_failure).Cancel();
  if (shares) workspaces_->Return(std::move(workspace));
  wants_improvement_ = replanner_.wants_improvement();
  return plan;
}

void PlanSolver::TakeUp(const Revision& in_force) {
  solving_ = true;
  const std::lock_guard lock(mutex_);
  const absl::Cleanup finish = [&] { Finish(); };
  RepairWorkspace workspace = workspaces_->Take();
  Prepare(&in_force, *topology_, Effort::kRepair, workspace);
  workspaces_->Return(std::move(workspace));
}

void PlanSolver::Prepare(const Revision* in_force, const Topology& topology, Effort effort,
                         RepairWorkspace& workspace) {
  replanner_.UseWorkspace(&workspace);
  if (in_force != nullptr) Follow(*in_force, topology, effort);
  has_caches_ = true;
}

void PlanSolver::Follow(const Revision& in_force, const Topology& topology, Effort effort) {
  if (has_caches_ && packed_ != nullptr && *packed_ == *in_force.activations()) return;
  packed_ = in_force.activations();
  activations_.reset();
  // A solver with caches knows more about the plan's drift than its revision tells.
  if (has_caches_ || effort != Effort::kRepair || !Resume(in_force)) Adopt(*packed_, topology);
}

void PlanSolver::Adopt(const PackedActivations& activations, const Topology& topology) {
  replanner_.Adopt(SurvivingActivations(ScratchPlan(activations).activations(), topology));
}

bool PlanSolver::Resume(const Revision& in_force) {
  if (topology_ == nullptr || topology_->version != in_force.topology_version() ||
      in_force.headline().strategy() != StrategyToProto(options_.strategy)) {
    return false;
  }
  const absl::StatusOr<Goal> goal =
      ResolveGoal(in_force.definition().goal(), *topology_, UnknownTerminal::kCountAsDown);
  absl::StatusOr<std::vector<Activation>> activations =
      ResolveActivations(ScratchPlan(*in_force.activations()).activations(), *topology_);
  if (!goal.ok() || !activations.ok()) return false;
  Plan plan = ClaimsOf(in_force.headline());
  plan.activations = *std::move(activations);
  if (!replanner_.Resume(topology_->network, *goal, plan).ok()) return false;
  activations_ = std::move(plan.activations);
  return true;
}

absl::StatusOr<PackedPlan> PlanSolver::Pack(Plan plan, const v1::StandingPlan& definition,
                                            const TopologyPtr& topology, const Timing& timing) {
  const std::lock_guard lock(mutex_);
  const absl::Cleanup finish = [&] { Finish(); };
  FAIRPLAN_ASSIGN_OR_RETURN(
      const Goal goal, ResolveGoal(definition.goal(), *topology, UnknownTerminal::kCountAsDown));
  if (!RepeatsLastResult(plan, *topology)) {
    packed_ = nullptr;
    activations_ = plan.activations;
    FAIRPLAN_ASSIGN_OR_RETURN(std::string bytes, SerializeActivations(plan.activations, *topology));
    packed_ = std::make_shared<const PackedActivations>(std::move(bytes));
  }
  plan.activations.clear();
  PackedPlan packed;
  WritePlan(plan, goal, *topology, options_.strategy, timing, packed.headline);
  if (definition.options().timetables())
    AddTimetables(*activations_, goal, *topology, packed.headline);
  topology_ = topology;
  packed.activations = packed_;
  return packed;
}

void PlanSolver::Shrink() {
  // The solving thread itself may be the one that needs memory.
  if (solving_) return;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (lock.owns_lock()) DropCaches();
}

bool PlanSolver::RepeatsLastResult(const Plan& plan, const Topology& topology) const {
  if (packed_ == nullptr || plan.activations != activations_) return false;
  // A link may have another cost, and a slot may have gone to another node or link.
  const Topology& last = *topology_;
  const bool same_names =
      last.nodes.IsCopyOf(topology.nodes) && last.link_ids.IsCopyOf(topology.link_ids);
  return std::all_of(activations_->begin(), activations_->end(), [&](const Activation& used) {
    return last.network.graph.link(used.link) == topology.network.graph.link(used.link) &&
           (same_names || (last.link_ids[used.link] == topology.link_ids[used.link] &&
                           last.nodes[used.source] == topology.nodes[used.source] &&
                           last.nodes[used.target] == topology.nodes[used.target]));
  });
}

void PlanSolver::Finish() {
  if (memory_.ResizeIfRoom(Measure(), headroom_)) {
    bytes_ = memory_.amount();
  } else {
    DropCaches();
  }
  solving_ = false;
}

void PlanSolver::DropCaches() {
  replanner_.Shrink();
  replanner_.Adopt({});
  activations_.reset();
  has_caches_ = false;
  memory_.Force(Measure());
  bytes_ = memory_.amount();
}

int64_t PlanSolver::Measure() const {
  return static_cast<int64_t>(sizeof(*this) + replanner_.memory_bytes() +
                              sizeof(Activation) *
                                  (activations_.has_value() ? activations_->capacity() : 0));
}

}  // namespace fairplan::server
