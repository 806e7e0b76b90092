#include "fairplan/core/schedule/tree_rounds.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "fairplan/core/base/min_heap.h"
#include "fairplan/core/base/random.h"
#include "fairplan/core/model/for_each_link.h"
#include "fairplan/core/schedule/activations.h"
#include "fairplan/core/schedule/node_index.h"
#include "fairplan/core/schedule/sequence.h"

namespace fairplan {
namespace {

// Takes a forest apart from its leaves. It needs no adjacency lists: each node keeps the XOR of its
// remaining links and neighbours, which names its parent once only one is left.
class LeafPeeler {
 public:
  LeafPeeler(const Graph& graph, std::span<const NodeId> roots, std::span<const LinkId> links)
      : vertices_(roots.size() + links.size()) {
    NodeIndex index(roots.size() + 2 * links.size());
    for (const NodeId root : roots) vertices_[index.Add(root)].node = root;
    root_count_ = index.size();
    ForEachLink(graph, links, [&](LinkId id) {
      const Link& link = graph.link(id);
      const int a = index.Add(link.a);
      const int b = index.Add(link.b);
      if (index.size() > std::ssize(vertices_)) vertices_.resize(index.size());
      vertices_[a].Join(link.a, id, b);
      vertices_[b].Join(link.b, id, a);
    });
    order_.reserve(links.size());
  }

  void GatherAtOnce() {
    for (int leaf = root_count_; leaf < std::ssize(vertices_); ++leaf) {
      for (int child = leaf; IsLeaf(child);) child = Peel(child, vertices_[child].ready + 1);
    }
  }

  void GatherInTurn() {
    MinHeap<int64_t, int> leaves;
    const auto offer = [&](int index) {
      const Vertex& vertex = vertices_[index];
      if (IsLeaf(index)) leaves.Push(int64_t{vertex.ready} << 32 | vertex.links, index);
    };
    for (int index = root_count_; index < std::ssize(vertices_); ++index) offer(index);
    while (!leaves.empty()) {
      const int child = leaves.Pop().value;
      if (!IsLeaf(child)) continue;
      const Vertex& vertex = vertices_[child];
      offer(Peel(child, std::max(vertex.ready, vertices_[vertex.neighbours].ready) + 1));
    }
  }

  // Replaces the rounds of the gathering by those of its reverse, as early as they can be.
  void Scatter(bool in_turn) {
    for (int root = 0; root < root_count_; ++root) vertices_[root].ready = 0;
    for (size_t i = order_.size(); i-- > 0;) {
      Vertex& child = vertices_[order_[i]];
      Vertex& parent = vertices_[child.neighbours];
      child.round = child.ready = parent.ready + 1;
      if (in_turn) ++parent.ready;
    }
  }

  std::vector<Activation> Activations(Direction direction) const {
    std::vector<Activation> activations;
    activations.reserve(order_.size());
    for (const int index : order_) {
      const Vertex& child = vertices_[index];
      Activation activation{LinkId(child.links), child.node, vertices_[child.neighbours].node,
                            child.round};
      if (direction == Direction::kFromTerminals) std::swap(activation.source, activation.target);
      activations.push_back(activation);
    }
    return InPlanOrder(activations);
  }

 private:
  struct Vertex {
    NodeId node;
    int degree = 0;
    int links = 0;
    int neighbours = 0;
    int ready = 0;  // The round after which it may send.
    int round = 0;  // Of the link to its parent.

    void Join(NodeId self, int link, int neighbour) {
      node = self;
      ++degree;
      links ^= link;
      neighbours ^= neighbour;
    }
  };

  bool IsLeaf(int index) const { return index >= root_count_ && vertices_[index].degree == 1; }

  // Returns the leaf's parent.
  int Peel(int leaf, int round) {
    Vertex& child = vertices_[leaf];
    Vertex& parent = vertices_[child.neighbours];
    child.degree = 0;
    child.round = round;
    --parent.degree;
    parent.links ^= child.links;
    parent.neighbours ^= leaf;
    parent.ready = std::max(parent.ready, round);
    order_.push_back(leaf);
    return child.neighbours;
  }

  std::vector<Vertex> vertices_;  // The roots come first.
  int root_count_ = 0;
  std::vector<int> order_;  // Children before their parents.
};

std::vector<Activation> ScheduleWithoutChannels(const Graph& graph, std::span<const NodeId> roots,
                                                std::span<const LinkId> links, Direction direction,
                                                bool in_turn) {
  LeafPeeler peeler(graph, roots, links);
  if (in_turn) {
    peeler.GatherInTurn();
  } else {
    peeler.GatherAtOnce();
  }
  if (direction == Direction::kFromTerminals) peeler.Scatter(in_turn);
  return peeler.Activations(direction);
}

// Towards the roots.
std::vector<Activation> GatherOnChannels(const Graph& graph, std::span<const NodeId> roots,
                                         std::span<const LinkId> links,
                                         const Conflicts& conflicts) {
  // Packing stops after so many tries, or when they have listened on so many links in all.
  constexpr int64_t kMostTries = 24;
  constexpr int64_t kMostArcs = 1'000'000;
  constexpr int64_t kDense = 200;
  const auto latest = [&](bool in_turn) {
    return Mirrored(
        ScheduleWithoutChannels(graph, roots, links, Direction::kFromTerminals, in_turn));
  };
  const std::vector<Activation> relaxed = latest(true);
  const int fewest = LastRound(relaxed);
  std::vector<Activation> best = ScheduleEarly(SequenceOf(relaxed), conflicts);
  const auto offer = [&](std::vector<Activation> plan) {
    if (LastRound(plan) <= LastRound(best)) best = std::move(plan);
  };
  int64_t arcs = 1;
  for (const Activation& one : best)
    arcs += 20 + std::ssize(conflicts.arcs(one.source)) + std::ssize(conflicts.arcs(one.target));
  // In a dense network one schedule takes as long as all the rest of a first plan.
  if (LastRound(best) == fewest || (arcs > kMostArcs / 3 && arcs > kDense * std::ssize(links)))
    return best;
  offer(ScheduleEarly(SequenceOf(latest(false)), conflicts));

  Random random(links.size());
  // Any order within a round is as good, and each packs differently.
  const auto shuffled = [&](const std::vector<Activation>& plan) {
    std::vector<Transfer> sequence = SequenceOf(plan);
    random.Shuffle(sequence);
    std::stable_sort(sequence.begin(), sequence.end(),
                     [](const Transfer& a, const Transfer& b) { return a.stage < b.stage; });
    return sequence;
  };
  for (int64_t tries = std::min(kMostTries, kMostArcs / arcs);
       tries > 0 && LastRound(best) > fewest; --tries)
    offer(ScheduleEarly(shuffled(ScheduleLate(shuffled(best), conflicts)), conflicts));
  return best;
}

}  // namespace

std::vector<Activation> ScheduleForest(const Graph& graph, std::span<const NodeId> roots,
                                       std::span<const LinkId> links, Direction direction,
                                       const Conflicts& conflicts) {
  if (conflicts.channels() == 0)
    return ScheduleWithoutChannels(graph, roots, links, direction, conflicts.any());
  std::vector<Activation> plan = GatherOnChannels(graph, roots, links, conflicts);
  if (direction == Direction::kToTerminals) return plan;
  return ScheduleEarly(SequenceOf(Mirrored(plan)), conflicts);
}

std::vector<LinkId> LinksLeadingTo(const Graph& graph, std::span<const NodeId> roots,
                                   std::span<const LinkId> links, std::vector<bool> needed) {
  std::vector<LinkId> kept;
  for (const Activation& up : ScheduleForest(graph, roots, links, Direction::kToTerminals, {})) {
    if (!needed[up.source]) continue;
    needed[up.target] = true;
    kept.push_back(up.link);
  }
  return kept;
}

}  // namespace fairplan
