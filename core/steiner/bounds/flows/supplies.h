// Where the commodities come from. The root supplies one unit of each rank's. A cell's comes from
// the root or any node on a border, in whatever amount is drawn.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_SUPPLIES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_SUPPLIES_H_

#include <span>
#include <vector>

#include "fairplan/core/steiner/bounds/flows/commodities.h"
#include "fairplan/core/steiner/bounds/flows/feasible_potentials.h"
#include "fairplan/core/steiner/bounds/flows/flow_tables.h"

namespace fairplan::bounds {

class Supplies {
 public:
  // If half the nodes are on a border, as where all are a few hops apart.
  static size_t BytesFor(const GroupCommodities& group, size_t nodes) {
    return group.cell_commodities * nodes / 2 * sizeof(Source);
  }

  Supplies(const Problem& problem, std::span<const GroupCommodities> groups, WorkLimit& work);

  // See FlowRelaxation::SetSteps().
  void Probe(CommodityTable<float>& currents) const;
  void SetSteps(const CommodityTable<float>& responses);

  // A source gives more while its potential is above 0. Counts all supplies in the lacks.
  void Move(FlowTables& tables);
  // The present potentials as measured from the sources, not yet lowered.
  FeasiblePotentials Ground(const Graph& graph, const FlowTables& tables, WorkLimit& work) const;
  size_t size() const { return sources_.size(); }

 private:
  struct Source {
    NodeId node;
    int commodity = 0;
    float step = 0;
    float amount = 0;
  };

  NodeId root_;
  std::vector<int> ranks_;  // Their commodities.
  std::vector<Source> sources_;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_SUPPLIES_H_
