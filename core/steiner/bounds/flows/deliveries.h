// Where one group's commodities end. A choice names a member for each rank, and the deliveries are
// a mixture of choices whose weights add up to 1.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_DELIVERIES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_DELIVERIES_H_

#include <array>
#include <span>
#include <vector>

#include "fairplan/core/steiner/bounds/flows/commodities.h"
#include "fairplan/core/steiner/bounds/flows/feasible_potentials.h"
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
  static size_t BytesFor(const GroupCommodities& group) {
    return (group.ranks + 1) * group.members.size() * (sizeof(Outlet) + sizeof(int));
  }

  // Starts with an even mixture of members from all along the row.
  Deliveries(GroupId group, GroupCommodities commodities, NodeId root);

  // See FlowRelaxation::SetSteps().
  void Probe(CommodityTable<float>& currents) const;
  void SetSteps(const CommodityTable<float>& responses);

  // From now on it keeps to those of the windows that are its group's. They allow some choice.
  void Restrict(std::span<const Window> windows);
  // Moves weight towards the choices with the lowest potentials, and counts it in the lacks.
  void Move(FlowTables& tables);
  // The least sum of potentials of any choice that is allowed.
  double LeastPotential(const FeasiblePotentials& feasible);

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

  // A member that may take a commodity.
  struct Outlet {
    NodeId node;
    int commodity = 0;
    float amount = 0;     // What the mixture gives it.
    float origin = 0;     // The amount from which this iteration's step is measured.
    float stiffness = 0;  // Its price rises by this for each unit of that step.
    double price = 0;
  };

  // Calls `visit(outlet)` for each unit that is delivered.
  template <typename Visit>
  void ForEachUnit(int rank, int skipped, Visit visit);
  // Leaves the choice in `cheapest_`, and returns its price.
  double FindCheapest();
  // Whether any weight was moved.
  bool EvenOut();
  // Adds to the weight of `cheapest_` what it takes from that of the part.
  void Shift(size_t part, float weight);
  void Deliver(const Choice& choice, float weight);

  GroupId group_;
  GroupCommodities own_;
  NodeId root_;
  std::vector<Window> windows_;  // By rank.
  // By rank and then by how many are skipped, and after those the cells' by member.
  std::vector<Outlet> outlets_;
  std::vector<Part> parts_;
  Choice cheapest_;
  // For FindCheapest(), by the most that may be skipped: the least price of the ranks so far, and
  // for each rank how many are skipped at that price.
  std::vector<double> prices_;
  std::vector<int> skips_;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_DELIVERIES_H_
