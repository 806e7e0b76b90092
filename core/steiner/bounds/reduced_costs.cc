#include "fairplan/core/steiner/bounds/reduced_costs.h"

#include <algorithm>
#include <utility>

namespace fairplan::bounds {
namespace {

using Distances = Dijkstra<Units, /*kKeepsPaths=*/false>;

// Exact up to `most`, along the arcs that `direction` picks.
Distances DistancesFrom(const Graph& graph, std::span<const Units> reduced_costs,
                        std::span<const NodeId> sources, Units most,
                        int (*direction)(NodeId, const Arc&), WorkLimit& work) {
  Distances paths;
  paths.Reset(graph.node_count());
  for (const NodeId source : sources) paths.AddSource(source);
  for (NodeId node; (node = paths.Pop(most)).valid() && work.Spend(std::ssize(graph.arcs(node)));) {
    paths.Scan(node, graph.arcs(node),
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

  next_link_ = LinkId(0);
  quotas_ = QuotaTracker(problem_);
  paid_for_.assign(problem_.group_count(), 0);
}

bool ReducedCostBall::Resume(WorkLimit& work) {
  while (!level_.empty() || !quotas_.satisfied()) {
    if (work.spent()) return false;
    if (level_.empty()) {
      level_.push_back(paths_.Pop());
      radius_ = paths_.distance(level_.back());
      work.Count(3);
    }
    const NodeId node = level_.back();
    level_.pop_back();
    quotas_.Add(node);
    for (const GroupId group : problem_.groups_of(node)) {
      if (radius_ == 0) paid_for_[group] = quotas_.served(group);
    }
    const std::span<const Arc> arcs = problem_.graph().arcs(node);
    for (const Arc& arc : arcs) {
      const Units next = radius_ + reduced_costs_[ArcOutOf(node, arc)];
      if (!paths_.Improve(node, arc, next)) continue;
      if (next == radius_) {
        level_.push_back(arc.head);
      } else {
        paths_.Queue(arc.head);
      }
    }
    work.Spend(std::ssize(arcs));
  }
  return true;
}

bool ReducedCostBall::CollectTightLinks(std::vector<LinkId>& links, WorkLimit& work) {
  const Graph& graph = problem_.graph();
  const auto is_on_path = [&](LinkId link, NodeId tail, NodeId head) {
    const Units far = paths_.distance(head);
    return far <= radius_ &&
           paths_.distance(tail) + reduced_costs_[ArcIndex(link, tail, head)] == far;
  };
  constexpr int kBlock = 1024;
  while (next_link_ < graph.link_count()) {
    if (work.spent()) return false;
    const LinkId end(std::min(graph.link_count(), next_link_ + kBlock));
    work.Spend(end - next_link_);
    for (LinkId id = std::exchange(next_link_, end); id < end; ++id) {
      const bool is_free = std::min(reduced_costs_[2 * id], reduced_costs_[2 * id + 1]) == 0;
      // In a ball of radius 0, all shortest paths are free.
      if (!is_free && radius_ == 0) continue;
      const Link& link = graph.link(id);
      if (link.vacant()) continue;
      if ((is_free || is_on_path(id, link.a, link.b) || is_on_path(id, link.b, link.a)) &&
          graph.is_usable(id))
        links.push_back(id);
    }
  }
  return true;
}

std::vector<Units> ReducedDistances(const Problem& problem, std::span<const Units> reduced_costs,
                                    WorkLimit& work) {
  WorkLimit whole;  // Half a search would overstate some distances.
  const Distances paths = DistancesFrom(problem.graph(), reduced_costs, {{problem.root()}},
                                        Distances::kUnreached, ArcOutOf, whole);
  work.Spend(whole.used());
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
  const Distances before = DistancesFrom(graph, reduced_costs, {&root, 1}, most, ArcOutOf, work);
  const Distances after =
      DistancesFrom(graph, reduced_costs, problem.members(), most, ArcInto, work);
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
