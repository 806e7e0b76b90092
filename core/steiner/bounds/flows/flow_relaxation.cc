#include "fairplan/core/steiner/bounds/flows/flow_relaxation.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "fairplan/core/base/random.h"
#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {
namespace {

// `upper` costs CostSplit::kFar, and so does whatever is dearer.
std::vector<Pipe> PipesOf(const Graph& graph, Cost upper) {
  std::vector<Pipe> pipes;
  std::vector<Pipe> batch;
  Random random(1);
  for (LinkId id{0}; id < graph.link_count(); ++id) {
    const Link& link = graph.link(id);
    const auto cost_from = [&](NodeId tail) {
      return static_cast<float>(CostSplit::kFar * std::min(link.CostFrom(tail) / upper, 1.0));
    };
    if (graph.is_usable(id))
      batch.push_back({id, link.a, link.b, {cost_from(link.a), cost_from(link.b)}});
    // The iterations swing up if they take the links of a path in order.
    if (batch.size() == kFlows.shuffled_links || id + 1 == graph.link_count()) {
      random.Shuffle(batch);
      pipes.insert(pipes.end(), batch.begin(), batch.end());
      batch.clear();
    }
  }
  return pipes;
}

// Of an iteration that looks at so many pipes, without its deliveries.
int64_t StepsOfFlows(size_t pipes, size_t nodes, size_t width) {
  return static_cast<int64_t>(pipes * (1 + width) / 2 + nodes * width / 4);
}

int64_t StepsOfDeliveries(std::span<const GroupCommodities> groups) {
  int64_t steps = 0;
  for (const GroupCommodities& group : groups) steps += int64_t{group.ranks} * (group.spare() + 1);
  return steps;
}

}  // namespace

FlowRelaxation::Size FlowRelaxation::SizeFor(const Problem& problem, int cell_commodities) {
  using Table = CommodityTable<float>;
  constexpr size_t kOthersPerLink = 64;
  const std::vector<GroupCommodities> groups = ListCommodities(problem, cell_commodities);
  const size_t width = Table::BlocksFor(groups.back().end());
  const size_t links = problem.graph().link_count();
  const size_t nodes = problem.graph().node_count();
  // On a mesh, about a quarter of the links have no load.
  return {(links + 3 * nodes) * width * sizeof(Table::Block) + links * kOthersPerLink,
          StepsOfFlows(links * 3 / 4, nodes, width) + StepsOfDeliveries(groups)};
}

FlowRelaxation::FlowRelaxation(const Problem& problem, Cost upper, int cell_commodities,
                               WorkLimit& work)
    : problem_(problem),
      upper_(upper),
      tables_(PipesOf(problem.graph(), upper), problem.graph().node_count(),
              ListCommodities(problem, cell_commodities).back().end()),
      first_stiffness_(
          static_cast<float>(kFlows.first_stiffness * CostSplit::kFar / tables_.commodities)) {
  tables_.stiffness = first_stiffness_;
  std::vector<GroupCommodities> groups = ListCommodities(problem, cell_commodities);
  delivery_steps_ = StepsOfDeliveries(groups);
  OrderMembers(problem, groups);
  for (GroupCommodities& group : groups) {
    for (int commodity = group.first + group.ranks; commodity < group.end(); ++commodity) {
      tables_.anchors.at(problem.root(), commodity) = FlowTables::kSource;
      for (const NodeId node : BordersOfCells(problem.graph(), group, commodity))
        tables_.anchors.at(node, commodity) = FlowTables::kSource;
      work.Spend(problem.graph().link_count());
    }
    deliveries_.emplace_back(GroupId(deliveries_.size()), std::move(group), problem.root(),
                             tables_);
  }
}

void FlowRelaxation::Restrict(std::span<const Window> windows) {
  for (Deliveries& deliveries : deliveries_) deliveries.Restrict(windows, tables_);
}

void FlowRelaxation::Iterate(WorkLimit& work) {
  for (Deliveries& deliveries : deliveries_) deliveries.Move(tables_);
  // A pipe without load mostly stays so, and is looked at only now and then.
  const bool looks_at_all = iterations_++ % kFlows.idle_interval == 0;
  if (looks_at_all) {
    busy_.resize(tables_.pipes.size());
    std::iota(busy_.begin(), busy_.end(), 0);
  }
  MoveFlows(tables_, busy_);
  work.Spend(StepsOfFlows(busy_.size(), tables_.nodes, tables_.flows.width()) + delivery_steps_);
  if (looks_at_all) std::erase_if(busy_, [&](int pipe) { return tables_.pipes[pipe].load() == 0; });
  // Stiff potentials find their rough shape quickly, and soft ones come closer in the end.
  const double age = static_cast<double>(iterations_) / kFlows.iterations_to_halve;
  const double wanted = first_stiffness_ * std::max(1 / (1 + age), kFlows.least_share);
  MoveAnchors(tables_, static_cast<float>(wanted / tables_.stiffness));
}

std::optional<Cost> FlowRelaxation::Bound(WorkLimit& work) {
  if (!split_.has_value()) split_.emplace(problem_.graph(), problem_.root(), tables_, work);
  if (!split_->Resume(work)) return std::nullopt;
  double sum = 0;
  for (Deliveries& deliveries : deliveries_) sum += deliveries.LeastDistance(*split_);
  split_.reset();
  return upper_ * std::min(sum / CostSplit::kFar, 1.0);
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
  std::ranges::nth_element(pipes, end, std::greater(), &Pipe::load);
  std::vector<LinkId> links;
  for (const Pipe& pipe : std::span(pipes.begin(), end)) {
    if (pipe.load() > 0) links.push_back(pipe.link);
  }
  return links;
}

}  // namespace fairplan::bounds
