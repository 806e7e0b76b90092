#include "fairplan/core/steiner/heuristics/reconnector.h"

#include <algorithm>
#include <cmath>

#include "fairplan/core/steiner/heuristics/scan.h"

namespace fairplan::heuristics {

bool Reconnector::Settle(const Request& request) {
  Dijkstra<>& paths = state_.paths;
  const Cost worth = ListSources(request);
  Cost limit = std::min(request.limit, worth);

  NodeId target;
  NodeId node;
  const auto banned = [&](const Arc& arc) {
    return arc.link == request.banned_link || arc.head == request.banned_node;
  };
  const auto meet = [&](const Arc& arc, Cost distance) {
    if (IsInside(arc.head) || !paths.Improve(node, arc, distance)) return;
    target = arc.head;
    limit = distance - std::abs(distance) * 1e-9 - 1e-300;
  };
  state_.ResetPaths();
  for (size_t i = 0; i < orphan_.size(); ++i) {
    if (flips_[i] == kInfiniteCost || flips_[i] + state_.order.least_cost > limit) continue;
    paths.MarkSource(node = orphan_[i], flips_[i]);
    ScanWithin(state_, node, Heading::kUp, request.noise, limit, banned, meet);
  }
  while (!state_.work.spent() && (node = paths.Pop(limit - state_.order.least_cost)).valid()) {
    ScanWithin(state_, node, Heading::kUp, request.noise, limit, banned, meet);
  }

  if (target.valid()) {
    state_.HangPathBelow(target);
  } else if (worth <= request.limit && std::isfinite(worth)) {
    state_.tree.RemoveOrphan(request.top);
  } else {
    return false;
  }
  return true;
}

Cost Reconnector::ListSources(const Request& request) {
  const WorkingTree& tree = state_.tree;
  state_.ResetMarks();
  climber_ = request.anchor;

  orphan_.assign(1, request.top);
  flips_.assign(1, 0);
  listed_whole_ = true;
  Cost worth = 0;
  for (size_t next = 0; next < orphan_.size(); ++next) {
    const NodeId node = orphan_[next];
    Mark(node, kInside);
    if (listed_whole_) worth += tree.Loss(node) - tree.up(node).cost;
    for (NodeId child = tree.first_child(node); child.valid() && listed_whole_;
         child = tree.next_sibling(child)) {
      listed_whole_ = std::ssize(orphan_) < request.sources;
      if (!listed_whole_) break;
      orphan_.push_back(child);
      flips_.push_back(flips_[next] + tree.FlipCost(child));
    }
  }
  state_.work.Count(std::ssize(orphan_));
  return listed_whole_ ? worth : kInfiniteCost;
}

// Climbs from the node and from the anchor in step. An outside node's trail meets the anchor's at
// their common ancestor, so the time is that of the cycle through both, not of the tree's depth.
bool Reconnector::IsInside(NodeId node) {
  if (listed_whole_) return Has(node, kInside);
  const WorkingTree& tree = state_.tree;
  Side side = kOutside;
  trail_.clear();
  for (; node.valid() && !Has(node, kOutside); node = tree.parent(node)) {
    if (Has(node, kInside)) {
      side = kInside;
      break;
    }
    Mark(node, kPending);
    trail_.push_back(node);
    if (!climber_.valid()) continue;
    if (Has(climber_, kPending)) break;
    Mark(climber_, kOutside);
    climber_ = tree.parent(climber_);
  }
  for (const NodeId passed : trail_) Mark(passed, side);
  state_.work.Count(std::ssize(trail_) / 2);
  return side == kInside;
}

}  // namespace fairplan::heuristics
