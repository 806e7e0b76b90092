#include "fairplan/core/steiner/repair/repairer.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

#include "fairplan/core/steiner/heuristics/growth.h"
#include "fairplan/core/steiner/heuristics/working_tree.h"

namespace fairplan::heuristics {

namespace {

struct RepairParameters {
  // The way around a failure is usually short and starts beside it. So for the first few breaks a
  // search from this many nodes near the break comes before one from the whole orphan.
  size_t few_breaks = 64;
  int nearby_sources = 256;
  // How often an orphan that fits nowhere gives up only its top.
  int most_splits = 64;
  // So many lost members are replaced by spares, unless their distance has grown by this factor.
  int most_spares = 8;
  double spare_stretch = 1.25;
  // Where there are so many members, a lost one is replaced from this many nodes of the tree.
  int members_to_sample = 1000;
  int sources_per_member = 64;
  // The sites to improve are found within so many arcs, and so many more for each changed node.
  int site_arcs = 256;
  int site_arcs_per_node = 32;
  // The annealer's work, likewise, for at most `most_nodes` changed nodes.
  AnnealingSchedule schedule = {.hot = 0.02, .cold = 0.005};
  int steps = 16'000;
  int steps_per_node = 1000;
  int most_nodes = 1000;
  // Where members are far apart one move can take longer than that. It is cut off at this multiple.
  int most_overrun = 2;
  // Annealing saves the cost of a few paths, which matters less the more members a tree serves. So
  // beyond this many the work falls in proportion, down to the given share.
  double few_members = 128;
  double least_share = 0.2;
};
constexpr RepairParameters kRepair;

}  // namespace

Repairer::Repairer(const Problem& problem) : state_(problem) {
  state_.visited = &visited_;
  // Memory is claimed now, so that the first repair is as quick as the others.
  state_.ResetPaths();
  state_.ResetMarks();
}

Candidate Repairer::Repair(const Problem& problem, std::span<const LinkId> links,
                           std::span<const NodeId> breaks, std::span<const Spare> spares,
                           WorkLimit work, uint64_t seed) {
  WorkingTree& tree = state_.tree;
  state_.random = Random(seed);
  state_.ResetPaths();
  state_.work = std::move(work);
  visited_.Reset(problem.graph().node_count());
  state_.order = ArcOrder::Of(problem.graph());
  tree.Rebind(problem);
  std::vector<NodeId> tops = tree.Load(links);
  tree.penalty().SetAllPrices(MarginalCost(tree));
  Reconnect(std::move(tops), breaks);

  const auto kept = std::ssize(tree.nodes());
  for (int left = kRepair.most_spares; left > 0 && JoinNearest(spares);) --left;
  if (!Replenish()) return {};
  added_.assign(tree.nodes().begin() + kept, tree.nodes().end());
  TrimToQuotas(state_);
  state_.ResetPaths();  // Counts the last search's nodes.
  return tree.Snapshot();
}

// Searches from the members that the tree has lost, and from the nearest that it never had.
bool Repairer::JoinNearest(std::span<const Spare> spares) {
  WorkingTree& tree = state_.tree;
  if (tree.quotas().satisfied()) return false;
  Dijkstra<>& paths = state_.paths;
  state_.ResetPaths();
  Cost limit = 0;
  for (const auto& [member, distance] : spares) {
    if (member >= tree.graph().node_count() || tree.contains(member) ||
        !tree.quotas().Needs(member))
      continue;
    paths.AddSource(member);
    limit = kRepair.spare_stretch * distance;
    if (limit > 0) break;
  }
  for (NodeId node; (node = paths.Pop(limit)).valid();) {
    if (tree.contains(node)) {
      state_.HangPathBelow(node);
      tree.Commit();
      return true;
    }
    const std::span<const Arc> arcs = tree.graph().in_arcs(node);
    if (!state_.work.Spend(WorkLimit::kStepsPerNode + std::ssize(arcs))) break;
    paths.Scan(node, arcs);
  }
  return false;
}

// A few members are found nearly as cheaply beside a sample of a large tree as beside all of it.
bool Repairer::Replenish() {
  const WorkingTree& tree = state_.tree;
  double lacking = 0;
  for (GroupId group{0}; group < tree.problem().group_count(); ++group) {
    const auto lack = static_cast<double>(tree.quotas().lack(group));
    if (lack > 0) lacking += std::ceil(lack / tree.problem().typical(group));
  }
  const auto size = static_cast<double>(tree.nodes().size());
  const double wanted = lacking * kRepair.sources_per_member;
  if (lacking == 0 || 2 * wanted > size ||
      std::ssize(tree.problem().members()) < kRepair.members_to_sample) {
    return GrowToQuotas(state_);
  }
  std::vector<NodeId> sample = {tree.root()};
  while (std::ssize(sample) < wanted) sample.push_back(state_.random.Pick(tree.nodes()));
  return GrowToQuotasFrom(state_, sample);
}

void Repairer::Reconnect(std::vector<NodeId> tops, std::span<const NodeId> breaks) {
  WorkingTree& tree = state_.tree;
  if (tops.empty()) return;

  const Cost short_way = TypicalPathCost(tree);
  for (const NodeId node : breaks.first(std::min(breaks.size(), kRepair.few_breaks))) {
    if (!tree.contains(node)) continue;
    NodeId top = node;
    Cost flips = 0;
    for (; tree.parent(top).valid(); top = tree.parent(top)) flips += tree.FlipCost(top);
    if (top == tree.root() || flips == kInfiniteCost) continue;
    tree.Evert(node);
    tops.push_back(node);
    reconnector_.Settle({.top = node,
                         .anchor = tree.root(),
                         .sources = kRepair.nearby_sources,
                         .limit = short_way});
  }
  // One-way links can keep an orphan from hanging anywhere, although its branches could.
  int splits = tree.graph().directed() ? kRepair.most_splits : 0;
  for (size_t i = 0; i < tops.size(); ++i) {
    const NodeId top = tops[i];
    if (!tree.is_orphan_top(top) ||
        reconnector_.Settle({.top = top, .anchor = tree.root(), .sources = INT_MAX}))
      continue;
    if (splits-- > 0) {
      while (!tree.is_leaf(top)) tree.Detach(tops.emplace_back(tree.first_child(top)));
    }
    tree.RemoveOrphan(top);
  }
  tree.Commit();
}

Candidate Repairer::Improve(std::span<const NodeId> changed, WorkLimit work) {
  state_.work = std::move(work);
  std::vector<NodeId> centres(changed.begin(), changed.end());
  centres.insert(centres.end(), added_.begin(), added_.end());
  const std::vector<NodeId> sites = SitesNear(centres);
  const WorkingTree& tree = state_.tree;
  const auto served = std::count_if(tree.nodes().begin(), tree.nodes().end(),
                                    [&](NodeId node) { return tree.is_member(node); });
  const double share =
      std::clamp(kRepair.few_members / static_cast<double>(served + 1), kRepair.least_share, 1.0);
  const auto steps = static_cast<int64_t>(
      share * (kRepair.steps +
               kRepair.steps_per_node * std::min<double>(changed.size(), kRepair.most_nodes)));
  state_.work = state_.work.Part(kRepair.most_overrun * steps);
  Candidate best =
      sites.empty() ? tree.Snapshot() : annealer_.Run(kRepair.schedule, steps, 0, sites);
  state_.ResetPaths();  // Counts the last search's nodes.
  return best;
}

// The nodes themselves, and the members and nodes of the tree among the nearest others.
std::vector<NodeId> Repairer::SitesNear(std::span<const NodeId> nodes) {
  const WorkingTree& tree = state_.tree;
  Dijkstra<>& paths = state_.paths;
  state_.ResetPaths();
  for (const NodeId node : nodes) {
    if (!tree.graph().arcs(node).empty()) paths.AddSource(node);
  }
  std::vector<NodeId> sites;
  int64_t arcs_left = kRepair.site_arcs + kRepair.site_arcs_per_node * std::ssize(nodes);
  for (NodeId node = paths.Pop(); node.valid(); node = paths.Pop()) {
    const bool centre = !paths.from(node).valid();
    if (centre || tree.contains(node) || tree.is_member(node)) sites.push_back(node);
    if (arcs_left <= 0) continue;
    paths.Scan(node, tree.graph().arcs(node));
    arcs_left -= std::ssize(tree.graph().arcs(node));
  }
  return sites;
}

}  // namespace fairplan::heuristics
