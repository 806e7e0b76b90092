// The arcs of some of a graph's links, by node. Walking a tree through these takes time in its size
// alone, however many other links its nodes have, and touches far less memory than the graph.
#ifndef FAIRPLAN_CORE_GRAPH_LINK_LISTS_H_
#define FAIRPLAN_CORE_GRAPH_LINK_LISTS_H_

#include <vector>

#include "fairplan/core/model/graph.h"

namespace fairplan {

class LinkLists {
 public:
  // Forgets all links, in time of their number, and makes room for about `links` others.
  void Reset(int node_count, size_t links) {
    for (const Entry& entry : entries_) first_[entry.arc.head] = kEnd;
    entries_.clear();
    entries_.reserve(2 * links);
    first_.resize(node_count, kEnd);
  }

  void Add(LinkId id, const Link& link) {
    Prepend(link.a, {link.b, id, link.cost});
    Prepend(link.b, {link.a, id, link.CostFrom(link.b)});
  }

  // The latest link comes first.
  template <typename Visit>
  void ForEachArc(NodeId node, Visit visit) const {
    for (int i = first_[node]; i != kEnd; i = entries_[i].next) visit(entries_[i].arc);
  }

 private:
  static constexpr int kEnd = -1;
  struct Entry {
    Arc arc;
    int next = kEnd;
  };

  void Prepend(NodeId tail, const Arc& arc) {
    entries_.push_back({arc, first_[tail]});
    first_[tail] = static_cast<int>(entries_.size()) - 1;
  }

  std::vector<int> first_;  // By node.
  std::vector<Entry> entries_;
};

}  // namespace fairplan

#endif  // FAIRPLAN_CORE_GRAPH_LINK_LISTS_H_
