#include "fairplan/core/steiner/heuristics/swap_move.h"

#include <algorithm>

#include "fairplan/core/steiner/heuristics/parameters.h"
#include "fairplan/core/steiner/heuristics/scan.h"
#include "fairplan/core/steiner/presolve/reductions.h"

namespace fairplan::heuristics {

// A move looks at all members of a group, and picks large groups more often.
bool SwapMove::Suits(const Problem& problem) {
  size_t members = 0;
  size_t looks = 0;
  for (GroupId group{0}; group < problem.group_count(); ++group) {
    const size_t size = problem.members(group).size();
    members += size;
    looks += size * size;
  }
  return looks <= kMoves.members_to_swap * members && !IsSteinerTreeProblem(problem);
}

bool SwapMove::Try(NodeId site, Cost threshold, const Noise& noise) {
  WorkingTree& tree = state_.tree;
  const Cost before = tree.cost();
  losers_.clear();
  gainers_.clear();
  if (site == tree.root() || !DropBranch(site)) return false;
  const Cost most = before + threshold + kMoves.swap_slack * (before - tree.cost());
  state_.random.Shuffle(losers_);
  const NodeId banned = state_.random.Chance(kMoves.ban_chance) ? branch_.back() : NodeId();
  for (const GroupId group : losers_) {
    if (tree.quotas().is_short(group) && !Fetch(group, banned, most - tree.cost(), noise))
      return false;
  }
  DropSpares();
  return true;
}

bool SwapMove::DropBranch(NodeId top) {
  WorkingTree& tree = state_.tree;
  branch_.assign(1, top);
  for (size_t next = 0; next < branch_.size(); ++next) {
    const NodeId node = branch_[next];
    state_.work.Count(1);
    if (tree.is_member(node)) {
      for (const GroupId group : tree.problem().groups_of(node)) losers_.push_back(group);
    }
    if (tree.is_required(node) || losers_.size() > kMoves.most_swapped) return false;
    for (NodeId child = tree.first_child(node); child.valid(); child = tree.next_sibling(child))
      branch_.push_back(child);
  }
  for (size_t i = branch_.size() - 1; i > 0; --i) tree.RemoveLeaf(branch_[i]);
  DropLeaf(top);
  return true;
}

// With it go the nodes above it that nothing needs any more.
void SwapMove::DropLeaf(NodeId leaf) {
  WorkingTree& tree = state_.tree;
  do {
    leaf = tree.RemoveLeaf(leaf);
  } while (leaf != tree.root() && tree.is_leaf(leaf) && tree.quotas().CanSpare(leaf));
}

bool SwapMove::Fetch(GroupId group, NodeId banned, Cost limit, const Noise& noise) {
  WorkingTree& tree = state_.tree;
  Dijkstra<>& paths = state_.paths;
  state_.ResetPaths();
  for (const NodeId member : tree.problem().members(group)) {
    if (!tree.contains(member) && member != banned) paths.AddSource(member);
  }
  state_.work.Count(std::ssize(tree.problem().members(group)));
  NodeId target;
  NodeId node;
  const auto meet = [&](const Arc& arc, Cost distance) {
    if (!paths.Improve(node, arc, distance)) return;
    target = arc.head;
    limit = distance;
  };
  while (!state_.work.spent() && (node = paths.Pop(limit - state_.order.least_cost)).valid()) {
    ScanWithin(
        state_, node, Heading::kUp, noise, limit, [](const Arc&) { return false; }, meet);
  }
  if (!target.valid()) return false;
  const size_t known = tree.nodes().size();
  state_.HangPathBelow(target);
  for (const NodeId added : std::span(tree.nodes()).subspan(known)) {
    if (!tree.is_member(added)) continue;
    for (const GroupId gainer : tree.problem().groups_of(added)) gainers_.push_back(gainer);
  }
  return true;
}

void SwapMove::DropSpares() {
  WorkingTree& tree = state_.tree;
  for (const GroupId group : gainers_) {
    if (tree.quotas().lack(group) >= 0) continue;
    NodeId dearest;
    Cost saving = 0;
    for (const NodeId member : tree.problem().members(group)) {
      if (!tree.contains(member) || !tree.is_leaf(member) || !tree.quotas().CanSpare(member))
        continue;
      const Cost cost = KeyPathAbove(tree, member).cost;
      if (cost > saving) dearest = member;
      saving = std::max(saving, cost);
    }
    state_.work.Count(std::ssize(tree.problem().members(group)) / 2);
    if (dearest.valid()) DropLeaf(dearest);
  }
}

}  // namespace fairplan::heuristics
