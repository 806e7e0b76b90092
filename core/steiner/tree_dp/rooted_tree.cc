#include "fairplan/core/steiner/tree_dp/rooted_tree.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/base/disjoint_sets.h"
#include "fairplan/core/graph/arborescence.h"
#include "fairplan/core/graph/link_lists.h"

namespace fairplan {
namespace {

// Kruskal's algorithm.
std::vector<LinkId> LeastForestOf(const Graph& graph, std::vector<LinkId> links) {
  std::sort(links.begin(), links.end(), [&](LinkId a, LinkId b) {
    return std::pair(graph.link(a).cost, a) < std::pair(graph.link(b).cost, b);
  });
  DisjointSets parts(graph.node_count());
  std::vector<LinkId> forest;
  for (const LinkId id : links) {
    if (parts.Unite(graph.link(id).a, graph.link(id).b)) forest.push_back(id);
  }
  return forest;
}

}  // namespace

std::vector<LinkId> LinkTree::LinksAt(std::span<const int> positions) const {
  std::vector<LinkId> chosen;
  chosen.reserve(positions.size());
  for (const int position : positions) chosen.push_back(links[position]);
  return chosen;
}

LinkTree SpanningTree(const Problem& problem, std::vector<LinkId> links) {
  const Graph& graph = problem.graph();
  return RootForest(problem, graph.directed() ? LeastArborescence(graph, problem.root(), links)
                                              : LeastForestOf(graph, std::move(links)));
}

LinkTree RootForest(const Problem& problem, std::span<const LinkId> forest) {
  const Graph& graph = problem.graph();
  LinkLists lists;
  lists.Reset(graph.node_count(), forest.size());
  for (const LinkId id : forest) lists.Add(id, graph.link(id));

  LinkTree tree;
  tree.Reset(problem.root());
  for (int position = 0; position < tree.shape.size(); ++position) {
    lists.ForEachArc(tree.nodes[position], [&](const Arc& arc) {
      if (arc.link != tree.links[position]) tree.Add(position, arc, problem.groups_of(arc.head));
    });
  }
  return tree;
}

}  // namespace fairplan
