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

// An arc's detour is the reduced cost that a path through it adds to the shortest path to a needed
// member. This returns the links of the arcs without one, which meet the quotas, and of those with
// the least until there are `breadth` arcs for each of the best tree's `tree_links`. If that tree
// is a wide `gap` above the ascent's bound, its own links may have longer detours, so it goes
// further. None if the work was interrupted.
std::vector<LinkId> LikelyLinks(const Problem& problem, std::span<const Units> reduced_costs,
                                size_t tree_links, Units gap, double breadth, WorkLimit& work);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_LIKELY_LINKS_H_
