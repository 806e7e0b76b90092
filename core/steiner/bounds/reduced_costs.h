// Shortest paths over the reduced costs that a dual ascent has left. Each search is one pass.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_REDUCED_COSTS_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_REDUCED_COSTS_H_

#include <span>
#include <vector>

#include "fairplan/core/graph/dijkstra.h"
#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/cut_model.h"
#include "fairplan/core/steiner/problem/problem.h"
#include "fairplan/core/steiner/problem/quota_tracker.h"

namespace fairplan::bounds {

// Grows a ball around the root until it meets every quota. Each tree that meets them has a path
// whose reduced cost is at least radius(), which adds to the ascent's bound.
class ReducedCostBall {
 public:
  explicit ReducedCostBall(const Problem& problem) : problem_(problem), quotas_(problem) {}

  // `reduced_costs` is by ArcIndex(), and stays as it is while the search is in use.
  void Start(std::span<const Units> reduced_costs);
  // Whether the search is complete. radius() holds after every call.
  bool Resume(WorkLimit& work);

  Units radius() const { return radius_; }
  // By group: the amount that the root reaches at reduced cost 0.
  const std::vector<Amount>& paid_for() const { return paid_for_; }

 private:
  const Problem& problem_;
  std::span<const Units> reduced_costs_;
  Dijkstra<Units, /*kKeepsPaths=*/false> paths_;
  std::vector<NodeId> level_;  // Nodes at the radius, which need no heap.

  Units radius_ = 0;
  QuotaTracker quotas_;
  std::vector<Amount> paid_for_;
};

// By node: the least reduced cost of a path from the root. Empty if the work was interrupted.
std::vector<Units> ReducedDistances(const Problem& problem, std::span<const Units> reduced_costs,
                                    WorkLimit& work);

// By ArcIndex(): whether the arc lies on a path from the root to a member whose reduced cost is at
// most `most`. Means nothing if the work was interrupted.
std::vector<bool> ArcsWithinReducedCost(const Problem& problem,
                                        std::span<const Units> reduced_costs, Units most,
                                        WorkLimit& work);

// By link: whether either of its arcs is marked.
std::vector<bool> LinksWithArcs(const std::vector<bool>& arcs);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_REDUCED_COSTS_H_
