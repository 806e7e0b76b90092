#include "fairplan/core/steiner/bounds/flows/supplies.h"

#include <algorithm>

#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {

Supplies::Supplies(const Problem& problem, std::span<const GroupCommodities> groups,
                   WorkLimit& work)
    : root_(problem.root()) {
  for (const GroupCommodities& group : groups) {
    for (int rank = 0; rank < group.ranks; ++rank) ranks_.push_back(group.first + rank);
    for (int commodity = group.first + group.ranks; commodity < group.end(); ++commodity) {
      sources_.push_back({root_, commodity});
      for (const NodeId node : BordersOfCells(problem.graph(), group, commodity)) {
        if (node != root_) sources_.push_back({node, commodity});
      }
      work.Spend(problem.graph().link_count());
    }
  }
  std::ranges::stable_sort(sources_, {}, &Source::node);
}

void Supplies::Probe(CommodityTable<float>& currents) const {
  for (const Source& source : sources_) currents.at(source.node, source.commodity) = 1;
}

void Supplies::SetSteps(const CommodityTable<float>& responses) {
  for (Source& source : sources_)
    source.step = kFlows.supply_step / responses.at(source.node, source.commodity);
}

void Supplies::Move(FlowTables& tables) {
  for (const int commodity : ranks_) tables.lacks.at(root_, commodity) -= 1;
  for (auto& [node, commodity, step, amount] : sources_) {
    const float moved = std::max(amount + step * tables.potentials.at(node, commodity), kTrifle);
    tables.lacks.at(node, commodity) -= 2 * moved - amount;
    amount += kFlows.stride * (moved - amount);
  }
}

// A rank's potentials float, and only their rise from the root counts.
FeasiblePotentials Supplies::Ground(const Graph& graph, const FlowTables& tables,
                                    WorkLimit& work) const {
  std::vector<float> grounds(tables.commodities);
  for (const int commodity : ranks_) grounds[commodity] = tables.potentials.at(root_, commodity);
  FeasiblePotentials feasible(graph, tables, grounds, work);
  for (const int commodity : ranks_) feasible.AddSource(root_, commodity);
  for (const Source& source : sources_) feasible.AddSource(source.node, source.commodity);
  return feasible;
}

}  // namespace fairplan::bounds
