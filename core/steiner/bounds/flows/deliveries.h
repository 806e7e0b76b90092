// Where one group's commodities end. A choice names a member for each rank, and the deliveries are
// a mixture of choices whose weights add up to 1.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_DELIVERIES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_DELIVERIES_H_

#include <array>
#include <span>
#include <vector>

#include "fairplan/core/steiner/bounds/flows/commodities.h"
#include "fairplan/core/steiner/bounds/flows/cost_split.h"
#include "fairplan/core/steiner/bounds/flows/flow_tables.h"

namespace fairplan::bounds {

// Allows only the choices that skip from `least` to `most` members before the one of this rank.
struct Window {
  GroupId group;
  int rank = 0;
  int least = 0;
  int most = 0;
};

class Deliveries {
 public:
  // Starts with the first members, and has the root supply them.
  Deliveries(GroupId group, GroupCommodities commodities, NodeId root, FlowTables& tables);

  // From now on it keeps to those of the windows that are its group's. They allow some choice.
  void Restrict(std::span<const Window> windows, FlowTables& tables);
  // Moves weight from the choice with the highest potentials to the one with the lowest.
  void Move(FlowTables& tables);
  // The least sum of distances of any choice that is allowed.
  double LeastDistance(const CostSplit& split);

  // Two windows that share out all choices, the heavier first, and how much the bound stands to
  // gain.
  struct Fork {
    std::array<Window, 2> windows;
    double promise = 0;
  };
  Fork BestFork(const FlowTables& tables) const;

 private:
  // By rank: how many members before it are skipped.
  using Choice = std::vector<int>;
  struct Part {
    Choice choice;
    float weight = 0;
  };

  // Calls `visit(node, commodity)` for each unit that is delivered.
  template <typename Visit>
  void ForEachUnit(int rank, int skipped, Visit visit) const;
  // Leaves the choice in `cheapest_`.
  template <typename Price>
  double FindCheapest(Price price);
  // Adds to the weight of `cheapest_` what it takes from that of the part.
  void Shift(size_t part, float weight, FlowTables& tables);
  void Deliver(const Choice& choice, float weight, FlowTables& tables) const;
  int UnitsApart(const Choice& a, const Choice& b) const;

  GroupId group_;
  GroupCommodities own_;
  NodeId root_;
  std::vector<Window> windows_;  // By rank.
  std::vector<Part> parts_;
  Choice cheapest_;
  // For FindCheapest(), by the most that may be skipped: the least price of the ranks so far, and
  // for each rank how many are skipped at that price.
  std::vector<double> prices_;
  std::vector<int> skips_;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_DELIVERIES_H_
