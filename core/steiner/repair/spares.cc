#include "fairplan/core/steiner/repair/spares.h"

#include <algorithm>

#include "fairplan/core/model/work_limit.h"

namespace fairplan::heuristics {
namespace {

struct SpareParameters {
  int per_group = 6;
  // A search of so many steps is quick enough for a repair.
  int64_t quick_steps = 20'000;
};
constexpr SpareParameters kSpares;

}  // namespace

std::vector<Spare> FindSpares(const Problem& problem, std::span<const LinkId> tree,
                              Dijkstra<>& paths) {
  const Graph& graph = problem.graph();
  paths.Reset(graph.node_count());
  for (const LinkId id : tree) {
    paths.AddSource(graph.link(id).a);
    paths.AddSource(graph.link(id).b);
  }
  std::vector<int> wanted;
  int all_wanted = 0;
  for (GroupId group{0}; group < problem.group_count(); ++group) {
    const auto unserved = std::ranges::count_if(problem.members(group),
                                                [&](NodeId node) { return !paths.seen(node); });
    all_wanted += wanted.emplace_back(std::min<int>(kSpares.per_group, unserved));
  }

  std::vector<Spare> spares;
  for (const NodeId member : problem.members()) {
    if (paths.seen(member)) spares.push_back({member, 0});
  }
  int64_t steps = 0;
  for (NodeId node; all_wanted > 0 && (node = paths.Pop()).valid();) {
    const int wanted_before = all_wanted;
    for (const GroupId group : problem.groups_of(node)) {
      if (paths.from(node).valid() && wanted[group]-- > 0) --all_wanted;
    }
    if (all_wanted < wanted_before) spares.push_back({node, paths.distance(node)});
    paths.Scan(node, graph.arcs(node));
    steps += WorkLimit::kStepsPerNode + std::ssize(graph.arcs(node));
  }
  paths.Reset(graph.node_count());  // Now, since it takes time in the size of this search.
  if (steps <= kSpares.quick_steps) return {};
  return spares;
}

}  // namespace fairplan::heuristics
