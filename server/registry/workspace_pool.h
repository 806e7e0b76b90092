// The workspaces that the standing plans of one topology and strategy take turns with. There are
// only as many as repairs have run at once, so a plan's own state is about the size of the plan.
#ifndef FAIRPLAN_SERVER_REGISTRY_WORKSPACE_POOL_H_
#define FAIRPLAN_SERVER_REGISTRY_WORKSPACE_POOL_H_

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "fairplan/core/planner/planner.h"
#include "fairplan/server/base/budget.h"

namespace fairplan::server {

// Safe to use from any thread.
class WorkspacePool {
 public:
  explicit WorkspacePool(Budget& memory) : memory_(memory) {}

  // The one that was used last, or a new one. The caller accounts for it until it is returned.
  RepairWorkspace Take();
  // Keeps it if the server has room.
  void Return(RepairWorkspace workspace);
  void Clear();

 private:
  std::mutex mutex_;  // Guards all below.
  std::vector<RepairWorkspace> idle_;
  Budget::Lease memory_;
};

// Each pool lives as long as a plan's solver holds it. Strategies have their own, because they use
// different parts of a workspace, and making a part takes as long as dozens of repairs.
class WorkspacePools {
 public:
  explicit WorkspacePools(Budget& memory) : memory_(memory) {}

  std::shared_ptr<WorkspacePool> Of(uint64_t topology, Strategy strategy);
  void Clear();

 private:
  Budget& memory_;
  std::mutex mutex_;  // Guards `pools_`.
  std::map<std::pair<uint64_t, Strategy>, std::weak_ptr<WorkspacePool>> pools_;
};

}  // namespace fairplan::server

#endif  // FAIRPLAN_SERVER_REGISTRY_WORKSPACE_POOL_H_
