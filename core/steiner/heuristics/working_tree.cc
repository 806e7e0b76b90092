#include "fairplan/core/steiner/heuristics/working_tree.h"

#include <algorithm>
#include <cmath>

#include "fairplan/core/model/for_each_link.h"

namespace fairplan::heuristics {

void WorkingTree::Rebind(const Problem& problem) {
  if (problem_.has_value()) {
    Clear();
    for (const NodeId member : problem_->members()) flags_[member] = 0;
    flags_[root()] = 0;
  }
  problem_ = problem;
  Resize(graph().node_count());
  flags_.resize(graph().node_count());
  loading_.resize(graph().link_count());
  for (const NodeId member : problem.members())
    flags_[member] = problem.Requires(member) ? kMember | kRequired : kMember;
  flags_[root()] = kRequired;
  penalty_ = QuotaPenalty(problem);
  Add(root());
  Commit();
}

void WorkingTree::Clear() {
  while (!held_.empty()) {
    const NodeId node = held_.back();
    Apply(EditKind::kRemove, node, {});
    nodes_[node] = Node();
  }
  Commit();
  committed_cost_ = 0;
}

std::vector<NodeId> WorkingTree::Load(std::span<const LinkId> links) {
  Clear();
  if (links.empty()) {
    Add(root());
    Commit();
    return {};
  }
  given_.Reset(graph().node_count(), links.size());
  ForEachLink(graph(), links, [&](LinkId link) {
    if (!graph().is_usable(link) || loading_[link]) return;
    loading_[link] = true;
    given_.Add(link, graph().link(link));
  });
  LoadBelow(root());
  std::vector<NodeId> orphans;
  for (const LinkId link : links) {
    if (link >= graph().link_count() || !loading_[link]) continue;
    for (const NodeId end : {graph().link(link).a, graph().link(link).b}) {
      while (!contains(end))
        LoadBelow(orphans.emplace_back(graph().directed() ? CheapestTop(end) : end));
    }
    loading_[link] = false;
  }
  Commit();
  return orphans;
}

void WorkingTree::LoadBelow(NodeId top) {
  size_t next = held_.size();
  Apply(EditKind::kAdd, top, {});
  for (; next < held_.size(); ++next) {
    const NodeId node = held_[next];
    given_.ForEachArc(node, [&](const Arc& arc) {
      if (!loading_[arc.link] || contains(arc.head) || arc.cost == kInfiniteCost) return;
      loading_[arc.link] = false;
      Apply(EditKind::kAdd, arc.head, {});
      Apply(EditKind::kAttach, arc.head, {node, arc.link, arc.cost});
    });
  }
}

// Of the piece around `start` that is yet to be loaded: the node from which the fewest links point
// the wrong way, and then the one that is cheapest to hang the rest from.
NodeId WorkingTree::CheapestTop(NodeId start) {
  struct Top {
    NodeId node;
    LinkId link;
    std::pair<int, Cost> price;  // Relative to `start`.
  };
  std::vector<Top> tops = {{start}};
  for (size_t next = 0; next < tops.size(); ++next) {
    given_.ForEachArc(tops[next].node, [&](const Arc& arc) {
      if (!loading_[arc.link] || contains(arc.head)) return;
      loading_[arc.link] = false;
      auto [wrong, cost] = tops[next].price;
      const Cost flip = graph().link(arc.link).CostFrom(arc.head) - arc.cost;
      if (std::isfinite(flip)) {
        cost += flip;
      } else {
        wrong += flip > 0 ? 1 : -1;
      }
      tops.push_back({arc.head, arc.link, {wrong, cost}});
    });
  }
  for (const Top& top : std::span(tops).subspan(1)) loading_[top.link] = true;
  return std::min_element(tops.begin(), tops.end(),
                          [](const Top& a, const Top& b) { return a.price < b.price; })
      ->node;
}

Candidate WorkingTree::Snapshot() const {
  Candidate candidate{.cost = 0};
  candidate.links.reserve(held_.size());
  for (const NodeId node : held_) {
    if (node == root()) continue;
    candidate.links.push_back(up(node).link);
    candidate.cost += up(node).cost;
  }
  return candidate;
}

LinkTree WorkingTree::ToLinkTree() const {
  LinkTree tree;
  tree.Reset(root());
  for (int at = 0; at < tree.shape.size(); ++at) {
    for (NodeId child = first_child(tree.nodes[at]); child.valid(); child = next_sibling(child)) {
      tree.Add(at, {child, up(child).link, up(child).cost}, problem_->groups_of(child));
    }
  }
  return tree;
}

void WorkingTree::Evert(NodeId node) {
  Arc down;
  while (node.valid()) {
    const Arc above = up(node);
    const bool flips = above.head.valid() && graph().directed();
    if (above.head.valid()) Detach(node);
    if (down.head.valid()) Attach(node, down);
    down = {node, above.link, flips ? graph().link(above.link).CostFrom(node) : above.cost};
    node = above.head;
  }
}

void WorkingTree::RemoveOrphan(NodeId top) {
  for (NodeId node = top; node.valid();) {
    while (!is_leaf(node)) node = first_child(node);
    const NodeId above = parent(node);
    if (above.valid()) Detach(node);
    Remove(node);
    node = above;
  }
}

void WorkingTree::Commit() {
  committed_cost_ += cost_change_;
  cost_change_ = earned_ = 0;
  journal_.clear();
}

void WorkingTree::Rollback() {
  for (; !journal_.empty(); journal_.pop_back()) {
    const Edit& undo = journal_.back();
    Apply(undo.kind, undo.node, undo.up);
  }
  cost_change_ = earned_ = 0;
}

bool WorkingTree::IsConsistent() const {
  const LinkTree tree = ToLinkTree();
  QuotaTracker recount(*problem_);
  Cost sum = 0;
  for (const NodeId node : std::span(tree.nodes).subspan(1)) {
    const Link& link = graph().link(up(node).link);
    if (!contains(node) || link.Other(node) != parent(node)) return false;
    recount.Add(node);
    sum += link.CostFrom(parent(node));
  }
  for (GroupId group{0}; group < problem_->group_count(); ++group) {
    if (recount.lack(group) != quotas().lack(group)) return false;
  }
  // Only whole costs of moderate size add up without rounding.
  const bool exact = graph().integral_costs() && std::max(sum, std::abs(cost())) < 1e12;
  return tree.nodes.size() == held_.size() && std::isfinite(sum) && (!exact || sum == cost());
}

KeyPath KeyPathAbove(const WorkingTree& tree, NodeId node) {
  KeyPath path;
  while (tree.parent(node).valid() && (path.hops == 0 || !IsKeyNode(tree, node))) {
    path.cost += tree.up(node).cost;
    ++path.hops;
    node = tree.parent(node);
  }
  return path;
}

Cost TypicalPathCost(const WorkingTree& tree) {
  std::vector<Cost> costs;
  for (const NodeId node : tree.nodes()) {
    if (!IsKeyNode(tree, node)) continue;
    if (const Cost cost = KeyPathAbove(tree, node).cost; cost > 0) costs.push_back(cost);
  }
  if (costs.empty()) return 0;
  const auto typical = costs.begin() + std::ssize(costs) * 2 / 5;
  std::nth_element(costs.begin(), typical, costs.end());
  return *typical;
}

Cost MarginalCost(const WorkingTree& tree) {
  Cost dearest = TypicalPathCost(tree);
  for (const NodeId node : tree.nodes()) {
    if (tree.is_leaf(node) && tree.is_member(node) && !tree.is_required(node)) {
      dearest = std::max(dearest, KeyPathAbove(tree, node).cost);
    }
  }
  return dearest;
}

}  // namespace fairplan::heuristics
