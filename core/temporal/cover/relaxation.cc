#include "fairplan/core/temporal/cover/relaxation.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "fairplan/core/graph/hops.h"
#include "fairplan/core/graph/squares.h"
#include "fairplan/core/steiner/heuristics/worker.h"
#include "fairplan/core/temporal/task/one_tree.h"

namespace fairplan::temporal {
namespace {

Graph WithoutDetours(const Task& task) {
  const Graph& graph = task.graph();
  if (!task.goal.max_rounds.has_value()) return graph;
  const int limit = std::min(*task.goal.max_rounds, graph.node_count());
  const std::vector<int> down = HopsFrom(graph, task.goal.terminals, limit);
  const std::vector<int> up = HopsTo(graph, task.WantedMembers(), limit);
  std::vector<Link> links(graph.link_count());
  bool pruned = false;
  for (LinkId id{0}; id < graph.link_count(); ++id) {
    if (!graph.is_usable(id)) continue;
    const Link& link = graph.link(id);
    const auto is_useful_below = [&](NodeId parent) {
      return link.CostFrom(parent) < kInfiniteCost && down[parent] + up[link.Other(parent)] < limit;
    };
    const bool useful = is_useful_below(link.a) || is_useful_below(link.b);
    if (useful) links[id] = link;
    pruned |= !useful;
  }
  return pruned ? Graph(graph.node_count(), links) : graph;
}

// If k terminals must all reach each other, that takes 2k-4 activations, with or without relays. It
// takes 2k-3 if k is below 4, or if they are the whole network and it has no square. This is the
// gossip problem, and the optimum of Minimum Labeling.
int64_t GossipActivations(const Task& task) {
  const Graph& graph = task.graph();
  if (task.goal.reach < std::ssize(task.goal.terminals)) return 0;
  const std::vector<bool> forced = task.RequiredMembers();
  const int64_t k = std::count_if(task.goal.terminals.begin(), task.goal.terminals.end(),
                                  [&](NodeId terminal) { return forced[terminal]; });
  int linked_nodes = 0;
  for (NodeId node{0}; node < graph.node_count(); ++node) {
    linked_nodes += static_cast<int>(!graph.arcs(node).empty());
  }
  const bool no_shortcut = k < 4 || (k == linked_nodes && FindSquares(graph, forced, 1).empty());
  return 2 * k - (no_shortcut ? 3 : 4);
}

// With a reach above 1 every served node, terminal or not, is an end of some activation.
Cost CountingBound(const Task& task) {
  int64_t activations = GossipActivations(task);
  for (const Amount quota : task.quotas())
    activations = std::max<int64_t>(activations, (quota + 1) / 2);
  if (activations <= 0) return 0;
  Cost cheapest = kInfiniteCost;
  for (NodeId node{0}; node < task.graph().node_count(); ++node) {
    for (const Arc& arc : task.graph().arcs(node)) cheapest = std::min(cheapest, arc.cost);
  }
  return cheapest * static_cast<Cost>(activations);
}

// A node that reaches `reach` terminals still reaches one when any `reach` - 1 are taken away.
// Those nearest to the members go. If the rest are too few, the tree must also touch some of those.
std::optional<Problem> ReduceToFewerTerminals(const Task& task) {
  const Graph& graph = task.graph();
  const std::vector<int> hops = HopsFrom(graph, task.WantedMembers(), graph.node_count());
  std::vector<NodeId> terminals = task.goal.terminals;
  std::erase_if(terminals, [&](NodeId node) { return hops[node] == kOutOfRange; });
  if (terminals.empty()) return std::nullopt;
  std::stable_sort(terminals.begin(), terminals.end(),
                   [&](NodeId a, NodeId b) { return hops[a] < hops[b]; });
  std::vector<NodeId> gone(terminals.begin(), terminals.begin() + task.goal.reach - 1);
  std::vector<NodeId> roots(terminals.begin() + task.goal.reach - 1, terminals.end());
  std::sort(gone.begin(), gone.end());
  std::sort(roots.begin(), roots.end());
  Task relaxed = task;
  if (const auto touched = task.goal.reach - std::ssize(roots); touched > 0) {
    relaxed.groups.push_back({std::move(gone), touched});
  }
  return ReduceToTree(relaxed, graph, roots);
}

}  // namespace

absl::StatusOr<Solution> SolveWithoutRounds(const Task& task, const SolveContext& context) {
  const std::optional<Problem> problem =
      ReduceToTree(task, WithoutDetours(task), task.goal.terminals);
  return problem.has_value() ? context.SolveTree(*problem) : Solution();
}

std::vector<Activation> GreedyTree(const Task& task, const SolveContext& context) {
  const std::optional<Problem> problem = ReduceToTree(task);
  if (!problem.has_value()) return {};
  const std::optional<Candidate> tree =
      heuristics::FirstTree(*problem, {}, WorkLimit(context.control(), context.end()));
  if (!tree.has_value()) return {};
  return DraftOfTree(task.WithoutChannels(), {.links = tree->links}).activations;
}

Cost BoundOf(const Task& task, const SolveContext& context) {
  const auto bound_of = [](const absl::StatusOr<Solution>& solution) {
    return solution.ok() ? solution->lower_bound : 0;
  };
  const SolveContext optional = context.Optional();
  const bool in_time = optional.control().Check().ok();
  if (task.goal.reach == 1) return in_time ? bound_of(SolveWithoutRounds(task, optional)) : 0;
  const std::optional<Problem> problem = in_time ? ReduceToFewerTerminals(task) : std::nullopt;
  return std::max(CountingBound(task),
                  problem.has_value() ? bound_of(optional.SolveTree(*problem)) : 0);
}

}  // namespace fairplan::temporal
