#include "fairplan/core/steiner/bounds/flows/commodities.h"

#include <algorithm>
#include <functional>

#include "fairplan/core/graph/dijkstra.h"

namespace fairplan::bounds {
namespace {

int FewestMembers(const Problem& problem, GroupId group) {
  std::vector<Amount> amounts;
  for (size_t i = 0; i < problem.members(group).size(); ++i)
    amounts.push_back(problem.amount(group, i));
  std::sort(amounts.begin(), amounts.end(), std::greater());
  int count = 0;
  for (Amount lack = problem.quota(group); lack > 0;) lack -= amounts[count++];
  return count;
}

// By node: its place in a depth-first walk of the shortest paths from the root.
std::vector<int> PlacesInWalk(const Problem& problem) {
  const Graph& graph = problem.graph();
  Dijkstra<> paths;
  paths.Reset(graph.node_count());
  paths.AddSource(problem.root());
  for (NodeId node; (node = paths.Pop()).valid();) paths.Scan(node, graph.arcs(node));
  std::vector<int> places(graph.node_count());
  std::vector<NodeId> stack = {problem.root()};
  for (int place = 0; !stack.empty(); ++place) {
    const NodeId node = stack.back();
    stack.pop_back();
    places[node] = place;
    for (const Arc& arc : graph.arcs(node)) {
      if (paths.seen(arc.head) && paths.from(arc.head) == node && &paths.arc_to(arc.head) == &arc)
        stack.push_back(arc.head);
    }
  }
  return places;
}

}  // namespace

std::vector<GroupCommodities> ListCommodities(const Problem& problem, int cell_commodities) {
  std::vector<GroupCommodities> groups;
  for (GroupId group{0}; group < problem.group_count(); ++group) {
    const std::span<const NodeId> members = problem.members(group);
    const int ranks = FewestMembers(problem, group);
    // Cells add nothing where a member can have only one rank.
    const bool has_cells = ranks > 1 && ranks < std::ssize(members);
    groups.push_back({.members = {members.begin(), members.end()},
                      .ranks = ranks,
                      .first = groups.empty() ? 0 : groups.back().end(),
                      .cell_commodities = has_cells ? cell_commodities : 0});
  }
  return groups;
}

void OrderMembers(const Problem& problem, std::vector<GroupCommodities>& groups) {
  const std::vector<int> places = PlacesInWalk(problem);
  for (GroupCommodities& group : groups)
    std::ranges::stable_sort(group.members, {}, [&](NodeId member) { return places[member]; });
}

std::vector<NodeId> BordersOfCells(const Graph& graph, const GroupCommodities& group,
                                   int commodity) {
  constexpr int kUnseen = -1;
  constexpr int kBorder = -2;
  std::vector<int> cells(graph.node_count(), kUnseen);
  std::vector<NodeId> queue;
  for (int position = 0; position < std::ssize(group.members); ++position) {
    if (group.cell_commodity(position) != commodity) continue;
    cells[group.members[position]] = position;
    queue.push_back(group.members[position]);
  }
  // The cells grow by hops, and a node that two of them reach is on the border.
  std::vector<NodeId> borders;
  for (size_t next = 0; next < queue.size(); ++next) {
    const int own = cells[queue[next]];
    if (own == kBorder) continue;
    for (const Arc& arc : graph.arcs(queue[next])) {
      int& cell = cells[arc.head];
      if (cell == kUnseen) {
        cell = own;
        queue.push_back(arc.head);
      } else if (cell != own && cell != kBorder) {
        cell = kBorder;
        borders.push_back(arc.head);
      }
    }
  }
  return borders;
}

}  // namespace fairplan::bounds
