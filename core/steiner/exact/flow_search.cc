#include "fairplan/core/steiner/exact/flow_search.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/steiner/presolve/reductions.h"

namespace fairplan::exact {
namespace {

size_t BytesOf(const std::vector<bounds::Window>& branch) {
  return 128 + branch.size() * sizeof(bounds::Window);
}

}  // namespace

// Dual ascent does well where every member is required, and where a group needs many.
std::vector<bounds::GroupCommodities> FlowSearch::CommoditiesFor(const Problem& problem,
                                                                 Clock::time_point end) {
  if (IsSteinerTreeProblem(problem)) return {};
  for (const auto& [cells, iterations] : {std::pair(2, kFlowSearch.iterations_for_more_cells),
                                          std::pair(1, kFlowSearch.iterations_to_pay_off)}) {
    std::vector<bounds::GroupCommodities> groups = bounds::ListCommodities(problem, cells);
    if (std::ranges::max(groups, {}, &bounds::GroupCommodities::ranks).ranks >
        kFlowSearch.most_ranks)
      return {};
    const auto size = bounds::FlowRelaxation::SizeFor(problem.graph(), groups);
    const int64_t steps_left = (end - Clock::now()) / WorkLimit::kTypicalStepTime;
    if (steps_left > size.steps_to_factor + iterations * size.steps_per_iteration) return groups;
  }
  return {};
}

FlowSearch::FlowSearch(const Problem& problem, std::vector<bounds::GroupCommodities> groups)
    : problem_(problem),
      groups_(std::move(groups)),
      bytes_(bounds::FlowRelaxation::SizeFor(problem.graph(), groups_).bytes) {}

Cost FlowSearch::bound() const {
  return open_.empty() ? bound_ : std::min(bound_, open_.begin()->first);
}

void FlowSearch::Step(Cost upper, WorkLimit& work) {
  if (!flows_.has_value()) flows_.emplace(problem_, std::move(groups_), upper, work);
  while (flows_->iterations() < next_bound_at_) {
    if (work.spent()) return;
    const Clock::time_point began = Clock::now();
    if (!flows_->Iterate(work)) return;
    iteration_time_ = std::min(iteration_time_, Seconds(Clock::now() - began));
    if (IsBoundDue(work)) next_bound_at_ = flows_->iterations();
  }
  if (const std::optional<Cost> bound = flows_->Bound(work); bound.has_value())
    Conclude(*bound, upper);
}

// Iterations after the last bound would be lost, so one is made as the time runs out.
bool FlowSearch::IsBoundDue(const WorkLimit& work) const {
  return is_young() && flows_->iterations() - last_bound_at_ > kFlowSearch.last_iterations / 2 &&
         work.until() - Clock::now() < iteration_time_ * kFlowSearch.last_iterations;
}

void FlowSearch::Conclude(Cost bound, Cost upper) {
  const auto iterations = static_cast<double>(flows_->iterations());
  const double new_share = 1 - static_cast<double>(last_bound_at_) / iterations;
  const bool is_first = !has_bound();
  const Cost gain = bound - bound_;
  last_bound_at_ = flows_->iterations();
  bound_ = std::max(bound_, bound);
  const bool is_closed = ClosesGap(bound_, upper, problem_.graph().integral_costs());
  if (is_young_) {
    // At the rate of the latest iterations, as many again as there have been would gain this.
    const Cost gain_of_doubling = gain / new_share;
    is_young_ =
        !is_closed && (is_first || gain_of_doubling > kFlowSearch.real_gain * (upper - bound));
    next_bound_at_ = static_cast<int64_t>(kFlowSearch.growth * iterations);
    if (is_young_) return;
  }
  next_bound_at_ = last_bound_at_ + kFlowSearch.turn_iterations;
  // A branch that is still below its parent has not settled yet, so it gets a second turn.
  if (++turns_ == 1 && gain < 0 && !is_closed) return;
  if (!is_closed) return Fork();
  if (!open_.empty()) TakeBranch();
}

void FlowSearch::Fork() {
  const bounds::Deliveries::Fork fork = flows_->BestFork();
  if (fork.promise == 0) return;
  // The latest of equals comes first, and the flows are nearest to the heavier window.
  for (const bounds::Window& window : {fork.windows[1], fork.windows[0]}) {
    Windows& child = open_.emplace_hint(open_.lower_bound(bound_), bound_, windows_)->second;
    child.push_back(window);
    bytes_ += BytesOf(child);
  }
  TakeBranch();
}

void FlowSearch::TakeBranch() {
  auto branch = open_.extract(open_.begin());
  bound_ = branch.key();
  windows_ = std::move(branch.mapped());
  bytes_ -= BytesOf(windows_);
  turns_ = 0;
  flows_->Restrict(windows_);
}

}  // namespace fairplan::exact
