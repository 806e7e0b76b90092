#include "fairplan/core/planner/fewest_rounds.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "fairplan/core/base/status_macros.h"
#include "fairplan/core/planner/budget.h"
#include "fairplan/core/schedule/activations.h"
#include "fairplan/core/schedule/verifier.h"
#include "fairplan/core/temporal/cover/cover.h"
#include "fairplan/core/temporal/cover/radio_capacity.h"
#include "fairplan/core/temporal/start/first_plan.h"

namespace fairplan::temporal {
namespace {

struct FewestRoundsParameters {
  // Shares of the time that is left: for a first plan within the goal's own limits, for a try of
  // one limit, and for the cost while fewer rounds remain possible.
  double first_share = 0.3;
  double try_share = 0.3;
  double cost_share = 0.6;
  // Counting rules out only limits near the bound, so its search splits the open ones 1 in this
  // many.
  int counting_split = 4;
  // The first try takes one in this many off the rounds that are in doubt.
  int first_step = 4;
  // Before that, a plan this many times as slow as a bound is tried at their geometric mean.
  int far_too_slow = 3;
};
constexpr FewestRoundsParameters kFewestRounds;

class FewestRounds {
 public:
  FewestRounds(const Task& task, std::vector<int> hops, const SolveContext& context)
      : task_(task), hops_(std::move(hops)), context_(context), least_(task.ForcedHops(hops_)) {
    if (task.goal.budget.has_value()) ceiling_ = BudgetCeiling(*task.goal.budget);
  }

  absl::StatusOr<Draft> Run() {
    if (!task_.conflicts().any() && ceiling_ == kInfiniteCost)
      return Cover(Within(least_), context_);
    FAIRPLAN_ASSIGN_OR_RETURN(best_.activations, FirstPlan(Within(least_), context_));
    if (rounds() > task_.goal.max_rounds.value_or(rounds()) || cost() > ceiling_) {
      FAIRPLAN_ASSIGN_OR_RETURN(best_,
                                WithinOwnLimits(context_.Part(kFewestRounds.first_share, 1)));
      if (best_.shortfall != Shortfall::kNone) ServeMore();
      if (best_.shortfall != Shortfall::kNone) return std::move(best_);
    }
    RuleOutTheFewest();
    // Routes to several terminals get in each other's way, so that first plan can be far too slow.
    while (task_.goal.reach > 1 && rounds() > kFewestRounds.far_too_slow * least_ && Open()) {
      if (!Try(static_cast<int>(std::sqrt(least_ * rounds())), kFewestRounds.cost_share)) break;
    }
    for (int step = std::max(1, (rounds() - least_) / kFewestRounds.first_step);
         step > 0 && Open();)
      step = Try(std::max(least_, rounds() - step), kFewestRounds.try_share) ? 2 * step : step / 2;
    // If the cost is proved before the time is up, the rest goes to one round fewer.
    do {
      LowerTheCost(Open() ? kFewestRounds.cost_share : 1);
    } while (context_.timed() && Open() && Try(rounds() - 1, kFewestRounds.cost_share));
    if (context_.timed()) LowerTheCost(1);
    return std::move(best_);
  }

 private:
  int rounds() const { return LastRound(best_.activations); }
  Cost cost() const { return task_.CostOf(best_.activations); }
  bool Open() const { return least_ < rounds() && !context_.expired(); }
  Task Within(int rounds) const { return task_.WithinRounds(rounds, hops_); }

  absl::StatusOr<Draft> WithinOwnLimits(const SolveContext& context) const {
    return ceiling_ < kInfiniteCost ? CoverWithinBudget(task_, context) : Cover(task_, context);
  }

  // The quotas are missed, so the time that was kept for the rounds goes to them.
  void ServeMore() {
    if (!context_.timed() || context_.expired()) return;
    absl::StatusOr<Draft> again = WithinOwnLimits(context_.Optional());
    if (!again.ok()) return;
    const std::vector<Amount> met = task_.QuotasMetBy(again->activations);
    const std::vector<Amount> before = task_.QuotasMetBy(best_.activations);
    if (std::equal(met.begin(), met.end(), before.begin(), std::greater_equal()))
      best_ = *std::move(again);
  }

  void RuleOutTheFewest() {
    for (int open = rounds(); least_ < open && task_.conflicts().any() && !context_.expired();) {
      const int middle = least_ + (open - least_) / kFewestRounds.counting_split;
      if (RadiosCannotKeepUp(Within(middle))) {
        least_ = middle + 1;
      } else {
        open = middle;
      }
    }
  }

  bool Try(int limit, double share) {
    const SolveContext part = context_.Part(share, 1).Reseeded(++tries_).Optional().Silent();
    absl::StatusOr<Draft> draft = Cover(Within(limit), part,
                                        {.start = best_.activations,
                                         .good_enough = ceiling_,
                                         .too_dear = ceiling_ * (1 + 1e-9),
                                         .wants_bound = false});
    if (!draft.ok()) return false;
    if (draft->shortfall == Shortfall::kProved || draft->lower_bound > ceiling_ * (1 + 1e-9))
      least_ = limit + 1;
    if (draft->shortfall != Shortfall::kNone || task_.CostOf(draft->activations) > ceiling_)
      return false;
    best_ = *std::move(draft);
    return true;
  }

  void LowerTheCost(double share) {
    if (best_.activations.empty() || context_.expired() || IsProved(task_, best_)) return;
    absl::StatusOr<Draft> draft =
        Cover(Within(rounds()), context_.Part(share, 1).Optional(), {.start = best_.activations});
    if (!draft.ok()) return;
    draft->lower_bound = std::max(draft->lower_bound, best_.lower_bound);
    best_ = *std::move(draft);
  }

  const Task& task_;
  std::vector<int> hops_;
  const SolveContext& context_;
  Cost ceiling_ = kInfiniteCost;
  int least_;  // No plan takes fewer rounds.
  int tries_ = 0;
  Draft best_;
};

}  // namespace

absl::StatusOr<Draft> CoverInFewestRounds(const Task& task, const SolveContext& context) {
  if (task.WantedMembers().empty()) return Draft();
  FAIRPLAN_ASSIGN_OR_RETURN(std::vector<int> hops, HopsToReach(task, context));
  return FewestRounds(task, std::move(hops), context).Run();
}

}  // namespace fairplan::temporal
