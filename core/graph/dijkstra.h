// Shortest paths by Dijkstra's algorithm, in O(m log m) for the m arcs that a search scans.
//
// This is the workspace, which keeps its memory from one search to the next. Callers differ in
// what they do at a node and in when they stop, so each runs the loop itself:
//
//   paths.Reset(graph.node_count());
//   paths.AddSource(source);
//   for (NodeId node; (node = paths.Pop()).valid();) paths.Scan(node, graph.arcs(node));
#ifndef FAIRPLAN_CORE_GRAPH_DIJKSTRA_H_
#define FAIRPLAN_CORE_GRAPH_DIJKSTRA_H_

#include <functional>
#include <limits>

#include "fairplan/core/base/min_heap.h"
#include "fairplan/core/model/graph.h"

namespace fairplan {

// Without `kKeepsPaths` it holds only distances, in a third of the memory.
template <typename Distance = Cost, bool kKeepsPaths = true>
class Dijkstra {
 public:
  // Whole distances leave room to add a few of these up.
  static constexpr Distance kUnreached = std::numeric_limits<Distance>::has_infinity
                                             ? std::numeric_limits<Distance>::infinity()
                                             : std::numeric_limits<Distance>::max() / 4;

  // Starts a new search. With paths, that costs only what the last search reached.
  void Reset(int node_count) {
    queue_.Clear();
    if constexpr (!kKeepsPaths) distances_.clear();
    for (const NodeId node : reached()) distances_[node] = kUnreached;
    reached_count_ = 0;
    Grow(node_count);
  }
  // Makes room for new nodes, and keeps the search as it is.
  void Grow(int node_count) {
    if (node_count <= std::ssize(distances_)) return;
    distances_.resize(node_count, kUnreached);
    if constexpr (kKeepsPaths) {
      steps_.resize(node_count);
      reached_.resize(node_count + 1);
    }
  }

  // Final once the node has been popped.
  Distance distance(NodeId node) const { return distances_[node]; }
  bool seen(NodeId node) const { return distances_[node] < kUnreached; }
  // The rest of this block needs paths, and a node that was seen. A source has no from().
  std::span<const NodeId> reached() const { return {reached_.data(), reached_count_}; }
  NodeId from(NodeId node) const { return steps_[node].from; }
  // The last arc of the node's path, and the same with its tail in place of its head.
  const Arc& arc_to(NodeId node) const { return *steps_[node].arc; }
  Arc arc_back(NodeId node) const { return {from(node), arc_to(node).link, arc_to(node).cost}; }

  // Gives a node a distance and no path, whatever it had. The caller scans it, or queues it.
  void MarkSource(NodeId node, Distance distance = 0) { Label(node, distance, {}); }
  void Queue(NodeId node) { queue_.Push(distances_[node], node); }
  // Marks and queues the node if that brings it nearer. So a source that is added to a finished
  // search spreads only to where it is strictly nearer than the earlier ones.
  void AddSource(NodeId node, Distance distance = 0) {
    if (distance >= distances_[node]) return;
    MarkSource(node, distance);
    Queue(node);
  }

  // Labels `arc.head` if this is a shorter way to it. `arc` is the graph's own.
  bool Improve(NodeId from, const Arc& arc, Distance distance) {
    if (distance >= distances_[arc.head]) return false;
    Label(arc.head, distance, {&arc, from});
    return true;
  }
  // Improves and queues the heads of the node's `arcs`, whose lengths `length(arc)` gives.
  template <typename Length = decltype(std::mem_fn(&Arc::cost))>
  void Scan(NodeId node, std::span<const Arc> arcs, Length length = std::mem_fn(&Arc::cost)) {
    const Distance own = distances_[node];
    for (const Arc& arc : arcs) {
      const Distance further = own + length(arc);
      if (Improve(node, arc, further)) queue_.Push(further, arc.head);
    }
  }

  // The nearest queued node, or none if there is none within `limit`.
  NodeId Pop(Distance limit = kUnreached) {
    while (!queue_.empty() && queue_.top().key <= limit) {
      const auto [distance, node] = queue_.Pop();
      if (distance == distances_[node]) return node;
    }
    return {};
  }
  // The distance of the node that Pop() would return.
  Distance Frontier() {
    while (!queue_.empty() && queue_.top().key != distances_[queue_.top().value]) queue_.Pop();
    return queue_.empty() ? kUnreached : queue_.top().key;
  }

 private:
  struct Step {
    const Arc* arc = nullptr;
    NodeId from;
  };

  void Label(NodeId node, Distance distance, [[maybe_unused]] Step step) {
    if constexpr (kKeepsPaths) {
      // Without a branch, which would often be mispredicted.
      reached_[reached_count_] = node;
      reached_count_ += static_cast<size_t>(!seen(node));
      steps_[node] = step;
    }
    distances_[node] = distance;
  }

  std::vector<Distance> distances_;  // Apart from the steps, since a scan reads only these.
  std::vector<Step> steps_;
  std::vector<NodeId> reached_;
  size_t reached_count_ = 0;
  MinHeap<Distance, NodeId> queue_;
};

}  // namespace fairplan

#endif  // FAIRPLAN_CORE_GRAPH_DIJKSTRA_H_
