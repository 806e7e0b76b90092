// Turns approximate flows into a bound that holds. It splits each arc's cost among the groups. A
// tree has a path to every group, so it costs at least the sum of the groups' distances from the
// root, each measured in that group's shares. This takes a pass for each group.
//
// The flows only suggest the shares. Those are whole units, and are taken from what is left of a
// cost, so no rounding in the flows can make the bound false.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COST_SPLIT_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COST_SPLIT_H_

#include <vector>

#include "fairplan/core/graph/dijkstra.h"
#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/cut_model.h"
#include "fairplan/core/steiner/bounds/flows/flow_tables.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::bounds {

class CostSplit {
 public:
  // The tables stay as they are while it is in use. `upper` is the cost of a tree.
  CostSplit(const Problem& problem, const FlowTables& tables, Cost upper, WorkLimit& work);

  // Whether it is complete. bound() holds after every call.
  bool Resume(WorkLimit& work);
  Cost bound() const { return scale_.ToCost(bound_); }

 private:
  // A group's share of an arc is `factor` times its wish, plus `extra`.
  struct Shares {
    double factor = 0;
    double extra = 0;
    double reserved = 0;  // For the groups still to come.
  };

  double Wish(size_t arc, GroupId group) const;
  void Measure(GroupId group);

  const Problem& problem_;
  const FlowTables& tables_;
  const UnitScale scale_;
  std::vector<Shares> shares_;  // Beside the tables' arcs.
  // Both by ArcIndex().
  std::vector<Units> left_;
  std::vector<Units> lengths_;
  Dijkstra<Units, /*kKeepsPaths=*/false> paths_;
  GroupId next_{0};
  Units bound_ = 0;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COST_SPLIT_H_
