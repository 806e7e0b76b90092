#include "fairplan/core/steiner/bounds/likely_links.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/base/sort_unique.h"
#include "fairplan/core/graph/dijkstra.h"
#include "fairplan/core/steiner/bounds/parameters.h"
#include "fairplan/core/steiner/bounds/reduced_costs.h"
#include "fairplan/core/steiner/problem/quota_tracker.h"

namespace fairplan::bounds {
namespace {

using Detours = Dijkstra<Units, /*kKeepsPaths=*/false>;

// A member's own detour is how much farther from the root it is than its groups need to go.
Detours StartAtMembers(const Problem& problem, std::span<const Units> distances) {
  std::vector<std::pair<Units, NodeId>> members;
  for (const NodeId member : problem.members()) members.emplace_back(distances[member], member);
  std::sort(members.begin(), members.end());
  QuotaTracker quotas(problem);
  std::vector<Units> radii(problem.group_count());
  Detours detours;
  detours.Reset(problem.graph().node_count());
  for (const auto& [distance, member] : members) {
    Units radius = 0;
    for (const GroupId group : problem.groups_of(member)) {
      if (quotas.is_short(group)) radii[group] = distance;
      radius = std::max(radius, radii[group]);
    }
    quotas.Add(member);
    detours.AddSource(member, distance - radius);
  }
  return detours;
}

}  // namespace

std::vector<LinkId> LikelyLinks(const Problem& problem, std::span<const Units> reduced_costs,
                                size_t tree_links, Units gap, double breadth, WorkLimit& work) {
  const Graph& graph = problem.graph();
  const std::vector<Units> distances = ReducedDistances(problem, reduced_costs, work);
  if (distances.empty()) return {};
  const auto size = static_cast<double>(tree_links + 1);
  const auto wanted = static_cast<size_t>(breadth * size);
  const auto room =
      static_cast<Units>(kAscent.likely_room * breadth * static_cast<double>(gap) / size);
  Detours detours = StartAtMembers(problem, distances);
  std::vector<std::pair<Units, LinkId>> offers;
  Units most = Detours::kUnreached;
  size_t passed = 0;
  for (NodeId node; (node = detours.Pop(most)).valid();) {
    if (node == problem.root()) continue;
    // Each node has an arc with just its own detour, so no more nodes are needed than arcs.
    if (++passed == wanted) most = std::max(detours.distance(node), room);
    if (!work.Spend(std::ssize(graph.arcs(node)))) return {};
    detours.Scan(node, graph.in_arcs(node), [&](const Arc& arc) {
      if (arc.cost == kInfiniteCost || distances[arc.head] == Detours::kUnreached)
        return Detours::kUnreached;
      const Units extra = distances[arc.head] + reduced_costs[ArcInto(node, arc)] - distances[node];
      offers.emplace_back(detours.distance(node) + extra, arc.link);
      return extra;
    });
  }
  if (offers.size() > wanted) {
    const auto last = offers.begin() + static_cast<ptrdiff_t>(wanted);
    std::nth_element(offers.begin(), last, offers.end());
    most = std::max(last->first, room);
  }
  std::vector<LinkId> links;
  for (const auto& [detour, link] : offers) {
    if (detour <= most) links.push_back(link);
  }
  SortUnique(links);
  return links;
}

}  // namespace fairplan::bounds
