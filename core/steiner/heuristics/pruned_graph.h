// Draws the links of a pruned graph. Each draw takes a dual ascent of its own, in another order and
// where possible from another root, so that runs on them end in different trees.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_PRUNED_GRAPH_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_PRUNED_GRAPH_H_

#include <vector>

#include "fairplan/core/base/random.h"
#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::heuristics {

// `prices` are those of a good ascent. None if `work` runs out.
std::vector<LinkId> DrawLikelyLinks(const Problem& problem, const Candidate& best,
                                    std::vector<Cost> prices, Random& random, WorkLimit& work);

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_PRUNED_GRAPH_H_
