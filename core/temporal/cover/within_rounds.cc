#include "fairplan/core/temporal/cover/within_rounds.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "fairplan/core/base/status_macros.h"
#include "fairplan/core/schedule/activations.h"
#include "fairplan/core/schedule/sequence.h"
#include "fairplan/core/steiner/exact/proof_search.h"
#include "fairplan/core/steiner/heuristics/search.h"
#include "fairplan/core/temporal/cover/radio_capacity.h"
#include "fairplan/core/temporal/cover/relaxation.h"
#include "fairplan/core/temporal/hubs/gather_scatter.h"
#include "fairplan/core/temporal/hubs/quick_hub.h"
#include "fairplan/core/temporal/layers/layered_problem.h"
#include "fairplan/core/temporal/routing/routing.h"
#include "fairplan/core/temporal/routing/routing_search.h"
#include "fairplan/core/temporal/start/first_plan.h"
#include "fairplan/core/temporal/task/one_tree.h"

namespace fairplan::temporal {
namespace {

struct StageParameters {
  // Shares of the time that is left: for the best tree and the best hubs without the limit, and for
  // the plan without channels.
  double tree_share = 0.12;
  double hubs_share = 0.25;
  double half_duplex_share = 0.5;
  // The same for a tree that was in time and gets another try, and for the quick hub.
  double second_tree_share = 0.9;
  double quick_hub_share = 0.5;
  // For a bound alone: the share of the time beside the hubs, and the effort.
  double bound_share = 0.15;
  double bound_effort = 0.25;
  // The share of the search before a layered graph that is solved, and before one for a bound only.
  double search_share_if_solved = 0.35;
  double search_share_if_bounded = 0.8;
  // A layered graph is solved if the solve has this many steps for each of its links, and is built
  // for a bound if it has that many.
  int64_t steps_to_solve = 3000;
  int64_t steps_to_bound = 1000;
  // The same as the first, for a caller that wants only a plan.
  int64_t steps_to_try = 600;
  // And for one that wants a proof within a time limit.
  int64_t steps_to_prove = 400;
  // The steps that a solve without a time limit is taken to have.
  double fixed_steps = 3e7;
  // Of those, a layered graph that serves only for a bound gets this share.
  double fixed_bound_share = 0.01;
  // If a large network's greedy tree takes this many times the rounds allowed, its best plan
  // without the limit is little more than a bound, and gets `bound_effort`. The routes get this
  // effort.
  int far_too_late = 2;
  double effort_if_far_too_late = 2;
};
constexpr StageParameters kStages;

class RoundsCover {
 public:
  RoundsCover(const Task& task, const SolveContext& context, const CoverHints& hints)
      : task_(task), context_(context), hints_(hints) {}

  absl::StatusOr<Draft> Run() {
    if (!hints_.start.empty()) Offer({hints_.start.begin(), hints_.start.end()});
    if (!has_plan()) {
      FAIRPLAN_ASSIGN_OR_RETURN(std::vector<Activation> first, FirstPlan(task_, context_));
      Offer(std::move(first));
    }
    is_far_too_late_ = IsGreedyTreeFarTooLate();
    const bool binds = task_.goal.reach == 1 ? TryTree() : TryHubs();
    if (binds && task_.conflicts().channels() > 0) TryHalfDuplex();
    if (binds || task_.goal.reach > 1) FAIRPLAN_RETURN_IF_ERROR(SearchAndBound());
    if (has_plan()) return std::move(best_);

    best_.shortfall = RadiosCannotKeepUp(task_) ? Shortfall::kProved : Shortfall::kNotOvercome;
    best_.lower_bound = wants_bound()
                            ? BoundOf(task_.WithQuotas(task_.QuotasMetBy(best_.activations)),
                                      context_.Part(1, kStages.bound_effort))
                            : 0;
    return std::move(best_);
  }

 private:
  // Whether `best_` meets the quotas.
  bool has_plan() const { return cost_ < kInfiniteCost; }
  bool wants_bound() const { return hints_.wants_bound; }
  bool Settled() const {
    return context_.expired() ||
           (has_plan() && (cost_ <= hints_.good_enough || best_.lower_bound > hints_.too_dear ||
                           ClosesGap(best_.lower_bound, cost_, task_.has_integral_costs())));
  }

  // Returns whether the plan is valid. One that is late or short is kept only to guide a search.
  bool Offer(std::vector<Activation> plan) {
    if (LastRound(plan) > *task_.goal.max_rounds || task_.QuotasMetBy(plan) != task_.quotas()) {
      guides_.push_back(std::move(plan));
      return false;
    }
    if (const Cost cost = task_.CostOf(plan); cost < cost_) {
      cost_ = cost;
      best_.activations = std::move(plan);
      context_.Report(cost_, best_.lower_bound);
    }
    return true;
  }
  void Bound(Cost bound) { best_.lower_bound = std::max(best_.lower_bound, bound); }
  bool Offer(const Solution& tree) {
    Bound(tree.lower_bound);
    return Offer(DraftOfTree(task_, tree).activations);
  }

  // Only where the work is fixed. A time limit already gives the plan without the limit little.
  bool IsGreedyTreeFarTooLate() const {
    if (context_.timed() || context_.proves() || Settled() ||
        task_.graph().node_count() <= kRouting.large_network)
      return false;
    return LastRound(GreedyTree(task_, context_)) / kStages.far_too_late > *task_.goal.max_rounds;
  }
  double EffortWithoutLimit() const { return is_far_too_late_ ? kStages.bound_effort : 1; }

  // Both try the best plan without the limit, and return whether the limit binds.
  bool TryTree() {
    if (Settled() || hints_.good_enough == kInfiniteCost) return true;
    const absl::StatusOr<Solution> tree = SolveWithoutRounds(
        task_, context_.Part(kStages.tree_share, EffortWithoutLimit()).Optional());
    if (!tree.ok() || !Offer(*tree)) return true;
    if (!context_.timed() || Settled()) return false;
    const absl::StatusOr<Solution> again =
        SolveWithoutRounds(task_, context_.Part(kStages.second_tree_share).Optional());
    return !again.ok() || !Offer(*again) || !Settled();
  }

  bool TryHubs() {
    std::vector<Activation> slow;
    if (!Settled()) {
      const absl::StatusOr<std::vector<Transfer>> sequence = GatherAndScatter(
          task_, context_.Part(kStages.hubs_share, EffortWithoutLimit()).Optional());
      if (sequence.ok()) slow = ScheduleEarly(*sequence, task_.conflicts());
    }
    const bool binds = slow.empty() || !Offer(slow);
    if (wants_bound())
      Bound(BoundOf(task_, context_.Part(kStages.bound_share, kStages.bound_effort)));
    if (!binds) guides_.clear();
    // Under conflicts the first plan can be far too slow, and then this one cannot wait.
    if (!binds || (has_plan() && Settled())) return binds;
    const SolveContext part = context_.Part(kStages.quick_hub_share);
    const std::vector<Activation> quick = PlanWithQuickHub(
        task_, slow.empty() && !has_plan() ? guides_.back() : slow,
        [](const Task& task, const SolveContext& context) {
          return Cover(task, context, {.wants_bound = false});
        },
        has_plan() ? part.Optional() : part);
    if (quick.empty()) return true;
    if (Offer(quick)) {
      if (is_far_too_late_) guides_.clear();
      return true;
    }
    absl::StatusOr<std::vector<Activation>> completed = CompletePlan(task_, quick, part.Optional());
    if (completed.ok()) Offer(*std::move(completed));
    return true;
  }

  // The search is far stronger where rounds need not be fixed, and channels often add few to them.
  void TryHalfDuplex() {
    if (Settled()) return;
    const Task relaxed = task_.WithoutChannels();
    const absl::StatusOr<Draft> draft =
        Cover(relaxed, context_.Part(kStages.half_duplex_share, 1).Optional().Silent(), hints_);
    if (!draft.ok()) return;
    if (draft->shortfall == Shortfall::kNone) Bound(draft->lower_bound);
    Offer(task_.goal.reach == 1
              ? DraftOfTree(task_, {.links = LinksOf(draft->activations)}).activations
              : ScheduleEarly(SequenceOf(draft->activations), task_.conflicts()));
  }

  absl::Status SearchAndBound() {
    const auto steps = static_cast<int64_t>(
        context_.timed()
            ? static_cast<double>(WorkLimit(context_.control(), context_.end()).StepsLeft())
            : std::min(kStages.fixed_steps * context_.options().effort, 1e15));
    const auto affordable =
        static_cast<int64_t>(context_.options().memory_limit / LayeredProblem::kBytesPerLink);
    std::optional<LayeredProblem> layered;
    if (task_.goal.reach == 1 && has_plan() && !Settled() &&
        (wants_bound() || !task_.conflicts().any())) {
      WorkLimit work(context_.control(), context_.end());
      const int64_t divisor = context_.proves() ? kStages.steps_to_prove
                              : wants_bound()   ? kStages.steps_to_bound
                                                : kStages.steps_to_try;
      const bool has_all_the_time = context_.proves() && context_.end() == Clock::time_point::max();
      const int64_t in_time = context_.proves() ? work.StepsLeft() : steps;
      layered = LayeredProblem::Of(
          task_, has_all_the_time ? affordable : std::min(affordable, in_time / divisor), work,
          /*may_relax=*/wants_bound());
    }
    if (layered.has_value() &&
        !context_.control()
             .ClaimTables(LayeredProblem::kBytesPerLink * layered->problem().graph().link_count())
             .ok())
      layered.reset();
    const bool solves = layered.has_value() && !layered->is_relaxed() && !task_.conflicts().any() &&
                        (context_.proves() || !wants_bound() ||
                         layered->problem().graph().link_count() <= steps / kStages.steps_to_solve);
    if (context_.proves() && !solves && context_.end() == Clock::time_point::max() && !Settled()) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "a proof for max_rounds = ", *task_.goal.max_rounds, " would exceed the memory limit; ",
          "set a time limit to get the best plan and bound, or use the strategy auto"));
    }
    if (layered.has_value()) {
      const double share =
          solves ? kStages.search_share_if_solved : kStages.search_share_if_bounded;
      Search(share, share);
    } else {
      Search(has_plan() ? 1 : kStages.search_share_if_bounded,
             is_far_too_late_ ? kStages.effort_if_far_too_late : 1);
    }
    if (!layered.has_value() || Settled()) return absl::OkStatus();
    if (solves) return SolveLayers(*layered);
    exact::ProofSearch bound(layered->problem());
    bound.Advance(layered->TreeOf(best_.activations),
                  WorkLimit(context_.control(), context_.end(),
                            context_.timed() ? WorkLimit::kAnySteps
                                             : static_cast<int64_t>(kStages.fixed_bound_share *
                                                                    static_cast<double>(steps))));
    Bound(bound.bound());
    if (context_.timed()) Search(1, 1);
    return absl::OkStatus();
  }

  void Search(double share, double effort) {
    if (has_plan() && (Settled() || !FitsInRouting(task_, best_.activations.size()))) return;
    // A caller that asks only whether there is a plan has no use for part of one.
    if (hints_.good_enough == kInfiniteCost && context_.expired()) return;
    // A routing on channels takes many passes to load, so what is in time has to do.
    if (context_.expired() && task_.conflicts().channels() > 0) {
      const auto quickest = std::min_element(guides_.begin(), guides_.end(), [](auto& a, auto& b) {
        return LastRound(a) < LastRound(b);
      });
      best_.activations = CutToRounds(*quickest, task_.conflicts(), *task_.goal.max_rounds);
      return;
    }
    RoutingStart start{.guides = std::exchange(guides_, {}),
                       .is_warm = searched_ || !hints_.start.empty(),
                       .lower_bound = best_.lower_bound,
                       .good_enough = hints_.good_enough};
    if (has_plan()) {
      start.guides.insert(start.guides.begin(), best_.activations);
    } else {
      SortByServedInTime(start.guides);
    }
    searched_ = true;
    if (!Offer(SearchRoutings(task_, start, context_.Part(share, effort))) && !has_plan())
      best_.activations = guides_.back();
  }

  void SortByServedInTime(std::vector<std::vector<Activation>>& guides) const {
    if (guides.size() < 2) return;
    std::vector<std::pair<double, std::vector<Activation>>> ranked;
    for (std::vector<Activation>& guide : guides) {
      const std::vector<Amount> met =
          task_.QuotasMetBy(CutToRounds(guide, task_.conflicts(), *task_.goal.max_rounds));
      double shares = 0;
      for (size_t group = 0; group < met.size(); ++group)
        shares +=
            static_cast<double>(met[group]) / static_cast<double>(task_.groups[group].quota + 1);
      ranked.emplace_back(shares, std::move(guide));
    }
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    for (size_t i = 0; i < guides.size(); ++i) guides[i] = std::move(ranked[i].second);
  }

  absl::Status SolveLayers(const LayeredProblem& layered) {
    const SolveContext optional = context_.Optional();
    const auto search = [&](const SolveOptions& options, Control& control) {
      return heuristics::SearchTree(layered.problem(), options, control,
                                    layered.TreeOf(best_.activations));
    };
    absl::StatusOr<Solution> tree =
        context_.proves() ? optional.SolveTree(layered.problem())
                          : SolveBy(context_.end(), context_.options(), optional.control(), search);
    if (!tree.ok())
      return absl::IsResourceExhausted(tree.status()) ? tree.status() : absl::OkStatus();
    tree->links = layered.LinksOfTree(tree->links);
    Offer(*tree);
    // The two sums may round differently.
    if (ClosesGap(best_.lower_bound, cost_, task_.has_integral_costs())) best_.lower_bound = cost_;
    return absl::OkStatus();
  }

  const Task& task_;
  const SolveContext& context_;
  const CoverHints& hints_;
  Draft best_;
  Cost cost_ = kInfiniteCost;
  std::vector<std::vector<Activation>> guides_;
  bool is_far_too_late_ = false;
  bool searched_ = false;
};

}  // namespace

absl::StatusOr<Draft> CoverWithinRounds(const Task& task, const SolveContext& context,
                                        const CoverHints& hints) {
  return RoundsCover(task, context, hints).Run();
}

}  // namespace fairplan::temporal
