// The incremental state behind a standing plan: a Replanner, in names and within the memory limit.
#ifndef FAIRPLAN_SERVER_REGISTRY_PLAN_SOLVER_H_
#define FAIRPLAN_SERVER_REGISTRY_PLAN_SOLVER_H_

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "fairplan/core/planner/planner.h"
#include "fairplan/server/registry/resources.h"
#include "fairplan/server/registry/revision.h"

namespace fairplan::server {

// One thread at a time solves with it. Any thread may call Shrink().
class PlanSolver {
 public:
  // Which of the Replanner's functions solves.
  enum class Effort { kRepair, kImprove, kUpdate };

  // The options of a standing plan, whose re-solves take one thread unless they say otherwise.
  static absl::StatusOr<SolveOptions> Resolve(const v1::SolveOptions& options,
                                              const Resources& resources);

  // `basis`, if not null, is a version that the plan in force may be for.
  PlanSolver(const SolveOptions& options, uint64_t topology_id, TopologyPtr basis,
             Resources& resources);

  const SolveOptions& options() const { return options_; }

  // Starts from `in_force`, or from its own last result if that is null.
  absl::StatusOr<Plan> Solve(Effort effort, const Topology& topology, const Goal& goal,
                             const Revision* in_force, Control& control);
  // Must follow each Solve() that succeeds, with its result and topology.
  absl::StatusOr<PackedPlan> Pack(Plan plan, const v1::StandingPlan& definition,
                                  const TopologyPtr& topology, const Timing& timing);

  // Makes the caches now that the next repair would. `in_force` is for the basis.
  void TakeUp(const Revision& in_force);

  // Whether its last result is only a repair that a full search might beat.
  bool wants_improvement() const { return wants_improvement_; }
  // What it counts against the memory limit.
  int64_t bytes() const { return bytes_; }
  // Gives up its caches, unless it is solving. It never waits.
  void Shrink();

 private:
  // These need the lock.
  // Readies the replanner to work in `workspace`, from `in_force` unless that is null.
  void Prepare(const Revision* in_force, const Topology& topology, Effort effort,
               RepairWorkspace& workspace);
  // Tells the replanner of a plan that is not its last result.
  void Follow(const Revision& in_force, const Topology& topology, Effort effort);
  void Adopt(const PackedActivations& activations, const Topology& topology);
  bool Resume(const Revision& in_force);
  bool RepeatsLastResult(const Plan& plan, const Topology& topology) const;
  // Ends a Pack() or TakeUp(). Keeps the caches only while the server has memory to spare.
  void Finish();
  void DropCaches();
  int64_t Measure() const;

  const SolveOptions options_;
  const int64_t headroom_;
  const std::shared_ptr<WorkspacePool> workspaces_;
  std::atomic<bool> solving_ = false;
  std::atomic<bool> wants_improvement_ = false;
  std::atomic<int64_t> bytes_ = 0;

  std::mutex mutex_;  // Guards all below.
  Replanner replanner_;
  // Its last result, or the plan that it was told of since. Null if that is not known.
  ActivationsPtr packed_;
  // The version of its last result, or the basis.
  TopologyPtr topology_;
  // That plan in ids, if it has one.
  std::optional<std::vector<Activation>> activations_;
  bool has_caches_ = false;
  Budget::Lease memory_;
};

using PlanSolverPtr = std::shared_ptr<PlanSolver>;

}  // namespace fairplan::server

#endif  // FAIRPLAN_SERVER_REGISTRY_PLAN_SOLVER_H_
