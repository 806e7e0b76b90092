#include "fairplan/core/steiner/heuristics/pruned_graph.h"

#include <utility>

#include "fairplan/core/steiner/bounds/dual_ascent.h"
#include "fairplan/core/steiner/bounds/likely_links.h"
#include "fairplan/core/steiner/bounds/parameters.h"
#include "fairplan/core/steiner/heuristics/parameters.h"
#include "fairplan/core/steiner/presolve/reductions.h"

namespace fairplan::heuristics {

std::vector<LinkId> DrawLikelyLinks(const Problem& problem, const Candidate& best,
                                    std::vector<Cost> prices, Random& random, WorkLimit& work) {
  const bool any_root = IsSteinerTreeProblem(problem) && !problem.graph().directed();
  const Problem rooted =
      any_root ? AsSteinerTreeProblem(problem, random.Pick(problem.members())) : problem;
  const bounds::UnitScale scale(best.cost);
  bounds::DualAscent ascent(rooted);
  ascent.Start({.prices = std::move(prices),
                .patience = bounds::kAscent.most_patience,
                .seed = random.Next()},
               scale, work);
  if (!ascent.Resume(work)) return {};
  const bounds::Units gap = scale.ToUnits(best.cost) - ascent.Bound(work);
  const double breadth = random.LogBetween(kPrunedGraphs.least_size, kPrunedGraphs.most_size);
  return bounds::LikelyLinks(rooted, ascent.reduced_costs(), best.links.size(), gap, breadth, work);
}

}  // namespace fairplan::heuristics
