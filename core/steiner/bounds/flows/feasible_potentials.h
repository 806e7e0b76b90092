// Turns approximate potentials into a bound that holds. They are feasible if they are 0 at the
// sources, and if along no arc the rises of all commodities add up to more than its cost. A tree
// can carry every commodity, so it then costs at least the sum of the potentials where they end.
//
// This lowers the head of each arc that is overdrawn until none is. The potentials are whole
// numbers, and their rises are summed with a margin for rounding, so the bound holds whatever the
// flows are.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FEASIBLE_POTENTIALS_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FEASIBLE_POTENTIALS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "fairplan/core/model/graph.h"
#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/flows/flow_tables.h"

namespace fairplan::bounds {

class FeasiblePotentials {
 public:
  // The pipes are the usable links of `graph`. Each commodity's potentials are measured from its
  // ground.
  FeasiblePotentials(const Graph& graph, const FlowTables& tables, std::span<const float> grounds,
                     WorkLimit& work);

  // Before the first Resume().
  void AddSource(NodeId node, int commodity) { potentials_.at(node, commodity) = 0; }

  // Whether it is complete, which at() requires.
  bool Resume(WorkLimit& work);
  int32_t at(NodeId node, int commodity) const { return potentials_.at(node, commodity); }

 private:
  const Graph& graph_;
  std::vector<float> costs_;  // By ArcIndex().
  CommodityTable<int32_t> potentials_;
  std::vector<uint8_t> lowered_;  // By node: whether that has happened since its last scan.
  int64_t position_ = 0;          // In the sweeps, which go through the nodes and back.
  int quiet_ = 0;                 // Positions since the last scan.
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FEASIBLE_POTENTIALS_H_
