// What one thread of the search works with.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_SEARCH_STATE_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_SEARCH_STATE_H_

#include <cstdint>
#include <span>
#include <vector>

#include "fairplan/core/base/random.h"
#include "fairplan/core/graph/dijkstra.h"
#include "fairplan/core/graph/node_marks.h"
#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/heuristics/working_tree.h"
#include "fairplan/core/steiner/presolve/contraction.h"

namespace fairplan::heuristics {

// Shrinks each link's cost by its own random share of up to `strength`, without a table.
struct Noise {
  uint32_t salt = 0;
  double strength = 0;

  Cost operator()(const Arc& arc) const {
    uint32_t bits = (static_cast<uint32_t>(arc.link) + salt) * 0x9e3779b1;
    bits = (bits ^ (bits >> 15)) * 0x85ebca6b;
    return arc.cost * (1 - strength * 0x1p-32 * bits);
  }
};

// Counts the distinct nodes of many searches.
class VisitCount {
 public:
  void Reset(int node_count) {
    seen_.assign(node_count, false);
    count_ = 0;
  }
  void Add(std::span<const NodeId> nodes) {
    for (const NodeId node : nodes) {
      if (node >= std::ssize(seen_) || seen_[node]) continue;
      seen_[node] = true;
      ++count_;
    }
  }
  int count() const { return count_; }

 private:
  std::vector<bool> seen_;
  int count_ = 0;
};

struct SearchState {
  explicit SearchState(const Problem& problem, ArcOrder order = {}) : tree(problem), order(order) {}

  Noise DrawNoise(double strength) { return {static_cast<uint32_t>(random.Next()), strength}; }
  void ResetMarks() { marks.Reset(tree.graph().node_count()); }
  void ResetPaths() {
    if (visited != nullptr) visited->Add(paths.reached());
    paths.Reset(tree.graph().node_count());
  }

  // Adds `node` to the tree with its path in `paths`, back to where that meets the tree.
  void AddPathTo(NodeId node) {
    int added = 0;
    for (NodeId at = node; !tree.contains(at); at = paths.from(at), ++added) tree.Add(at);
    for (; added > 0; --added, node = paths.from(node)) tree.Attach(node, paths.arc_back(node));
  }

  // Hangs the path of `target`, a node of the tree, below it, back to the path's source or to where
  // it meets an orphan. That orphan is turned over to hang from the path. The search was one
  // upwards.
  void HangPathBelow(NodeId target) {
    for (bool done = false; !done; target = paths.from(target)) {
      const NodeId node = paths.from(target);
      done = tree.contains(node) || !paths.from(node).valid();
      if (tree.contains(node)) {
        tree.Evert(node);
      } else {
        tree.Add(node);
      }
      tree.Attach(node, paths.arc_to(target));
    }
  }

  WorkingTree tree;
  ArcOrder order;
  Dijkstra<> paths;
  NodeMarks marks;
  Random random{0};
  WorkLimit work;
  // If not null, ResetPaths() adds the nodes that the last search reached.
  VisitCount* visited = nullptr;
};

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_SEARCH_STATE_H_
