// The few links on which a nearly optimal tree is likely to lie, going by the reduced costs that a
// dual ascent has left (ascend and prune; Polzin and Daneshmand, 2001). They also tell whom to
// serve, which a local search of a large graph is slow to find out. Takes about a pass.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_LIKELY_LINKS_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_LIKELY_LINKS_H_

#include <span>
#include <vector>

#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/cut_model.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::bounds {

// The links of the paths of least reduced cost to the nearest members that meet the quotas, and of
// the least detours from those. There are at least `breadth` arcs for each of the `tree_links` of
// the best tree, and more if that is a wide `gap` above the ascent's bound. None if the work was
// interrupted.
std::vector<LinkId> LikelyLinks(const Problem& problem, std::span<const Units> reduced_costs,
                                size_t tree_links, Units gap, double breadth, WorkLimit& work);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_LIKELY_LINKS_H_
