#include "fairplan/core/steiner/heuristics/growth.h"

#include "fairplan/core/graph/tree_growth.h"
#include "fairplan/core/steiner/heuristics/parameters.h"
#include "fairplan/core/steiner/heuristics/working_tree.h"
#include "fairplan/core/steiner/tree_dp/pruning.h"

namespace fairplan::heuristics {
namespace {

template <typename Length, typename Wanted, typename Finished>
bool GrowUntil(SearchState& state, std::span<const NodeId> sources, Length length, Wanted wanted,
               Finished finished) {
  WorkingTree& tree = state.tree;
  const auto join = [&](std::span<const NodeId> path) {
    state.AddPathTo(path.front());
    tree.Commit();
  };
  if (finished()) return true;
  state.ResetPaths();
  return GrowTree(
      tree.graph(), sources, state.paths, state.work, length,
      [&](NodeId node) { return tree.is_member(node) && !tree.contains(node) && wanted(node); },
      join, finished);
}

}  // namespace

bool GrowToQuotas(SearchState& state, Noise noise) {
  return GrowToQuotasFrom(state, state.tree.nodes(), noise);
}

bool GrowToQuotasFrom(SearchState& state, std::span<const NodeId> sources, Noise noise) {
  const QuotaTracker& quotas = state.tree.quotas();
  return GrowUntil(
      state, sources, noise, [&](NodeId node) { return quotas.Needs(node); },
      [&] { return quotas.satisfied(); });
}

bool GrowTo(SearchState& state, NodeId member, Noise noise) {
  return GrowUntil(
      state, state.tree.nodes(), noise, [&](NodeId node) { return node == member; },
      [&] { return state.tree.contains(member); });
}

bool GrowToAllMembers(SearchState& state, const Guide& guide) {
  const auto length = [&](const Arc& arc) {
    const bool favoured = guide.favoured != nullptr && (*guide.favoured)[arc.link];
    return guide.noise(arc) * (favoured ? kStart.discount : 1);
  };
  std::span<const NodeId> waiting = state.tree.problem().members();
  const auto finished = [&] {
    while (!waiting.empty() && state.tree.contains(waiting.front())) waiting = waiting.subspan(1);
    return waiting.empty();
  };
  return GrowUntil(
      state, state.tree.nodes(), length, [](NodeId) { return true; }, finished);
}

void TrimToQuotas(SearchState& state) {
  WorkingTree& tree = state.tree;
  const auto saving = [&](NodeId node) -> Cost {
    if (!tree.is_leaf(node) || node == tree.root() || !tree.quotas().CanSpare(node)) return -1;
    return tree.is_member(node) ? KeyPathAbove(tree, node).cost : kInfiniteCost;
  };
  state.work.Count(std::ssize(tree.nodes()));
  PruneLeaves(tree.nodes(), saving, [&](NodeId leaf) { return tree.RemoveLeaf(leaf); });
  tree.Commit();
}

}  // namespace fairplan::heuristics
