// A lower bound for many groups that each need a few of their scattered members. There dual ascent
// ends far below the linear program, which is too large for the simplex method.
//
// This solves such a program in terms of flows: the commodities of all groups must be delivered,
// and an arc costs its price times the largest of its flows. The method is the primal-dual hybrid
// gradient (Chambolle and Pock, 2011). In turn, the flows take a step along the potentials, and the
// potentials rise where something is lacking. They rise as in an electrical network, so that a lack
// is felt across the whole graph at once.
//
// An iteration takes time in links times commodities, and on a mesh a few dozen beat dual ascent.
// The bound comes from FeasiblePotentials, and so holds however far they have got.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_RELAXATION_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_RELAXATION_H_

#include <optional>
#include <span>
#include <vector>

#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/flows/deliveries.h"
#include "fairplan/core/steiner/bounds/flows/feasible_potentials.h"
#include "fairplan/core/steiner/bounds/flows/laplacian.h"
#include "fairplan/core/steiner/bounds/flows/supplies.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::bounds {

class FlowRelaxation {
 public:
  struct Size {
    size_t bytes = 0;
    int64_t steps_per_iteration = 0;
    // For the Laplacians of the first hundred iterations or so, in the worst kind of network.
    int64_t steps_to_factor = 0;
  };
  static Size SizeFor(const Graph& graph, std::span<const GroupCommodities> groups);

  // It bounds the trees that are cheaper than `upper`, which is above 0. `problem` has groups, and
  // outlives it.
  FlowRelaxation(const Problem& problem, std::vector<GroupCommodities> groups, Cost upper,
                 WorkLimit& work);

  // From now on it bounds only the trees with a choice within these windows.
  void Restrict(std::span<const Window> windows);
  // False if the work is spent first; another call goes on.
  bool Iterate(WorkLimit& work);
  int64_t iterations() const { return iterations_; }
  // Nothing if the work is spent first; another call goes on.
  std::optional<Cost> Bound(WorkLimit& work);

  // Has no promise if the deliveries are as good as whole.
  Deliveries::Fork BestFork() const;
  // At most `count` links, those with the greatest loads.
  std::vector<LinkId> LoadedLinks(size_t count) const;

 private:
  void StartLaplacian();
  template <typename Mover>
  void SetSteps(std::span<Mover> movers);

  const Problem& problem_;
  const Cost upper_;
  FlowTables tables_;
  const double leak_;
  std::optional<Laplacian> laplacian_;
  bool has_steps_ = false;  // For the present Laplacian.
  int64_t next_laplacian_at_ = 0;
  Supplies supplies_;
  std::vector<Deliveries> deliveries_;
  int64_t delivery_steps_ = 0;
  std::vector<int> busy_;  // The pipes that the next iteration looks at.
  int64_t iterations_ = 0;
  std::optional<FeasiblePotentials> feasible_;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_RELAXATION_H_
