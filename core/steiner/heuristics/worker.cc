#include "fairplan/core/steiner/heuristics/worker.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/steiner/heuristics/pruned_graph.h"

namespace fairplan::heuristics {

Worker::Worker(const Problem& problem, ArcOrder order, uint64_t seed) : state_(problem, order) {
  state_.random = Random(seed);
}

void Worker::Offer(const Incumbent& other) {
  if (other.tree.cost < best_.tree.cost) best_ = other;
}

void Worker::Broaden(std::vector<Cost> prices) {
  if (!recombiner_.has_value()) recombiner_.emplace(state_.tree.problem());
  dual_prices_ = std::move(prices);
}

void Worker::Open(WorkLimit work) {
  state_.work = std::move(work);
  if (!multistart_.SpanAndSelect({})) return;
  steps_per_start_ = steps();
  Anneal(kWorker.opening, kWorker.opening_sweeps * StepsPerSweep());
}

void Worker::Search(WorkLimit work) {
  state_.work = std::move(work);
  const int64_t shortest = std::max(kWorker.short_sweeps * StepsPerSweep(), steps_per_start_);
  const double share = recombiner_.has_value() ? kWorker.broad_short_share : kWorker.short_share;
  const auto for_starts =
      static_cast<int64_t>(share * static_cast<double>(state_.work.StepsLeft()));
  while (for_starts >= 2 * shortest && for_starts - steps() >= shortest && !Finished()) {
    if (!dual_prices_.empty() && pruned_credit_ >= 0) {
      RunOnPruned(shortest);
    } else {
      RunFromNewStart(shortest, for_starts);
    }
  }
  if (Finished()) return;
  multistart_.Resume(best_);
  Anneal(kWorker.long_run, WorkLimit::kAnySteps);
}

void Worker::RunFromNewStart(int64_t shortest, int64_t last_step) {
  const int64_t before = steps();
  if (!multistart_.StartAtRandom(best_)) return;
  steps_per_start_ = steps() - before;
  const double length =
      static_cast<double>(shortest) * state_.random.LogBetween(1, kWorker.most_length);
  Anneal(DrawSchedule(), std::min(static_cast<int64_t>(length), last_step - steps()));
  if (pruned_credit_ < 0)
    pruned_credit_ += kPrunedGraphs.share * static_cast<double>(steps() - before);
}

void Worker::RunOnPruned(int64_t shortest) {
  const int64_t before = steps();
  const Problem& problem = state_.tree.problem();
  const std::vector<LinkId> links =
      DrawLikelyLinks(problem, best_.tree, dual_prices_, state_.random, state_.work);
  WorkLimit part = state_.work.Part(kPrunedGraphs.length * std::max(shortest, steps() - before));
  Candidate found = SearchAmong(problem, links, state_.random.Next(), part);
  state_.work.Spend(part.used());
  const bool failed = found.cost == kInfiniteCost;
  if (!failed) Keep(std::move(found), before);
  pruned_credit_ -= (1 - kPrunedGraphs.share) * (failed ? kPrunedGraphs.failure_weight : 1) *
                    static_cast<double>(steps() - before);
}

void Worker::Anneal(const AnnealingSchedule& schedule, int64_t steps) {
  const int64_t before = this->steps();
  Candidate found = annealer_.Run(schedule, steps, lower_bound_);
  if (found.cost <= best_.tree.cost) {
    best_.prices.clear();
    for (GroupId group{0}; group < state_.tree.problem().group_count(); ++group) {
      best_.prices.push_back(state_.tree.penalty().price(group));
    }
  }
  Keep(std::move(found), before);
}

void Worker::Keep(Candidate found, int64_t first_step) {
  // An equal tree is taken too, so that long runs wander over plateaus.
  if (found.cost <= best_.tree.cost) std::swap(found, best_.tree);
  if (!recombiner_.has_value()) return;
  recombiner_->Add(std::move(found), steps() - first_step);
  Candidate child = recombiner_->Improve(best_.tree, state_.random, state_.work);
  if (child.cost < best_.tree.cost) best_.tree = std::move(child);
}

AnnealingSchedule Worker::DrawSchedule() {
  const auto draw = [&](double AnnealingSchedule::*field) {
    return state_.random.LogBetween(kWorker.mildest.*field, kWorker.wildest.*field);
  };
  return {draw(&AnnealingSchedule::hot), draw(&AnnealingSchedule::cold),
          draw(&AnnealingSchedule::penalty_rate), draw(&AnnealingSchedule::breadth)};
}

int64_t Worker::StepsPerSweep() const {
  const Problem& problem = state_.tree.problem();
  const int64_t size = std::ssize(best_.tree.links);
  return kWorker.sweep_steps_per_member *
             std::min<int64_t>(std::ssize(problem.members()), 3 * size) +
         kWorker.sweep_steps_per_link * size;
}

bool Worker::Finished() {
  return ClosesGap(lower_bound_, best_.tree.cost, state_.tree.graph().integral_costs()) ||
         !state_.work.Poll() || state_.work.spent();
}

std::optional<Candidate> FirstTree(const Problem& problem, std::span<const LinkId> start,
                                   WorkLimit work) {
  SearchState state(problem);
  state.tree.Load(start);
  state.work = std::move(work);
  if (!GrowToQuotas(state)) return std::nullopt;
  TrimToQuotas(state);
  return state.tree.Snapshot();
}

Candidate SearchBriefly(const Problem& problem, std::span<const LinkId> start, uint64_t seed,
                        WorkLimit& work) {
  std::optional<Candidate> first = FirstTree(problem, start, work);
  if (!first.has_value()) return {};
  Worker worker(problem, ArcOrder::Of(problem.graph()), seed);
  worker.Offer({*std::move(first)});
  worker.Open(work.Part(work.StepsLeft()));
  work.Count(worker.steps());
  worker.Search(work.Part(work.StepsLeft()));
  work.Count(worker.steps());
  return worker.best().tree;
}

Candidate SearchAmong(const Problem& problem, std::span<const LinkId> links, uint64_t seed,
                      WorkLimit& work) {
  const int link_count = problem.graph().link_count();
  if (links.empty() || !work.Poll() || std::ssize(links) > kPrunedGraphs.most_links * link_count)
    return {};
  std::vector<bool> kept(link_count);
  for (const LinkId link : links) kept[link] = true;
  const std::optional<Contraction> pruned = Contraction::Within(problem, kept);
  const Candidate found =
      pruned.has_value() ? SearchBriefly(pruned->problem(), {}, seed, work) : Candidate();
  work.Count(link_count);
  if (found.cost == kInfiniteCost) return {};
  Candidate tree{pruned->Expand(found.links)};
  tree.cost = problem.CostOf(tree.links);
  return tree;
}

}  // namespace fairplan::heuristics
