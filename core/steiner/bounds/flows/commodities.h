// Which flows stand for a group's quota. Any tree that meets it can carry all of them, at no more
// than one unit of each on an arc.
//
// The members are put in an order that keeps neighbours together. The root sends one commodity to
// the first member that is served, another to the second, and so on. That alone would let the
// last link to a member carry half a unit of two commodities, and be paid by half. So each served
// member also draws a whole unit from the border of its cell, the nodes that are nearest to it.
// Cells do not overlap, so many share a commodity.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COMMODITIES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COMMODITIES_H_

#include <vector>

#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::bounds {

struct GroupCommodities {
  std::vector<NodeId> members;
  // So many are served at least. The commodities from `first` on go to them, by their rank.
  int ranks = 0;
  int first = 0;
  // So many more are those of the cells. The members take turns at them, which makes cells larger.
  int cell_commodities = 0;

  int spare() const { return static_cast<int>(members.size()) - ranks; }
  int end() const { return first + ranks + cell_commodities; }
  int cell_commodity(int position) const { return first + ranks + position % cell_commodities; }
};

// By group. The members are in any order, which is enough to tell the size of the tables.
std::vector<GroupCommodities> ListCommodities(const Problem& problem, int cell_commodities);
// Takes a shortest-path pass.
void OrderMembers(const Problem& problem, std::vector<GroupCommodities>& groups);

// Nodes that part the cells of a commodity: no link joins two cells but through one of them.
std::vector<NodeId> BordersOfCells(const Graph& graph, const GroupCommodities& group,
                                   int commodity);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COMMODITIES_H_
