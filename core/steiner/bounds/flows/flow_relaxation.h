// A lower bound for the group Steiner tree problem, where one member of each group is needed. With
// many scattered groups, dual ascent ends far below the linear program, and the simplex method
// takes minutes to reach it.
//
// This solves the same program in another form: the root sends one unit of flow to each group, and
// an arc costs its price times the largest of its flows. The method is the primal-dual hybrid
// gradient of Chambolle and Pock (2011), with Condat's (2013) over-relaxation. An iteration takes
// time in arcs times groups, and a few hundred beat dual ascent. Now and then a CostSplit makes a
// bound of them.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_RELAXATION_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_RELAXATION_H_

#include <optional>
#include <vector>

#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/flows/cost_split.h"
#include "fairplan/core/steiner/bounds/flows/flow_tables.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::bounds {

class FlowRelaxation {
 public:
  // Whether one member of each group is needed, and some group has a choice.
  static bool Suits(const Problem& problem);
  static size_t BytesFor(const Problem& problem);
  // About the work after which it can be expected to beat dual ascent.
  static int64_t StepsToPayOff(const Problem& problem);

  // `upper` is the cost of a good tree, and above 0.
  FlowRelaxation(const Problem& problem, Cost upper);

  // Works until the next bound is complete or the work is spent. `upper` may have fallen.
  void Step(Cost upper, WorkLimit& work);

  Cost bound() const { return bound_; }
  // Whether the bound has all but ceased to rise.
  bool exhausted() const { return exhausted_; }
  // The links that carry a good part of some group's flow.
  std::vector<LinkId> LoadedLinks() const;

 private:
  void Iterate();
  void MoveDeliveries(GroupId group);
  void Conclude(Cost bound, Cost upper);

  const Problem& problem_;
  const Cost first_upper_;
  FlowTables tables_;
  // By group, beside its members: the part of the group's flow that ends there.
  std::vector<std::vector<float>> deliveries_;
  std::vector<float> wanted_;
  std::optional<CostSplit> split_;

  int iterations_ = 0;
  int next_split_;
  Cost bound_ = 0;
  int fruitless_ = 0;  // Bounds in a row without a real gain.
  bool exhausted_ = false;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_RELAXATION_H_
