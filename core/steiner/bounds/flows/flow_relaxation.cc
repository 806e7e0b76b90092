#include "fairplan/core/steiner/bounds/flows/flow_relaxation.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "fairplan/core/steiner/bounds/flows/conductances.h"
#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {
namespace {

// `upper` costs kUpperCost, and so does whatever is dearer.
std::vector<Pipe> PipesOf(const Graph& graph, Cost upper) {
  std::vector<Pipe> pipes;
  for (LinkId id{0}; id < graph.link_count(); ++id) {
    const Link& link = graph.link(id);
    const auto cost_from = [&](NodeId tail) {
      return static_cast<float>(kUpperCost * std::min(link.CostFrom(tail) / upper, 1.0));
    };
    if (graph.is_usable(id))
      pipes.push_back({{link.a, link.b}, id, {cost_from(link.a), cost_from(link.b)}});
  }
  return pipes;
}

std::vector<GroupCommodities>& Ordered(const Problem& problem,
                                       std::vector<GroupCommodities>& groups) {
  OrderMembers(problem, groups);
  return groups;
}

// Of an iteration without its supplies and deliveries. `rows` counts the nodes and the terms of the
// Laplacian.
int64_t StepsOfFlows(size_t pipes, size_t rows, size_t width) {
  return static_cast<int64_t>(pipes * (3 + width) / 2 + rows * width / 5);
}

int64_t StepsOfDeliveries(std::span<const GroupCommodities> groups) {
  int64_t steps = 0;
  for (const GroupCommodities& group : groups) steps += int64_t{group.ranks} * (group.spare() + 1);
  return kFlows.delivery_moves * steps / 2;
}

}  // namespace

FlowRelaxation::Size FlowRelaxation::SizeFor(const Graph& graph,
                                             std::span<const GroupCommodities> groups) {
  using Table = CommodityTable<float>;
  constexpr size_t kOthersPerLink = 220;
  constexpr int64_t kStepsToFactorPerLink = 600;
  const size_t width = Table::BlocksFor(groups.back().end());
  const size_t links = graph.link_count();
  const size_t nodes = graph.node_count();
  size_t bytes = (links + 3 * nodes) * width * sizeof(Table::Block) + links * kOthersPerLink;
  for (const GroupCommodities& group : groups)
    bytes += Supplies::BytesFor(group, nodes) + Deliveries::BytesFor(group);
  // On a mesh an iteration looks at about half the links, and there are 1.5 terms for each link.
  return {bytes, StepsOfFlows(links / 2, nodes + links * 3 / 2, width) + StepsOfDeliveries(groups),
          kStepsToFactorPerLink * graph.link_count()};
}

FlowRelaxation::FlowRelaxation(const Problem& problem, std::vector<GroupCommodities> groups,
                               Cost upper, WorkLimit& work)
    : problem_(problem),
      upper_(upper),
      tables_(PipesOf(problem.graph(), upper), problem.graph().node_count(), groups.back().end()),
      leak_(LeakFor(problem)),
      supplies_(problem, Ordered(problem, groups), work),
      delivery_steps_(StepsOfDeliveries(groups)) {
  for (GroupCommodities& group : groups)
    deliveries_.emplace_back(GroupId(deliveries_.size()), std::move(group), problem.root());
}

void FlowRelaxation::Restrict(std::span<const Window> windows) {
  for (Deliveries& deliveries : deliveries_) deliveries.Restrict(windows);
}

void FlowRelaxation::StartLaplacian() {
  SetConductances(tables_, iterations_);
  laplacian_.emplace(tables_.nodes,
                     std::vector<Conductor>(tables_.pipes.begin(), tables_.pipes.end()), leak_,
                     iterations_);
  has_steps_ = false;
  next_laplacian_at_ = std::clamp(kFlows.span_growth * iterations_, kFlows.first_span,
                                  iterations_ + kFlows.longest_span);
}

// Supplies and deliveries swing up if their steps are too long for how the potentials respond. The
// response is greatest if all move at once, so each step is set by its response to that.
template <typename Mover>
void FlowRelaxation::SetSteps(std::span<Mover> movers) {
  for (const Mover& mover : movers) mover.Probe(tables_.lacks);
  laplacian_->Solve(tables_.lacks);
  for (Mover& mover : movers) mover.SetSteps(tables_.lacks);
  MovePotentials(tables_, 0);
}

bool FlowRelaxation::Iterate(WorkLimit& work) {
  if (iterations_ == next_laplacian_at_) StartLaplacian();
  if (!laplacian_->Resume(work)) return false;
  if (!std::exchange(has_steps_, true)) {
    SetSteps(std::span(deliveries_));
    if (supplies_.size() > 0) SetSteps(std::span(&supplies_, 1));
  }
  for (Deliveries& deliveries : deliveries_) deliveries.Move(tables_);
  supplies_.Move(tables_);
  // An empty pipe mostly stays so, and is looked at only now and then.
  const bool looks_at_all = iterations_++ % kFlows.idle_interval == 0;
  if (looks_at_all) {
    busy_.resize(tables_.pipes.size());
    std::iota(busy_.begin(), busy_.end(), 0);
  }
  MoveFlows(tables_, busy_);
  laplacian_->Solve(tables_.lacks);
  MovePotentials(tables_, kFlows.stride * kFlows.potential_step);
  work.Spend(
      StepsOfFlows(busy_.size(), tables_.nodes + laplacian_->terms(), tables_.flows.width()) +
      static_cast<int64_t>(supplies_.size()) / 3 + delivery_steps_);
  if (looks_at_all)
    std::erase_if(busy_, [&](int pipe) { return tables_.pipes[pipe].tightness < 1; });
  return true;
}

std::optional<Cost> FlowRelaxation::Bound(WorkLimit& work) {
  if (!feasible_.has_value()) feasible_.emplace(supplies_.Ground(problem_.graph(), tables_, work));
  if (!feasible_->Resume(work)) return std::nullopt;
  double sum = 0;
  for (Deliveries& deliveries : deliveries_) sum += deliveries.LeastPotential(*feasible_);
  feasible_.reset();
  return upper_ * std::min(sum / kUpperCost, 1.0);
}

Deliveries::Fork FlowRelaxation::BestFork() const {
  Deliveries::Fork best;
  for (const Deliveries& deliveries : deliveries_) {
    const Deliveries::Fork fork = deliveries.BestFork(tables_);
    if (fork.promise > best.promise) best = fork;
  }
  return best;
}

std::vector<LinkId> FlowRelaxation::LoadedLinks(size_t count) const {
  std::vector<Pipe> pipes = tables_.pipes;
  const auto end = pipes.begin() + static_cast<ptrdiff_t>(std::min(count, pipes.size()));
  std::ranges::nth_element(pipes, end, std::greater(), &Pipe::mean_load);
  std::vector<LinkId> links;
  for (const Pipe& pipe : std::span(pipes.begin(), end)) {
    if (pipe.mean_load > 2 * kTrifle) links.push_back(pipe.link);
  }
  return links;
}

}  // namespace fairplan::bounds
