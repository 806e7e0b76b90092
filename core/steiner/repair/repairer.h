// Carries a tree over to a changed problem: keeps the links that work, reconnects what was cut off,
// and anneals briefly around the change. The time depends on the tree and the change, not the
// graph.
#ifndef FAIRPLAN_CORE_STEINER_REPAIR_REPAIRER_H_
#define FAIRPLAN_CORE_STEINER_REPAIR_REPAIRER_H_

#include <span>
#include <vector>

#include "fairplan/core/steiner/heuristics/annealer.h"
#include "fairplan/core/steiner/heuristics/search_state.h"
#include "fairplan/core/steiner/repair/spares.h"

namespace fairplan::heuristics {

class Repairer {
 public:
  // It can go on to any other problem, and no result depends on those before.
  explicit Repairer(const Problem& problem);
  Repairer(const Repairer&) = delete;
  Repairer& operator=(const Repairer&) = delete;

  // Keeps what it can of `links`, reconnects or replaces what is cut off, and drops what is no
  // longer needed. `breaks` are the ends of those links that no longer work, where known. A lost
  // member is replaced by one of `spares` if it is still about as near. Returns no tree if
  // interrupted.
  Candidate Repair(const Problem& problem, std::span<const LinkId> links,
                   std::span<const NodeId> breaks, std::span<const Spare> spares, WorkLimit work,
                   uint64_t seed);

  // Searches briefly around `changed`, and around what the last Repair() added.
  Candidate Improve(std::span<const NodeId> changed, WorkLimit work);

  // How many nodes were searched since Repair() began.
  int searched_nodes() const { return visited_.count(); }

 private:
  void Reconnect(std::vector<NodeId> tops, std::span<const NodeId> breaks);
  // Whether it has joined a member that is needed.
  bool JoinNearest(std::span<const Spare> spares);
  // Serves the quotas again. False if interrupted.
  bool Replenish();
  std::vector<NodeId> SitesNear(std::span<const NodeId> nodes);

  SearchState state_;
  Reconnector reconnector_{state_};
  Annealer annealer_{state_};
  std::vector<NodeId> added_;
  VisitCount visited_;
};

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_REPAIR_REPAIRER_H_
