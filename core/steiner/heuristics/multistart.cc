#include "fairplan/core/steiner/heuristics/multistart.h"

#include <algorithm>

#include "fairplan/core/steiner/heuristics/parameters.h"
#include "fairplan/core/steiner/heuristics/working_tree.h"

namespace fairplan::heuristics {

void Multistart::Resume(const Incumbent& incumbent) {
  WorkingTree& tree = state_.tree;
  tree.Load(incumbent.tree.links);
  state_.work.Count(WorkLimit::kStepsPerNode * std::ssize(tree.nodes()));
  if (incumbent.prices.empty()) GuessPrices();
  for (GroupId group{0}; group < std::ssize(incumbent.prices); ++group) {
    tree.penalty().SetPrice(group, incumbent.prices[group]);
  }
}

bool Multistart::SpanAndSelect(const Guide& guide) {
  state_.tree.Load({});
  if (!GrowToAllMembers(state_, guide)) return false;
  const LinkTree spanning = state_.tree.ToLinkTree();
  sweep_fits_ = sweep_fits_ && SelectExactly(spanning);
  if (sweep_fits_) {
    GuessPrices();
    return true;
  }
  SelectByPrices(spanning);
  return Complete(guide.noise);
}

bool Multistart::StartAtRandom(const Incumbent& best) {
  const Noise noise =
      state_.DrawNoise(state_.random.LogBetween(kStart.least_noise, kStart.most_noise));
  switch (state_.random.Below(4)) {
    case 0:
      return SpanAndSelect({.noise = noise});
    case 1:
      return SpanAndSelect(Favouring(best.tree.links, noise));
    case 2:
      state_.tree.Load({});
      if (!GrowThroughRandomMember(noise)) return false;
      GuessPrices();
      return true;
    default:
      Resume(best);
      DropRandomBranch();
      return GrowThroughRandomMember(noise);
  }
}

Guide Multistart::Favouring(std::span<const LinkId> links, const Noise& noise) {
  favoured_.assign(state_.tree.graph().link_count(), false);
  for (const LinkId link : links) favoured_[link] = state_.random.Chance(kStart.favoured_share);
  return {.noise = noise, .favoured = &favoured_};
}

// Growth alone always spreads the same way. A path to some member first opens another region.
bool Multistart::GrowThroughRandomMember(const Noise& noise) {
  const NodeId member = state_.random.Pick(state_.tree.problem().members());
  if (state_.random.Chance(kStart.new_region_chance) && !GrowTo(state_, member, noise))
    return false;
  return Complete(noise);
}

// Climbing from a random node makes branches of all sizes likely.
void Multistart::DropRandomBranch() {
  WorkingTree& tree = state_.tree;
  NodeId top = state_.random.Pick(tree.nodes());
  if (top == tree.root()) return;
  while (tree.parent(top) != tree.root() &&
         (!tree.is_fork(top) || state_.random.Chance(kStart.larger_branch_chance))) {
    top = tree.parent(top);
  }
  tree.Detach(top);
  tree.RemoveOrphan(top);
  tree.Commit();
}

void Multistart::GuessPrices() {
  state_.tree.penalty().SetAllPrices(kStart.first_price * MarginalCost(state_.tree));
}

bool Multistart::Complete(const Noise& noise) {
  if (!GrowToQuotas(state_, noise)) return false;
  TrimToQuotas(state_);
  return true;
}

bool Multistart::SelectExactly(const LinkTree& spanning) {
  constexpr int kCellsPerByte = 8;
  const size_t steps =
      kStart.exact_steps + kStart.exact_steps_per_node * state_.tree.graph().node_count();
  const absl::StatusOr<Subtree> chosen =
      sweep_.Solve(spanning.shape, state_.tree.problem().counts(),
                   steps * kStart.cells_per_step / kCellsPerByte, Control());
  state_.work.Count(2 * WorkLimit::kStepsPerNode * spanning.shape.size());
  if (!chosen.ok()) return false;
  state_.work.Count(sweep_.planned_cells() / kStart.cells_per_step);
  std::vector<bool> taken(spanning.shape.size());
  for (const int position : chosen->positions) taken[position] = true;
  KeepOnly(spanning, taken);
  return true;
}

void Multistart::SelectByPrices(const LinkTree& spanning) {
  WorkingTree& tree = state_.tree;
  const RootedTree& shape = spanning.shape;
  std::vector<Cost> prices(tree.problem().group_count(),
                           tree.cost() / static_cast<double>(tree.problem().members().size()));
  std::vector<PriceStep> steps(prices.size());
  std::vector<bool> taken(shape.size(), true);
  std::vector<Cost> profits;
  for (int pass = kStart.price_passes + state_.random.Below(4);
       pass > 0 && state_.work.Spend(shape.size()); --pass) {
    profits.assign(shape.size(), 0);
    for (int at = shape.size() - 1; at > 0; --at) {
      profits[at] += tree.is_required(spanning.nodes[at]) ? kInfiniteCost : -shape.cost(at);
      if (!shape.groups(at).empty()) {
        tree.problem().ForEachGroupOf(spanning.nodes[at], [&](GroupId group, Amount amount) {
          profits[at] +=
              prices[group] * static_cast<double>(amount) / tree.problem().typical(group);
        });
      }
      profits[shape.parent(at)] += std::max(profits[at], Cost{0});
    }
    QuotaTracker quotas(tree.problem());
    for (int at = 1; at < shape.size(); ++at) {
      taken[at] = profits[at] > 0 && taken[shape.parent(at)];
      if (taken[at] && !shape.groups(at).empty()) quotas.Add(spanning.nodes[at]);
    }
    for (GroupId group{0}; group < std::ssize(prices); ++group) {
      prices[group] *= steps[group].Next(quotas.is_short(group), kStart.price_rule);
    }
  }
  KeepOnly(spanning, taken);
  for (GroupId group{0}; group < std::ssize(prices); ++group)
    tree.penalty().SetPrice(group, prices[group]);
}

void Multistart::KeepOnly(const LinkTree& spanning, const std::vector<bool>& taken) {
  for (int at = spanning.shape.size() - 1; at > 0; --at) {
    if (!taken[at]) state_.tree.RemoveLeaf(spanning.nodes[at]);
  }
  state_.tree.Commit();
}

}  // namespace fairplan::heuristics
