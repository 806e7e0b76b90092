#include "fairplan/core/planner/budget.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "fairplan/core/base/status_macros.h"
#include "fairplan/core/schedule/activations.h"
#include "fairplan/core/schedule/verifier.h"
#include "fairplan/core/temporal/cover/cover.h"
#include "fairplan/core/temporal/cover/relaxation.h"
#include "fairplan/core/temporal/cover/shares.h"
#include "fairplan/core/temporal/routing/routing.h"

namespace fairplan::temporal {
namespace {

struct BudgetParameters {
  // Shares of the time: for the full quotas, for the bisection, and for each try of a rung above.
  double first_share = 0.1;
  double bisection_share = 0.4;
  double climb_share = 0.3;
  // The effort of a try while bisecting, and how near to either end of the range it may aim.
  double quick_effort = 0.2;
  double least_aim = 0.1;
  // The full quotas get only that effort too if their greedy tree costs this times the budget.
  double far_too_dear = 2;
  // So many tries are made whatever the time, to have a plan that serves somebody.
  int first_tries = 2;
  // A plan that costs up to this times the budget is trimmed to fit it.
  double worth_trimming = 1.5;
  // Rungs that differ by less than one in this many are left to FitToBudget().
  int resolution = 400;
  // A try that fails is repeated with its step divided by this. One that starts within this share
  // of the time limit's end is the last.
  int step_back = 4;
  double last_share = 0.1;
  double bound_effort = 0.25;
  // For fitting a plan on channels to the budget: the share of the time, or else the steps.
  double crowded_fit_share = 0.15;
  int64_t crowded_fit_steps = 20'000'000;
  int64_t crowded_fit_steps_per_link = 300;
};
constexpr BudgetParameters kBudget;

class BudgetSearch {
 public:
  BudgetSearch(const Task& task, const SolveContext& context)
      : task_(task),
        ladder_(task),
        context_(context),
        ceiling_(BudgetCeiling(*task.goal.budget)),
        too_dear_{ladder_.top() + 1} {}

  absl::StatusOr<Draft> Run() {
    is_top_hasty_ = !context_.timed() &&
                    task_.CostOf(GreedyTree(task_, context_)) > kBudget.far_too_dear * ceiling_;
    FAIRPLAN_RETURN_IF_ERROR(
        Probe(ladder_.top(),
              context_.Part(kBudget.first_share, is_top_hasty_ ? kBudget.quick_effort : 1), 0));
    Bisect(context_.Part(kBudget.bisection_share, 1));
    SpendTheRest();
    Climb();
    if (affordable_.rung == ladder_.top()) return Polish();
    if (best_.lower_bound == 0 && !context_.expired())
      best_.lower_bound = BoundOf(task_.WithQuotas(task_.QuotasMetBy(best_.activations)),
                                  context_.Part(1, kBudget.bound_effort));
    best_.out_of_budget = task_.QuotasMetBy(best_.activations) != task_.quotas();
    best_.shortfall = !best_.out_of_budget                ? Shortfall::kNone
                      : proved_too_dear_ <= ladder_.top() ? Shortfall::kProved
                                                          : Shortfall::kNotOvercome;
    return std::move(best_);
  }

 private:
  struct Point {
    int rung = 0;
    Cost cost = 0;
  };

  // `rung` is above the affordable one.
  absl::Status Probe(int rung, const SolveContext& context, Cost good_enough) {
    const Cost proof = ceiling_ * (1 + 1e-9);
    const CoverHints hints{
        .start = good_enough > 0 ? best_.activations : std::span<const Activation>(),
        .good_enough = good_enough,
        .too_dear = proof,
        .wants_bound = task_.goal.reach > 1};
    FAIRPLAN_ASSIGN_OR_RETURN(Draft draft, Cover(task_.WithQuotas(ladder_.QuotasAt(rung)),
                                                 context.Reseeded(probes_++).Silent(), hints));
    const Cost cost = task_.CostOf(draft.activations);
    if (draft.lower_bound > proof || draft.shortfall == Shortfall::kProved)
      proved_too_dear_ = std::min(proved_too_dear_, rung);
    if (cost > ceiling_) {
      too_dear_ = {rung, cost};
      if (cost < kBudget.worth_trimming * ceiling_ && !context_.expired()) Fit(draft.activations);
      return absl::OkStatus();
    }
    const int reached = ladder_.RungOf(task_.QuotasMetBy(draft.activations));
    if (reached < reached_) return absl::OkStatus();
    if (best_.shortfall != Shortfall::kNone) best_.lower_bound = 0;
    // A bound for lower quotas holds for these too.
    if (draft.shortfall == Shortfall::kNone)
      draft.lower_bound = std::max(draft.lower_bound, best_.lower_bound);
    reached_ = reached;
    affordable_ = {std::max(rung, reached), cost};
    best_ = std::move(draft);
    context_.Report(cost, best_.lower_bound);
    return absl::OkStatus();
  }

  int Resolution() const { return 1 + affordable_.rung / kBudget.resolution; }

  // Cost is roughly linear in the share, so it aims by interpolation, but never at the very ends.
  void Bisect(const SolveContext& context) {
    for (int tries = 0; too_dear_.rung - affordable_.rung > Resolution(); ++tries) {
      const bool needed = affordable_.rung == 0 && tries < kBudget.first_tries;
      if (context.expired() && !needed) return;
      const int width = too_dear_.rung - affordable_.rung;
      double aim = (ceiling_ - affordable_.cost) / (too_dear_.cost - affordable_.cost);
      aim = context.expired() ? aim * (1 - kBudget.least_aim) / (1 + tries)
                              : std::clamp(aim, kBudget.least_aim, 1 - kBudget.least_aim);
      const int rung =
          affordable_.rung + std::clamp(static_cast<int>(std::lround(aim * width)), 1, width - 1);
      const SolveContext part = context.Part(1 / (1 + std::log2(width) / 2), kBudget.quick_effort);
      if (!Probe(rung, needed ? part : part.Optional(), 0).ok()) return;
      // Conflicts, and not the budget, kept that plan below its rung.
      if (affordable_.rung < rung && too_dear_.rung != rung) return;
    }
  }

  // The bisection used little effort, so the rungs above its result get thorough tries, each from
  // the best plan so far.
  void Climb() {
    for (int step = Resolution(); !context_.expired();) {
      const int highest = std::min(proved_too_dear_ - 1,
                                   ladder_.top() - (context_.timed() || is_top_hasty_ ? 0 : 1));
      if (affordable_.rung >= highest) return;
      const int rung = std::min(affordable_.rung + step, highest);
      const bool is_last = Seconds(context_.end() - Clock::now()) <
                           kBudget.last_share * context_.options().time_limit.value_or(Seconds(0));
      const SolveContext part = context_.Part(is_last ? 1 : kBudget.climb_share, 1);
      if (!Probe(rung, part.Optional(), ceiling_).ok()) return;
      if (affordable_.rung >= rung) {
        SpendTheRest();
        // Conflicts held it back, and would hold back the rungs above too.
        if (!context_.timed() && reached_ < rung) return;
        step *= 2;
      } else if (context_.timed() && !is_last) {
        step = std::max(1, step / kBudget.step_back);
      } else {
        return;
      }
    }
  }

  // The budget does not bind, so the time that was kept for it goes to the cost.
  Draft Polish() {
    if ((!context_.timed() && !is_top_hasty_ && probes_ == 1) || context_.expired() ||
        IsProved(task_, best_))
      return std::move(best_);
    absl::StatusOr<Draft> again = Cover(task_, context_.Optional());
    const bool better = again.ok() && again->shortfall == Shortfall::kNone &&
                        task_.CostOf(again->activations) <= affordable_.cost;
    return better ? *std::move(again) : std::move(best_);
  }

  void SpendTheRest() {
    if (reached_ == ladder_.top()) return;
    // Loading a large plan for several terminals takes many passes, for the last few members.
    if (context_.expired() && task_.goal.reach > 1 && reached_ > 0) return;
    Fit(best_.activations);
  }

  // Where channels are crowded, each member that does not fit takes a search of all rounds to tell.
  WorkLimit WorkToFit() const {
    const Graph& graph = task_.graph();
    if (task_.conflicts().channels() == 0) return context_.Finishing(graph);
    if (context_.timed()) return context_.Part(kBudget.crowded_fit_share).Finishing(graph);
    return WorkLimit(
        context_.control(), context_.end(),
        kBudget.crowded_fit_steps + kBudget.crowded_fit_steps_per_link * graph.link_count());
  }

  // Trims or extends the plan to the budget, and keeps it unless its share is less than the best.
  void Fit(std::span<const Activation> plan) {
    if (!FitsInRouting(task_, plan.size())) return;
    const std::unique_ptr<Routing> routing =
        MakeRouting(task_, LastRound(plan), context_.control());
    routing->Load(plan);
    routing->work() = WorkToFit();
    FitToBudget(*routing, ladder_, {.lateness = 0.5});
    std::vector<Activation> activations = routing->Activations();
    const Cost cost = task_.CostOf(activations);
    const int reached = ladder_.RungOf(task_.QuotasMetBy(activations));
    if (cost > ceiling_ || reached < reached_) return;
    // The bound is for the quotas of a rung that this plan meets too, unless conflicts cut it
    // short.
    if (best_.shortfall != Shortfall::kNone) best_.lower_bound = 0;
    reached_ = reached;
    if (reached == ladder_.top()) best_.shortfall = Shortfall::kNone;
    affordable_ = {std::max(affordable_.rung, reached), cost};
    best_.activations = std::move(activations);
  }

  const Task& task_;
  ShareLadder ladder_;
  const SolveContext& context_;
  Cost ceiling_;
  Draft best_;
  // The rung that `best_` was made for, and the one that it meets. Only conflicts make that lower.
  Point affordable_;
  int reached_ = 0;
  Point too_dear_;
  int proved_too_dear_ = INT32_MAX;  // The lowest rung that no plan reaches.
  int probes_ = 0;
  bool is_top_hasty_ = false;  // Whether the first try of the full quotas had little effort.
};

}  // namespace

absl::StatusOr<Draft> CoverWithinBudget(const Task& task, const SolveContext& context) {
  return BudgetSearch(task, context).Run();
}

}  // namespace fairplan::temporal
