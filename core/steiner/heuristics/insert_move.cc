#include "fairplan/core/steiner/heuristics/insert_move.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/steiner/heuristics/parameters.h"
#include "fairplan/core/steiner/heuristics/scan.h"

namespace fairplan::heuristics {

bool InsertMove::Try(const Request& request) {
  WorkingTree& tree = state_.tree;
  Dijkstra<>& paths = state_.paths;
  seed_ = request.seed;
  const auto restart = [&] {
    passed_members_.clear();
    state_.ResetPaths();
    paths.MarkSource(seed_);
  };
  restart();

  Cost limit = tree.contains(seed_) ? request.radius : request.first_radius;
  NodeId node = seed_;
  const auto meet = [&](const Arc& arc, Cost distance) {
    if (!paths.Improve(node, arc, distance)) return;
    paths.Queue(arc.head);
    limit = std::min(limit, std::max(distance, request.radius));
  };
  const int64_t last_step = state_.work.used() + request.most_steps;

  int cycles = 0;
  for (; node.valid() && cycles < kMoves.most_cycles; node = paths.Pop(limit)) {
    if (node == seed_ || !tree.contains(node)) {
      if (node != seed_ && tree.is_member(node)) passed_members_.push_back(node);
      state_.work.Count(1);
      if (state_.work.used() > last_step || state_.work.spent()) continue;
      ScanWithin(
          state_, node, tree.contains(seed_) ? Heading::kDown : Heading::kUp, request.noise, limit,
          [](const Arc&) { return false; }, meet);
    } else if (tree.contains(seed_)) {
      CloseCycle(node);
      ++cycles;
    } else {
      state_.HangPathBelow(node);
      if (!tree.graph().directed()) continue;
      // The search so far followed links towards the seed. The other paths must lead away from it.
      restart();
      paths.Queue(seed_);
      limit = request.radius;
    }
  }
  if (!tree.contains(seed_)) return false;
  for (const NodeId member : passed_members_) ServeIfItPays(member);
  TrimSeed();
  return true;
}

Cost InsertMove::NetPathCost(NodeId node, NodeId& foot) const {
  const WorkingTree& tree = state_.tree;
  Cost cost = state_.paths.arc_to(node).cost;
  for (foot = state_.paths.from(node); !tree.contains(foot); foot = state_.paths.from(foot)) {
    cost += state_.paths.arc_to(foot).cost - tree.Gain(foot);
  }
  return cost;
}

void InsertMove::ServeIfItPays(NodeId member) {
  NodeId foot;
  if (!state_.tree.contains(member) && NetPathCost(member, foot) < state_.tree.Gain(member)) {
    state_.AddPathTo(member);
  }
}

void InsertMove::CloseCycle(NodeId target) {
  WorkingTree& tree = state_.tree;
  const Dijkstra<>& paths = state_.paths;
  NodeId foot;
  const Cost path_cost = NetPathCost(target, foot);
  const LinkId last = paths.arc_to(target).link;
  if (last == tree.up(target).link || last == tree.up(foot).link) return;

  const NodeId ancestor = CommonAncestor(foot, target);
  // A cut on the seed's side would need the path in reverse, which was not searched.
  const Segment near = tree.graph().directed() ? Segment() : DearestSegment(foot, ancestor);
  const Segment far = DearestSegment(target, ancestor);
  const bool cut_far = far.saving >= near.saving;
  const Segment& cut = cut_far ? far : near;
  if (cut.saving < path_cost) return;

  [[maybe_unused]] const Cost before = tree.change();
  RemoveSegment(cut);
  if (cut_far) {
    tree.Evert(target);
    state_.AddPathTo(paths.from(target));
    tree.Attach(target, paths.arc_back(target));
  } else {
    state_.HangPathBelow(target);
  }
  // Earnings do not add up member by member, so the prediction is exact only where all are
  // required.
  assert(tree.problem().group_count() != 1 || !tree.problem().needs_all(GroupId(0)) ||
         tree.change() <= before + path_cost - cut.saving + 1e-9 * (tree.cost() + cut.saving));
}

NodeId InsertMove::CommonAncestor(NodeId a, NodeId b) {
  const WorkingTree& tree = state_.tree;
  state_.ResetMarks();
  // The two climb in turn, so the time is that of the cycle and not of the tree's depth.
  while (true) {
    if (a.valid()) {
      if (state_.marks.Has(a)) return a;
      state_.marks.Set(a);
      a = tree.parent(a);
    }
    std::swap(a, b);
    state_.work.Count(1);
  }
}

// The greatest sum of consecutive terms (Kadane), where a link adds its cost and a node takes away
// its earnings. A fork or the seed ends a run. The links below a run would be flipped.
InsertMove::Segment InsertMove::DearestSegment(NodeId from, NodeId ancestor) {
  const WorkingTree& tree = state_.tree;
  Segment best;
  Segment run;
  Cost flips = 0;
  for (NodeId node = from; node != ancestor; node = run.upper) {
    const bool kept = node == seed_ || tree.is_fork(node);
    run.saving = kept ? -kInfiniteCost : run.saving - tree.Loss(node);
    if (run.saving < -flips) run = {.lower = node, .saving = -flips};
    flips += tree.FlipCost(node);
    run.upper = tree.parent(node);
    run.saving += tree.up(node).cost;
    // A run that a relay could extend is never the one to take, even over a free link.
    if (run.saving > best.saving || (run.saving == best.saving && run.lower == best.lower)) {
      best = run;
    }
  }
  return best;
}

void InsertMove::RemoveSegment(const Segment& segment) {
  WorkingTree& tree = state_.tree;
  for (NodeId node = segment.lower; node != segment.upper;) {
    const NodeId parent = tree.parent(node);
    tree.Detach(node);
    if (node != segment.lower) tree.Remove(node);
    node = parent;
  }
}

void InsertMove::TrimSeed() {
  WorkingTree& tree = state_.tree;
  for (NodeId node = seed_; tree.is_leaf(node) && tree.Loss(node) == 0;) {
    node = tree.RemoveLeaf(node);
  }
}

}  // namespace fairplan::heuristics
