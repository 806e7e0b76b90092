// The core's front door: from a network and a goal to a verified plan.
#ifndef FAIRPLAN_CORE_PLANNER_PLANNER_H_
#define FAIRPLAN_CORE_PLANNER_PLANNER_H_

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "fairplan/core/model/control.h"
#include "fairplan/core/model/goal.h"
#include "fairplan/core/model/network.h"
#include "fairplan/core/model/options.h"
#include "fairplan/core/model/plan.h"
#include "fairplan/core/schedule/verifier.h"

namespace fairplan {

// As the command line and the metrics spell it.
std::string_view StrategyName(Strategy strategy);

// INVALID_ARGUMENT if a field is out of range or the strategy cannot honour it. The message names
// the field, its value, and a strategy that can. A list of fewer terminals than `reach` passes,
// since that is what a standing goal is left with when terminals are removed.
absl::Status CheckRequest(const Goal& goal, const SolveOptions& options);
// The same, and also for the properties of the network's nodes and links.
absl::Status CheckRequest(const Network& network, const Goal& goal, const SolveOptions& options);

// A goal that cannot be met gives a degraded plan, not an error. Errors are those of
// CheckRequest() and Control::Check(), RESOURCE_EXHAUSTED if the strategy's tables would exceed the
// memory limit, and INTERNAL if a plan fails verification.
absl::StatusOr<Plan> Solve(const Network& network, const Goal& goal, const SolveOptions& options,
                           Control& control);

// About the working memory of one solve, without the tables that `options.memory_limit` bounds.
size_t EstimateSolveBytes(const Network& network, const Goal& goal, const SolveOptions& options);

// The working memory of repairs, which is as large as the network. Replanners of one network can
// take turns with one, so that each keeps little more than its plan. No result depends on it.
class RepairWorkspace {
 public:
  RepairWorkspace();
  RepairWorkspace(RepairWorkspace&& other) noexcept;
  RepairWorkspace& operator=(RepairWorkspace&& other) noexcept;
  ~RepairWorkspace();

  size_t memory_bytes() const;

 private:
  friend class Replanner;
  struct State;
  std::unique_ptr<State> state_;
};

// Keeps one goal solved over the versions of one network. One thread at a time may use it.
class Replanner {
 public:
  explicit Replanner(const SolveOptions& options);
  ~Replanner();

  // As Solve(), but reuses the work of the last call where the strategy can. Versions may be
  // skipped, and the goal may differ. It stays usable after an error.
  absl::StatusOr<Plan> Update(const Network& network, const Goal& goal, Control& control);

  // For a caller that wants a valid plan at once, and has time to search later. Repair() changes
  // what the network forces, and only verifies a plan that the change cannot affect. It solves in
  // full only for a strategy that promises its own plan, or for a goal that no repair can meet. If
  // it or Update() has left the plan in doubt, wants_improvement() is true until an Improve() has
  // succeeded. Improve() searches in full, and keeps the links in force unless the gain is real.
  absl::StatusOr<Plan> Repair(const Network& network, const Goal& goal, Control& control);
  bool wants_improvement() const;
  absl::StatusOr<Plan> Improve(const Network& network, const Goal& goal, Control& control);

  // About the memory that it keeps between calls. Shrink() gives up all but the plan in force.
  size_t memory_bytes() const;
  void Shrink();

  // Names the plan in force when it is not the last one returned, as after a restart, so that the
  // next Update() switches few links. The plan may be for an earlier version of the network.
  void Adopt(std::span<const Activation> activations);
  // The same for a plan of this very network and goal. Its bound is trusted, so the next change
  // needs no full search. If the plan does not verify, it is INVALID_ARGUMENT and merely adopted.
  absl::Status Resume(const Network& network, const Goal& goal, const Plan& plan);

  // Later calls work in this one. With null, which is the default, it keeps its own.
  void UseWorkspace(RepairWorkspace* workspace);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Judges any activations, in any order, from the problem's definition.
Verdict Verify(const Network& network, const Goal& goal, std::span<const Activation> activations);

struct CostPoint {
  int percent = 0;
  Plan fair;
  // Serves as many members as the fair quotas need, from whichever of the groups. Its coverage and
  // state are stated against the fair quotas.
  Plan group_blind;
};

// Solves for 10%, 20%, ... 100% of each of `groups`, within the goal's terminals and limits. The
// goal has no quotas and no budget. A time limit holds for the whole curve.
absl::StatusOr<std::vector<CostPoint>> ComputeCostCurve(const Network& network, const Goal& goal,
                                                        std::span<const GroupId> groups,
                                                        const SolveOptions& options,
                                                        Control& control);

struct RoundsPoint {
  int max_rounds = 0;
  Plan plan;
};

// The cost of the goal within up to 12 limits on rounds, which rise from the rounds of the quickest
// plan found to those of the cheapest. The goal has no budget and minimises cost; its `max_rounds`
// is where the curve ends at the latest. A time limit holds for the whole curve.
absl::StatusOr<std::vector<RoundsPoint>> ComputeRoundsCurve(const Network& network,
                                                            const Goal& goal,
                                                            const SolveOptions& options,
                                                            Control& control);

}  // namespace fairplan

#endif  // FAIRPLAN_CORE_PLANNER_PLANNER_H_
