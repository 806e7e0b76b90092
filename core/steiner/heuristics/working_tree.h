// The tree that the search edits. Every edit takes constant time and can be undone.
//
// In the middle of a move it is a forest: a node without a parent, other than the root, is the top
// of an orphan, whose nodes still count as served.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_WORKING_TREE_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_WORKING_TREE_H_

#include <cassert>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "fairplan/core/graph/link_lists.h"
#include "fairplan/core/graph/linked_forest.h"
#include "fairplan/core/steiner/bounds/cut_model.h"
#include "fairplan/core/steiner/heuristics/quota_penalty.h"
#include "fairplan/core/steiner/problem/problem.h"
#include "fairplan/core/steiner/tree_dp/rooted_tree.h"

namespace fairplan::heuristics {

class WorkingTree : private LinkedForest {
 public:
  using LinkedForest::first_child, LinkedForest::is_fork, LinkedForest::is_leaf,
      LinkedForest::next_sibling, LinkedForest::parent, LinkedForest::up;

  explicit WorkingTree(const Problem& problem) : penalty_(problem) { Rebind(problem); }

  // Turns to another problem and holds only its root. Takes time in the sizes of the old tree and
  // of the groups, not of the graph.
  void Rebind(const Problem& problem);
  // Replaces the tree with those of `links` that can be used and close no cycle, and returns the
  // tops of the parts that do not hold the root. Prices are kept.
  std::vector<NodeId> Load(std::span<const LinkId> links);
  Candidate Snapshot() const;
  LinkTree ToLinkTree() const;

  const Problem& problem() const { return *problem_; }
  const Graph& graph() const { return problem_->graph(); }
  NodeId root() const { return problem_->root(); }
  const QuotaTracker& quotas() const { return penalty_.tracker(); }
  QuotaPenalty& penalty() { return penalty_; }

  // In no particular order.
  const std::vector<NodeId>& nodes() const { return held_; }
  bool contains(NodeId node) const { return (flags_[node] & kHeld) != 0; }
  bool is_member(NodeId node) const { return (flags_[node] & kMember) != 0; }
  // The root, or a member without which a quota cannot be met.
  bool is_required(NodeId node) const { return (flags_[node] & kRequired) != 0; }
  Cost Gain(NodeId node) const { return is_member(node) ? penalty_.Gain(node) : 0; }
  Cost Loss(NodeId node) const {
    if (is_required(node)) return kInfiniteCost;
    return is_member(node) ? penalty_.Loss(node) : 0;
  }

  bool is_orphan_top(NodeId node) const {
    return contains(node) && !parent(node).valid() && node != root();
  }

  // A node is added and removed while it has no links.
  void Add(NodeId node) { Record(EditKind::kAdd, EditKind::kRemove, node, {}); }
  void Remove(NodeId node) { Record(EditKind::kRemove, EditKind::kAdd, node, {}); }
  // Hangs a top below `up.head`, and makes a node a top.
  void Attach(NodeId top, const Arc& up) { Record(EditKind::kAttach, EditKind::kDetach, top, up); }
  void Detach(NodeId node) { Record(EditKind::kDetach, EditKind::kAttach, node, up(node)); }
  // What hanging the node's parent below it would add to the cost: infinite for a one-way link.
  Cost FlipCost(NodeId node) const {
    return graph().directed() ? graph().link(up(node).link).CostFrom(node) - up(node).cost : 0;
  }
  // Makes the node the top of its orphan, which flips every link between them.
  void Evert(NodeId node);
  void RemoveOrphan(NodeId top);
  // Detaches and removes the leaf, and returns its parent.
  NodeId RemoveLeaf(NodeId leaf) {
    const NodeId above = parent(leaf);
    Detach(leaf);
    Remove(leaf);
    return above;
  }

  // The running total, which rounding may move away from the sum over the links.
  Cost cost() const { return committed_cost_ + cost_change_; }
  // Since the last Commit() or Rollback(): the change in cost, less that in earnings.
  Cost change() const { return cost_change_ - earned_; }
  int edit_count() const { return static_cast<int>(journal_.size()); }
  void Commit();
  void Rollback();

  // For assertions: whether this is one tree, and cost() and the quotas agree with it.
  bool IsConsistent() const;

 private:
  enum Flag : uint8_t { kHeld = 1, kMember = 2, kRequired = 4 };
  enum class EditKind { kAdd, kRemove, kAttach, kDetach };

  struct Edit {
    EditKind kind;
    NodeId node;
    Arc up;
  };

  [[gnu::always_inline]] void Record(EditKind kind, EditKind undo, NodeId node, Arc up) {
    journal_.push_back({undo, node, up});
    Apply(kind, node, up);
  }
  void Apply(EditKind kind, NodeId node, const Arc& up);
  void Clear();
  void LoadBelow(NodeId top);
  NodeId CheapestTop(NodeId start);

  std::optional<Problem> problem_;
  QuotaPenalty penalty_;
  std::vector<uint8_t> flags_;  // Apart from `nodes_`, so that searches find it in the cache.
  std::vector<NodeId> held_;    // Each node knows its position here.
  std::vector<bool> loading_;   // By link; all false between calls of Load().
  LinkLists given_;             // To the last Load().
  std::vector<Edit> journal_;
  Cost committed_cost_ = 0;
  Cost cost_change_ = 0;
  Cost earned_ = 0;
};

inline void WorkingTree::Apply(EditKind kind, NodeId node, const Arc& up) {
  Node& self = nodes_[node];
  switch (kind) {
    case EditKind::kAdd:
      assert(!contains(node));
      flags_[node] |= kHeld;
      self.position = static_cast<int>(held_.size());
      held_.push_back(node);
      if (is_member(node)) earned_ += penalty_.Book(node, 1);
      break;
    case EditKind::kRemove:
      flags_[node] &= ~kHeld;
      nodes_[held_.back()].position = self.position;
      held_[self.position] = held_.back();
      held_.pop_back();
      if (is_member(node)) earned_ += penalty_.Book(node, -1);
      break;
    case EditKind::kAttach:
      assert(is_orphan_top(node) && contains(up.head));
      Hang(node, up);
      cost_change_ += up.cost;
      break;
    case EditKind::kDetach:
      assert(parent(node).valid());
      cost_change_ -= self.up.cost;
      Cut(node);
      break;
  }
}

// A tree's key nodes are its members, its forks and its root. A key path runs between two of them.
inline bool IsKeyNode(const WorkingTree& tree, NodeId node) {
  return tree.is_member(node) || tree.is_fork(node) || node == tree.root();
}

struct KeyPath {
  Cost cost = 0;
  int hops = 0;
};

// From the node up to the next key node.
KeyPath KeyPathAbove(const WorkingTree& tree, NodeId node);

// A little below the median of the key paths that are not free, so that a few forced links of huge
// cost do not set the search's scale. 0 if all are free.
Cost TypicalPathCost(const WorkingTree& tree);

// About what serving one more member costs: the dearest key path to a leaf that could be dropped.
Cost MarginalCost(const WorkingTree& tree);

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_WORKING_TREE_H_
