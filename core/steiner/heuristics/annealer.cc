#include "fairplan/core/steiner/heuristics/annealer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fairplan/core/steiner/heuristics/growth.h"
#include "fairplan/core/steiner/heuristics/working_tree.h"
#include "fairplan/core/steiner/problem/cooling.h"

namespace fairplan::heuristics {

Candidate Annealer::Run(const AnnealingSchedule& schedule, int64_t steps, Cost lower_bound,
                        std::span<const NodeId> focus) {
  WorkingTree& tree = state_.tree;
  WorkLimit& work = state_.work;
  if (work.counts_steps()) steps = std::min(steps, work.StepsLeft());
  const int64_t first_step = work.used();
  const RunLength length(steps,
                         steps == WorkLimit::kAnySteps ? work.until() : Clock::time_point::max());
  const auto share_done = [&] {
    return work.Poll() ? length.ShareDone(work.used() - first_step) : 1;
  };
  schedule_ = schedule;
  scale_ = TypicalPathCost(tree);
  // A swap may edit the tree anywhere, which a focused run must not.
  swaps_ = focus.empty() && SwapMove::Suits(tree.problem());
  best_ = {};
  next_snapshot_ = 0;
  RecordIfBest();
  ListSites(focus);

  const int moves_per_batch =
      kMoves.least_batch + tree.problem().group_count() / kMoves.groups_per_move;
  size_t next_site = 0;
  for (double progress = 0; progress < 1 && scale_ > 0; progress = share_done()) {
    if (ClosesGap(lower_bound, best_.cost, tree.graph().integral_costs())) return std::move(best_);
    const Cost temperature =
        scale_ * schedule.hot * std::pow(schedule.cold / schedule.hot, progress);
    UpdatePenalties(progress);
    for (int i = 0; i < moves_per_batch && work.used() - first_step < steps; ++i) {
      if (next_site >= sites_.size()) {
        ListSites(focus);
        next_site = 0;
      }
      MoveAt(sites_[next_site++], temperature);
    }
    assert(tree.nodes().size() > 32 || tree.IsConsistent());
  }
  // The last tree may be short of a quota. Growing it looks at the whole graph, which a focused run
  // must not do.
  const auto grace = (kMoves.grace_steps + kMoves.grace_steps_per_node * std::ssize(tree.nodes())) *
                     WorkLimit::kTypicalStepTime;
  work.Postpone(grace);
  const bool complete = focus.empty() ? GrowToQuotas(state_) : tree.quotas().satisfied();
  work.Postpone(-grace);
  if (complete) {
    TrimToQuotas(state_);
    next_snapshot_ = 0;
    RecordIfBest();
  }
  return std::move(best_);
}

void Annealer::ListSites(std::span<const NodeId> focus) {
  const WorkingTree& tree = state_.tree;
  if (focus.empty()) {
    sites_.clear();
    for (const NodeId node : tree.nodes()) {
      if (IsKeyNode(tree, node)) sites_.push_back(node);
    }
    // Where members abound, most are far from the tree, and a sample of them is enough.
    const std::span<const NodeId> members = tree.problem().members();
    const size_t sample = kMoves.members_per_site * sites_.size();
    for (size_t i = 0; i < std::min(sample, members.size()); ++i) {
      const NodeId member = sample < members.size() ? state_.random.Pick(members) : members[i];
      if (!tree.contains(member)) sites_.push_back(member);
    }
    state_.work.Count(std::ssize(tree.nodes()));
  } else {
    sites_.assign(focus.begin(), focus.end());
  }
  // An insertion may search the area around a few members.
  const auto member_count = static_cast<double>(tree.problem().members().size() + 1);
  steps_per_insertion_ = static_cast<int64_t>(
      schedule_.breadth * (kMoves.insertion_steps + kMoves.insertion_steps_per_node *
                                                        tree.graph().node_count() / member_count));
  if (sites_.size() > kMoves.many_sites) {
    std::sort(sites_.begin(), sites_.end());
  } else {
    state_.random.Shuffle(sites_);
  }
}

void Annealer::MoveAt(NodeId site, Cost temperature) {
  WorkingTree& tree = state_.tree;
  Random& random = state_.random;
  const Cost threshold = DrawAllowance(temperature, random) + 1e-9 * scale_;
  const auto noise = [&](double most) { return state_.DrawNoise(most * random.Fraction()); };
  bool whole = false;
  if (swaps_ && tree.contains(site) && random.Chance(kMoves.swap_share)) {
    whole = swap_.Try(site, threshold, noise(kMoves.most_swap_noise));
  } else if (tree.contains(site) && random.Chance(kMoves.ruin_share)) {
    whole = ruin_.Try(site, threshold, noise(kMoves.most_noise));
  } else {
    whole = insert_.Try(InsertionNear(site, threshold));
  }
  state_.work.Count(4 * WorkLimit::kStepsPerNode + tree.edit_count());
  if (whole && tree.change() <= threshold) {
    tree.Commit();
    RecordIfBest();
  } else {
    tree.Rollback();
  }
}

// The seed is an unserved site itself, or ends a short random walk from a site in the tree.
InsertMove::Request Annealer::InsertionNear(NodeId site, Cost threshold) {
  const WorkingTree& tree = state_.tree;
  Random& random = state_.random;
  InsertMove::Request request{.seed = site,
                              .most_steps = steps_per_insertion_,
                              .noise = state_.DrawNoise(kMoves.most_noise * random.Fraction())};
  int walk = 0;
  if (tree.contains(site)) {
    const KeyPath path = KeyPathAbove(tree, site);
    request.radius = request.first_radius =
        std::max(path.cost, scale_) * (1 + random.Fraction() / 2);
    walk = random.Below(2 * path.hops + 2);
  } else if (!tree.is_member(site)) {
    request.radius = request.first_radius = 2 * scale_ * random.Fraction();
  } else {
    request.first_radius = (tree.Gain(site) + threshold) * (1 + random.Fraction());
    request.radius = random.Chance(0.5) ? request.first_radius * random.Fraction() : 0;
    request.most_steps *= kMoves.fetch_factor;
  }
  for (NodeId previous; walk > 0; --walk) {
    std::span<const Arc> arcs = tree.graph().arcs(request.seed);
    if (state_.order.by_cost && !tree.graph().unit_costs()) {
      arcs = arcs.first(std::min<size_t>(
          arcs.size(), kMoves.nearest_links << random.Below(kMoves.link_doublings)));
    }
    NodeId next = random.Pick(arcs).head;
    if (next == previous) next = random.Pick(arcs).head;
    previous = std::exchange(request.seed, next);
    state_.work.Count(1);
  }
  return request;
}

void Annealer::UpdatePenalties(double progress) {
  const double rise =
      schedule_.penalty_rate *
      std::min(kMoves.most_rise, kMoves.rise_per_sweep / static_cast<double>(sites_.size() + 1));
  state_.tree.penalty().FollowShortages(rise, scale_ * kMoves.least_price,
                                        scale_ * kMoves.most_price,
                                        std::max(0.0, 1 - progress / kMoves.soft_share));
  state_.work.Count(state_.tree.problem().group_count());
}

void Annealer::RecordIfBest() {
  const WorkingTree& tree = state_.tree;
  if (!tree.quotas().satisfied() || tree.cost() >= best_.cost * (1 - 1e-12)) return;
  // Copying a large tree at each small gain would take all the time.
  if (state_.work.used() < next_snapshot_) return;
  Candidate candidate = tree.Snapshot();
  if (candidate.cost < best_.cost) best_ = std::move(candidate);
  const int64_t size = std::ssize(tree.nodes());
  state_.work.Count(size / 2);
  next_snapshot_ = state_.work.used() + size * size / kMoves.snapshot_size;
}

}  // namespace fairplan::heuristics
