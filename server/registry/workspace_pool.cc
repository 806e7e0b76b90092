#include "fairplan/server/registry/workspace_pool.h"

#include <utility>

namespace fairplan::server {

RepairWorkspace WorkspacePool::Take() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty()) return {};
  RepairWorkspace workspace = std::move(idle_.back());
  idle_.pop_back();
  memory_.Force(memory_.amount() - static_cast<int64_t>(workspace.memory_bytes()));
  return workspace;
}

void WorkspacePool::Return(RepairWorkspace workspace) {
  const std::lock_guard lock(mutex_);
  if (memory_.ResizeIfRoom(memory_.amount() + static_cast<int64_t>(workspace.memory_bytes()))) {
    idle_.push_back(std::move(workspace));
  }
}

void WorkspacePool::Clear() {
  const std::lock_guard lock(mutex_);
  idle_.clear();
  memory_.Force(0);
}

std::shared_ptr<WorkspacePool> WorkspacePools::Of(uint64_t topology, Strategy strategy) {
  const std::lock_guard lock(mutex_);
  std::weak_ptr<WorkspacePool>& known = pools_[{topology, strategy}];
  if (std::shared_ptr<WorkspacePool> pool = known.lock()) return pool;
  auto pool = std::make_shared<WorkspacePool>(memory_);
  known = pool;
  std::erase_if(pools_, [](const auto& entry) { return entry.second.expired(); });
  return pool;
}

void WorkspacePools::Clear() {
  const std::lock_guard lock(mutex_);
  for (const auto& [key, known] : pools_) {
    if (const std::shared_ptr<WorkspacePool> pool = known.lock()) pool->Clear();
  }
}

}  // namespace fairplan::server
