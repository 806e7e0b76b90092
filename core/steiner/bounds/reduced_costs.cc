#include "fairplan/core/steiner/bounds/reduced_costs.h"

#include <algorithm>
#include <utility>

namespace fairplan::bounds {
namespace {

using Distances = Dijkstra<Units, /*kKeepsPaths=*/false>;

// Many reduced costs are 0. The nodes that those lead to wait in `level`, which is quicker than the
// heap.
template <typename Length>
void ScanWithLevel(Distances& paths, NodeId node, std::span<const Arc> arcs,
                   std::vector<NodeId>& level, Length length) {
  const Units own = paths.distance(node);
  for (const Arc& arc : arcs) {
    const Units next = own + length(arc);
    if (!paths.Improve(node, arc, next)) continue;
    if (next == own) {
      level.push_back(arc.head);
    } else {
      paths.Queue(arc.head);
    }
  }
}

NodeId NextOf(std::vector<NodeId>& level, Distances& paths, Units most = Distances::kUnreached) {
  if (level.empty()) return paths.Pop(most);
  const NodeId node = level.back();
  level.pop_back();
  return node;
}

// Exact up to `most`, along the arcs that `direction` picks.
template <int (*direction)(NodeId, const Arc&)>
Distances DistancesFrom(const Graph& graph, std::span<const Units> reduced_costs,
                        std::span<const NodeId> sources, Units most, WorkLimit& work) {
  Distances paths;
  paths.Reset(graph.node_count());
  for (const NodeId source : sources) paths.AddSource(source);
  std::vector<NodeId> level;
  for (NodeId node;
       (node = NextOf(level, paths, most)).valid() && work.Spend(std::ssize(graph.arcs(node)));) {
    ScanWithLevel(paths, node, graph.arcs(node), level,
                  [&](const Arc& arc) { return reduced_costs[direction(node, arc)]; });
  }
  return paths;
}

}  // namespace

void ReducedCostBall::Start(std::span<const Units> reduced_costs) {
  reduced_costs_ = reduced_costs;
  paths_.Reset(problem_.graph().node_count());
  paths_.MarkSource(problem_.root());
  radius_ = 0;
  level_ = {problem_.root()};
  quotas_ = QuotaTracker(problem_);
  paid_for_.assign(problem_.group_count(), 0);
}

bool ReducedCostBall::Resume(WorkLimit& work) {
  while (!level_.empty() || !quotas_.satisfied()) {
    if (work.spent()) return false;
    if (level_.empty()) work.Count(3);
    const NodeId node = NextOf(level_, paths_);
    radius_ = paths_.distance(node);
    quotas_.Add(node);
    for (const GroupId group : problem_.groups_of(node)) {
      if (radius_ == 0) paid_for_[group] = quotas_.served(group);
    }
    const std::span<const Arc> arcs = problem_.graph().arcs(node);
    ScanWithLevel(paths_, node, arcs, level_,
                  [&](const Arc& arc) { return reduced_costs_[ArcOutOf(node, arc)]; });
    work.Spend(std::ssize(arcs));
  }
  return true;
}

std::vector<Units> ReducedDistances(const Problem& problem, std::span<const Units> reduced_costs,
                                    WorkLimit& work) {
  const Distances paths = DistancesFrom<ArcOutOf>(problem.graph(), reduced_costs,
                                                  {{problem.root()}}, Distances::kUnreached, work);
  if (work.interrupted()) return {};
  std::vector<Units> distances;
  for (NodeId node{0}; node < problem.graph().node_count(); ++node)
    distances.push_back(paths.distance(node));
  return distances;
}

std::vector<bool> ArcsWithinReducedCost(const Problem& problem,
                                        std::span<const Units> reduced_costs, Units most,
                                        WorkLimit& work) {
  const Graph& graph = problem.graph();
  const NodeId root = problem.root();
  const Distances before = DistancesFrom<ArcOutOf>(graph, reduced_costs, {&root, 1}, most, work);
  const Distances after =
      DistancesFrom<ArcInto>(graph, reduced_costs, problem.members(), most, work);
  std::vector<bool> within(reduced_costs.size());
  for (NodeId node{0}; node < graph.node_count(); ++node) {
    if (before.distance(node) > most) continue;
    for (const Arc& arc : graph.arcs(node)) {
      const int index = ArcOutOf(node, arc);
      within[index] =
          arc.head != root && arc.cost < kInfiniteCost &&
          before.distance(node) + reduced_costs[index] + after.distance(arc.head) <= most;
    }
  }
  return within;
}

std::vector<bool> LinksWithArcs(const std::vector<bool>& arcs) {
  std::vector<bool> links(arcs.size() / 2);
  for (size_t link = 0; link < links.size(); ++link)
    links[link] = arcs[2 * link] || arcs[2 * link + 1];
  return links;
}

}  // namespace fairplan::bounds
