#include "fairplan/core/steiner/bounds/flows/flow_relaxation.h"

#include <algorithm>
#include <cmath>

#include "fairplan/core/base/sort_unique.h"
#include "fairplan/core/steiner/bounds/parameters.h"
#include "fairplan/core/steiner/presolve/reductions.h"

namespace fairplan::bounds {
namespace {

size_t WidthFor(const Problem& problem) {
  return (problem.group_count() + FlowTables::kLanes - 1) / FlowTables::kLanes * FlowTables::kLanes;
}

int64_t StepsPerIteration(const Problem& problem) {
  const auto vectors = static_cast<int64_t>(WidthFor(problem) / FlowTables::kLanes);
  return 2 * int64_t{problem.graph().link_count()} * (1 + vectors) + std::ssize(problem.members());
}

}  // namespace

bool FlowRelaxation::Suits(const Problem& problem) {
  for (GroupId group{0}; group < problem.group_count(); ++group) {
    if (!problem.needs_one(group)) return false;
  }
  return !IsSteinerTreeProblem(problem);
}

size_t FlowRelaxation::BytesFor(const Problem& problem) {
  constexpr size_t kOthersPerArc = 80;
  const size_t row = sizeof(float) * WidthFor(problem);
  return 2 * (problem.graph().link_count() * (row + kOthersPerArc) +
              problem.graph().node_count() * row);
}

int64_t FlowRelaxation::StepsToPayOff(const Problem& problem) {
  return kFlows.iterations_to_pay_off * StepsPerIteration(problem);
}

FlowRelaxation::FlowRelaxation(const Problem& problem, Cost upper)
    : problem_(problem), first_upper_(upper), next_split_(kFlows.least_interval) {
  const Graph& graph = problem.graph();
  tables_.unit = upper / problem.group_count();
  tables_.width = WidthFor(problem);
  double sum = 0;
  for (NodeId node{0}; node < graph.node_count(); ++node) {
    for (const Arc& arc : graph.arcs(node)) {
      if (arc.head == problem.root() || arc.cost == kInfiniteCost) continue;
      const auto cost = static_cast<float>(std::min(arc.cost, upper) / tables_.unit);
      tables_.arcs.push_back({node, arc.head, ArcOutOf(node, arc), /*step=*/1, /*step_cost=*/cost});
      sum += cost;
    }
  }
  // Cheap arcs get longer steps. The method converges since a node's step, times all the steps of
  // what flows through it, is at most 1.
  const double mean = sum / static_cast<double>(tables_.arcs.size());
  std::vector<float> through(graph.node_count());
  for (FlowTables::Arc& arc : tables_.arcs) {
    arc.step =
        static_cast<float>(kFlows.step / 2 / std::sqrt(kFlows.least_cost + arc.step_cost / mean));
    arc.step_cost *= arc.step;
    through[arc.tail] += 2 * arc.step;
    through[arc.head] += 2 * arc.step;
  }
  for (const NodeId member : problem.members()) through[member] += kFlows.step;
  for (const float steps : through) tables_.node_steps.push_back(steps > 0 ? 1 / steps : 0);
  tables_.node_steps[problem.root()] = 0;
  tables_.flows.resize(tables_.at(tables_.arcs.size()));
  tables_.potentials.resize(tables_.at(graph.node_count()));
  tables_.excesses.resize(tables_.potentials.size());
  for (GroupId group{0}; group < problem.group_count(); ++group)
    deliveries_.emplace_back(problem.members(group).size());
}

void FlowRelaxation::Step(Cost upper, WorkLimit& work) {
  for (; iterations_ < next_split_; ++iterations_) {
    if (work.spent()) return;
    Iterate();
    work.Spend(StepsPerIteration(problem_));
  }
  if (!split_.has_value()) split_.emplace(problem_, tables_, first_upper_, work);
  if (split_->Resume(work)) Conclude(split_->bound(), upper);
}

void FlowRelaxation::Iterate() {
  MoveFlows(tables_, kFlows.overshoot);
  for (GroupId group{0}; group < problem_.group_count(); ++group) MoveDeliveries(group);
  MovePotentials(tables_, kFlows.overshoot);
}

// Deliveries move to the members of low potential, and are then lowered alike until they add up
// to 1.
void FlowRelaxation::MoveDeliveries(GroupId group) {
  const std::span<const NodeId> members = problem_.members(group);
  std::vector<float>& deliveries = deliveries_[group];
  wanted_.clear();
  for (size_t i = 0; i < members.size(); ++i)
    wanted_.push_back(deliveries[i] -
                      kFlows.step * tables_.potentials[tables_.at(members[i], group)]);
  // Newton's method from below, which ends once a step leaves the same members above the level.
  float level = *std::ranges::max_element(wanted_) - 1;
  for (size_t before = members.size() + 1;;) {
    size_t count = 0;
    float sum = 0;
    for (const float wanted : wanted_) {
      count += static_cast<size_t>(wanted > level);
      sum += std::max(wanted - level, 0.0F);
    }
    if (count >= before || count == 0) break;
    level += (sum - 1) / static_cast<float>(before = count);
  }
  for (size_t i = 0; i < members.size(); ++i) {
    const float change = std::max(wanted_[i] - level, 0.0F) - deliveries[i];
    tables_.excesses[tables_.at(members[i], group)] -= deliveries[i] + 2 * change;
    deliveries[i] += kFlows.overshoot * change + FlowTables::kTrickle;
  }
}

void FlowRelaxation::Conclude(Cost bound, Cost upper) {
  fruitless_ = bound - bound_ > kFlows.real_gain * (upper - bound) ? 0 : fruitless_ + 1;
  bound_ = std::max(bound_, bound);
  exhausted_ = fruitless_ >= kFlows.bounds_to_give_up || iterations_ >= kFlows.most_iterations;
  next_split_ += std::max(kFlows.least_interval, iterations_ / kFlows.intervals_so_far);
  split_.reset();
}

std::vector<LinkId> FlowRelaxation::LoadedLinks() const {
  std::vector<LinkId> links;
  for (const FlowTables::Arc& arc : tables_.arcs) {
    if (arc.load > kFlows.notable_load) links.emplace_back(arc.index / 2);
  }
  SortUnique(links);
  return links;
}

}  // namespace fairplan::bounds
