#include "fairplan/core/steiner/repair/standing_tree.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "fairplan/core/base/sort_unique.h"
#include "fairplan/core/base/status_macros.h"
#include "fairplan/core/model/goal.h"
#include "fairplan/core/steiner/heuristics/search.h"
#include "fairplan/core/steiner/heuristics/worker.h"
#include "fairplan/core/steiner/problem/repair_policy.h"

namespace fairplan::heuristics {
namespace {

// Where a change matters to a tree.
struct ChangedNodes {
  std::vector<LinkId> intact;  // Its links that work, and cost about what they did.
  std::vector<NodeId> breaks;  // The ends of its other links.
  std::vector<NodeId> all;     // Also where a link's cost changed, or a link or member is new.
  bool only_breaks = false;
};

// The local search would look for a way round such a link as far as the link now costs.
bool HasSoared(const Link& before, const Link& after) {
  if (std::minmax(before.a, before.b) != std::minmax(after.a, after.b)) return true;
  return std::ranges::any_of(std::array{after.a, after.b}, [&](NodeId tail) {
    return after.CostFrom(tail) > kRepairPolicy.breaking_rise * before.CostFrom(tail);
  });
}

ChangedNodes NodesChanged(const Problem& before, const Problem& after,
                          std::span<const LinkId> tree) {
  ChangedNodes nodes;
  const auto add_ends = [&](const Link& link, std::vector<NodeId>& list) {
    for (const NodeId end : {link.a, link.b}) {
      if (end < after.graph().node_count()) list.push_back(end);
    }
  };
  const std::vector<LinkId> changed = after.graph().LinksChangedSince(before.graph());
  std::vector<LinkId> soared;
  for (const LinkId link : tree) {
    const bool has_changed =
        std::binary_search(changed.begin(), changed.end(), link) && before.graph().is_usable(link);
    if (has_changed && !after.graph().is_usable(link)) {
      add_ends(before.graph().link(link), nodes.breaks);
    } else if (has_changed && HasSoared(before.graph().link(link), after.graph().link(link))) {
      soared.push_back(link);
    } else {
      nodes.intact.push_back(link);
    }
  }
  // If much of the tree has become dearer, then most likely the other links have too.
  if (soared.size() > 1 + tree.size() / 4) {
    nodes.intact.insert(nodes.intact.end(), soared.begin(), soared.end());
    soared.clear();
  }
  for (const LinkId link : soared) add_ends(before.graph().link(link), nodes.breaks);
  nodes.all = nodes.breaks;
  for (const LinkId link : changed) {
    if (after.graph().is_usable(link)) add_ends(after.graph().link(link), nodes.all);
  }
  std::set_difference(after.members().begin(), after.members().end(), before.members().begin(),
                      before.members().end(), std::back_inserter(nodes.all));
  nodes.only_breaks = !nodes.breaks.empty() && nodes.all.size() == nodes.breaks.size();
  SortUnique(nodes.all);
  return nodes;
}

}  // namespace

void StandingTree::Resume(const Problem& problem, std::span<const LinkId> links, Cost lower_bound) {
  Adopt(links);
  last_ = WithRelaxedQuotas(problem);
  full_search_.emplace(*last_, links, lower_bound);
  unsearched_.clear();
  cost_after_search_ = full_search_->cost();
  spares_.clear();
  search_is_due_ = has_drifted_ = false;
  is_doubted_ = lower_bound < (1 - kRepairPolicy.trusted_gap) * full_search_->cost();
}

absl::StatusOr<Solution> StandingTree::Repair(const Problem& problem, RepairScratch& scratch,
                                              Control& control) {
  const PhaseTimer timer(control, "repair");
  Problem relaxed = WithRelaxedQuotas(problem);
  const FullSearch::Drift drift = full_search_.has_value()
                                      ? full_search_->DriftTo(relaxed, scratch.detours)
                                      : FullSearch::Drift();
  Repairer& repairer = scratch.Prepare(relaxed);
  FAIRPLAN_ASSIGN_OR_RETURN(Candidate tree,
                            RepairLocally(relaxed, drift.relief, repairer, control));
  Solution solution{.stats = {.incremental = true, .recomputed_nodes = repairer.searched_nodes()}};
  // The rule on drift is about the optimum, and says nothing of what another strategy would find.
  search_is_due_ |= strategy_ != nullptr || is_doubted_ || !full_search_.has_value();
  if (full_search_.has_value()) {
    const bool has_drifted = kRepairPolicy.HasRisen(tree.cost, full_search_->cost()) ||
                             drift.relief > kRepairPolicy.tolerable_fall * tree.cost;
    if (has_drifted && Reconsider(relaxed, tree, control))
      solution.stats.recomputed_nodes = relaxed.graph().node_count();
    solution.lower_bound = std::clamp(full_search_->lower_bound() - drift.relief, 0.0, tree.cost);
    has_drifted_ |= has_drifted;
    search_is_due_ |= drift.relief > kRepairPolicy.urgent_fall * tree.cost ||
                      drift.changed_links > kRepairPolicy.few_links + std::ssize(tree.links);
  }
  solution.links = tree.links;
  links_ = std::move(tree.links);
  last_ = std::move(relaxed);
  return solution;
}

absl::StatusOr<Solution> StandingTree::Improve(const Problem& problem, RepairScratch& scratch,
                                               Control& control) {
  if (links_.empty()) return Search(problem, /*may_keep=*/false, scratch, control);
  FAIRPLAN_RETURN_IF_ERROR(Repair(problem, scratch, control).status());
  return Search(problem, /*may_keep=*/true, scratch, control);
}

absl::StatusOr<Solution> StandingTree::Update(const Problem& problem, RepairScratch& scratch,
                                              Control& control) {
  // Whoever waits for another strategy's search anyway gets that strategy's own tree.
  if (links_.empty() || strategy_ != nullptr) {
    return Search(problem, /*may_keep=*/false, scratch, control);
  }
  absl::StatusOr<Solution> repaired = Repair(problem, scratch, control);
  if (!repaired.ok() || !search_is_due_) return repaired;
  return Search(problem, /*may_keep=*/true, scratch, control);
}

size_t StandingTree::memory_bytes(const Graph& latest) const {
  size_t bytes = sizeof(LinkId) * links_.capacity() + sizeof(NodeId) * unsearched_.capacity() +
                 sizeof(Spare) * spares_.capacity();
  if (last_.has_value()) bytes += last_->graph().BytesApartFrom(latest) + last_->SharedBytes();
  if (full_search_.has_value()) bytes += full_search_->memory_bytes(latest);
  return bytes;
}

absl::StatusOr<Solution> StandingTree::Search(const Problem& problem, bool may_keep,
                                              RepairScratch& scratch, Control& control) {
  const std::span<const LinkId> start = may_keep ? std::span(links_) : std::span<LinkId>();
  FAIRPLAN_ASSIGN_OR_RETURN(Solution solution, strategy_ != nullptr
                                                   ? strategy_(problem, options_, control)
                                                   : SearchTree(problem, options_, control, start));
  const RepairPolicy policy = is_exact_ ? RepairPolicy{.gain_of_woken = 0} : kRepairPolicy;
  if (may_keep && !policy.IsRealGain(problem.graph(), {links_, problem.CostOf(links_)},
                                     {solution.links, problem.CostOf(solution.links)})) {
    solution.links = links_;
    solution.stats.proved_factor = 0;  // It was proved for the other tree.
  }
  Resume(problem, solution.links, solution.lower_bound);
  is_doubted_ = false;
  // All that takes a pass over the graph is done now, so that the first repair is as quick as any.
  full_search_->FindConnected();
  spares_ = FindSpares(problem, links_, scratch.detours);
  scratch.Prepare(problem);
  return solution;
}

absl::StatusOr<Candidate> StandingTree::RepairLocally(const Problem& problem, Cost relief,
                                                      Repairer& repairer, Control& control) {
  const ChangedNodes changed =
      last_.has_value() ? NodesChanged(*last_, problem, links_) : ChangedNodes{.intact = links_};
  const Cost searched = full_search_.has_value() ? full_search_->cost() : 0;
  const Cost negligible = kRepairPolicy.negligible_loss * searched;
  // New links and members may be nearer than any spare.
  const std::span<const Spare> spares = relief <= negligible ? spares_ : std::span<const Spare>();
  Candidate repaired = repairer.Repair(problem, changed.intact, changed.breaks, spares,
                                       WorkLimit(control), options_.seed + repairs_++);
  if (repaired.cost == kInfiniteCost) return control.Check();
  unsearched_.insert(unsearched_.end(), changed.all.begin(), changed.all.end());
  std::erase_if(unsearched_, [&](NodeId node) { return node >= problem.graph().node_count(); });
  SortUnique(unsearched_);
  // Failures open no new ways, so only what they have cost can be won back.
  const Cost attainable =
      changed.only_breaks && relief <= negligible ? cost_after_search_ : searched - relief;
  if (repaired.cost <= attainable + negligible &&
      unsearched_.size() <= kRepairPolicy.most_waiting_nodes)
    return repaired;
  Candidate improved = repairer.Improve(std::exchange(unsearched_, {}),
                                        WorkLimit(control, control.SearchEnd(options_)));
  if (control.cancelled()) return control.Check();
  if (kRepairPolicy.IsRealGain(problem.graph(), repaired, improved)) repaired = std::move(improved);
  cost_after_search_ = repaired.cost;
  return repaired;
}

// A failure in a sparse network can make a far-off region the better one to serve, which no local
// move finds. In a small network a look at the whole takes no longer than a large one's repair.
bool StandingTree::Reconsider(const Problem& problem, Candidate& tree, const Control& control) {
  constexpr int64_t kSteps = 300'000;
  constexpr int64_t kLeastStepsPerElement = 75;
  const Graph& graph = problem.graph();
  if (kLeastStepsPerElement * (graph.node_count() + graph.link_count()) > kSteps) return false;
  WorkLimit work(control, control.SearchEnd(options_), kSteps);
  Candidate other = SearchBriefly(problem, tree.links, options_.seed + repairs_, work);
  if (kRepairPolicy.IsRealGain(graph, tree, other)) tree = std::move(other);
  return true;
}

Problem StandingTree::WithRelaxedQuotas(const Problem& problem) const {
  if (options_.relax == 0) return problem;
  std::vector<Amount> quotas;
  for (const int count : problem.counts()) quotas.push_back(RelaxedQuota(count, options_.relax));
  return {problem.graph(), problem.root(), problem.WithQuotas(std::move(quotas))};
}

}  // namespace fairplan::heuristics
