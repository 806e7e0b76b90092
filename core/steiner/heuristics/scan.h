// The inner loop that both moves share: relaxing a node's arcs within a distance limit.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_SCAN_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_SCAN_H_

#include <algorithm>
#include <array>
#include <limits>
#include <span>

#include "fairplan/core/steiner/heuristics/search_state.h"

namespace fairplan::heuristics {

// Which way a search follows links: from parents to children, or from children to parents.
enum class Heading { kDown, kUp };

// One node's scan. Both ways through its arcs call `relax(arc, distance)` for those within the
// limit, which that may lower, and return how many arcs count as work.
struct NodeScan {
  static constexpr size_t kFewArcs = 8;

  // Which arcs lead somewhere new cannot be predicted, so they are first listed without branches.
  template <typename Relax>
  [[gnu::always_inline]] int OverFewArcs(Relax relax) const {
    struct Open {
      const Arc* arc;
      Cost further;
    };
    std::array<Open, kFewArcs> open;
    size_t count = 0;
    int scanned = 0;
    const Cost most = std::min(limit, std::numeric_limits<Cost>::max());
    for (const Arc& arc : arcs) {
      const Cost further = distance + noise(arc);
      const int within = distance + arc.cost <= most;
      const int nearer = further < state.paths.distance(arc.head);
      open[count] = {&arc, further};
      count += within & (nearer | int{state.tree.is_member(arc.head)});
      scanned += within | int{!state.order.by_cost};
    }
    for (const auto& [arc, further] : std::span(open).first(count)) {
      if (distance + arc->cost <= limit) relax(*arc, further);
    }
    return scanned;
  }

  template <typename Relax>
  [[gnu::always_inline]] int OverAnyArcs(Relax relax) const {
    const Graph& graph = state.tree.graph();
    const int degree = static_cast<int>(arcs.size());
    // At unit cost the first of many ties wins, so the scan starts somewhere else each time.
    int index = graph.unit_costs() ? state.random.Below(degree) : 0;
    int scanned = 0;
    for (; scanned < degree; ++scanned, index = index + 1 == degree ? 0 : index + 1) {
      const Arc& arc = arcs[index];
      if (distance + arc.cost <= limit && arc.cost != kInfiniteCost) {
        relax(arc, distance + noise(arc));
      } else if (state.order.by_cost && (!graph.directed() || IsFarBothWays(index))) {
        break;
      }
    }
    return scanned;
  }

  bool IsFarBothWays(int index) const {
    const Graph& graph = state.tree.graph();
    return distance + std::min(graph.arcs(node)[index].cost, graph.in_arcs(node)[index].cost) >
           limit;
  }

  SearchState& state;
  NodeId node;
  std::span<const Arc> arcs;
  Cost distance;
  const Noise& noise;
  const Cost& limit;
};

// Queues the neighbours outside the tree from which it may still be reached within `limit`, and
// calls `meet(arc, distance)` for those inside it, which may lower `limit`; it may leave out any
// that the search has already reached by as short a path. Passing a member that is not served yet
// is cheaper by what it would earn. `banned(arc)` hides an arc.
template <typename Banned, typename Meet>
void ScanWithin(SearchState& state, NodeId node, Heading heading, const Noise& noise,
                const Cost& limit, Banned banned, Meet meet) {
  const WorkingTree& tree = state.tree;
  const Graph& graph = tree.graph();
  const NodeScan scan{.state = state,
                      .node = node,
                      .arcs = heading == Heading::kDown ? graph.arcs(node) : graph.in_arcs(node),
                      .distance = state.paths.distance(node),
                      .noise = noise,
                      .limit = limit};
  const auto relax = [&](const Arc& arc, Cost further) __attribute__((always_inline)) {
    if (tree.contains(arc.head)) {
      if (!banned(arc)) meet(arc, further);
      return;
    }
    if (tree.is_member(arc.head)) further = std::max(scan.distance, further - tree.Gain(arc.head));
    if (further + state.order.least_cost > limit || banned(arc)) return;
    if (state.paths.Improve(node, arc, further)) {
      state.paths.Queue(arc.head);
      state.work.Count(1);
    }
  };
  const int scanned = scan.arcs.size() <= NodeScan::kFewArcs && !graph.unit_costs()
                          ? scan.OverFewArcs(relax)
                          : scan.OverAnyArcs(relax);
  state.work.Count(WorkLimit::kStepsPerNode + scanned / 2);
}

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_SCAN_H_
