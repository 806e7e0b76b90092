// Gives up a branch of the tree, serves the nearest other members of the groups that this leaves
// short, wherever they are, and drops the members whom those make spare.
//
// Where many groups each need a few members, prices alone would take many sweeps for one such
// trade.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_SWAP_MOVE_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_SWAP_MOVE_H_

#include <vector>

#include "fairplan/core/steiner/heuristics/search_state.h"

namespace fairplan::heuristics {

class SwapMove {
 public:
  // Whether the groups are small, and leave a choice.
  static bool Suits(const Problem& problem);

  explicit SwapMove(SearchState& state) : state_(state) {}

  // Edits the tree at `site`, which is in it. Returns false if it gave up halfway, as it does once
  // the change cannot stay within `threshold`. The caller commits or rolls back.
  bool Try(NodeId site, Cost threshold, const Noise& noise);

 private:
  bool DropBranch(NodeId top);
  bool Fetch(GroupId group, NodeId banned, Cost limit, const Noise& noise);
  void DropSpares();
  void DropLeaf(NodeId leaf);

  SearchState& state_;
  std::vector<NodeId> branch_;
  std::vector<GroupId> losers_;   // A group for each member that was given up.
  std::vector<GroupId> gainers_;  // And for each that was fetched.
};

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_SWAP_MOVE_H_
