// The members that a tree would serve next. Where members are far apart, finding one takes a search
// from the whole tree over much of the graph, but joining a known one only a search around it. So a
// standing plan looks for a few in advance.
#ifndef FAIRPLAN_CORE_STEINER_REPAIR_SPARES_H_
#define FAIRPLAN_CORE_STEINER_REPAIR_SPARES_H_

#include <span>
#include <vector>

#include "fairplan/core/graph/dijkstra.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::heuristics {

struct Spare {
  NodeId member;
  Cost distance = 0;  // From the tree.
};

// The tree's own members, which it may lose and regain, and then a few others of each group, the
// nearest first. Takes at most one pass. None if they were so quickly found that a repair can as
// well look for itself. `paths` is scratch.
std::vector<Spare> FindSpares(const Problem& problem, std::span<const LinkId> tree,
                              Dijkstra<>& paths);

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_REPAIR_SPARES_H_
