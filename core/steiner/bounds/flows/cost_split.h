// Turns approximate potentials into a bound that holds. It splits each arc's cost among the
// commodities. A tree can carry them all, so it costs at least the sum of their distances from
// their sources, each measured in its own shares.
//
// The potentials only suggest the shares. Those are whole numbers that add up to no more than the
// cost, so no rounding in the flows can make the bound false. The distances of all commodities are
// found at once, by sweeps of the Bellman-Ford method.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COST_SPLIT_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COST_SPLIT_H_

#include <cstdint>
#include <vector>

#include "fairplan/core/model/graph.h"
#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/flows/flow_tables.h"

namespace fairplan::bounds {

class CostSplit {
 public:
  // No pipe costs more, and greater distances are cut down to this.
  static constexpr int32_t kFar = 1 << 29;

  // The pipes are the usable links of `graph`. The tables stay as they are until it is complete.
  // `root` is a source of every commodity.
  CostSplit(const Graph& graph, NodeId root, const FlowTables& tables, WorkLimit& work);

  // Before the first Resume().
  void AddSource(NodeId node, int commodity) { distances_.at(node, commodity) = 0; }

  // Whether it is complete, which distance() requires.
  bool Resume(WorkLimit& work);
  int32_t distance(NodeId node, int commodity) const { return distances_.at(node, commodity); }

  // A commodity's share of an arc is `factor` times the rise of its potential beyond `cut`, plus
  // `extra`.
  struct Shares {
    float cut = 0;
    float factor = 0;
    float extra = 0;
  };

 private:
  const Graph& graph_;
  const FlowTables& tables_;
  std::vector<Shares> shares_;  // By ArcIndex().
  CommodityTable<int32_t> distances_;
  std::vector<uint8_t> lowered_;  // By node: whether a distance has fallen since its last scan.
  int64_t position_ = 0;          // In the sweeps, which go through the nodes and back.
  int quiet_ = 0;                 // Positions since the last scan.
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COST_SPLIT_H_
