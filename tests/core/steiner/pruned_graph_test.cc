// The links that a dual ascent makes likely, and the trees that are found among them.
#include "fairplan/core/steiner/heuristics/pruned_graph.h"

#include <vector>

#include "fairplan/core/steiner/bounds/ascent_series.h"
#include "fairplan/core/steiner/exact/proof_search.h"
#include "fairplan/core/steiner/heuristics/search.h"
#include "fairplan/core/steiner/heuristics/worker.h"
#include "gtest/gtest.h"
#include "tests/core/steiner/hard_problems.h"
#include "tests/support/generators.h"
#include "tests/support/reference.h"

namespace fairplan::testing {
namespace {

TEST(PrunedGraphTest, IsSmallAndHoldsANearlyOptimalTree) {
  Random random(1);
  Instance instance = WithScatteredGroups(MeshGraph(20, random), 1, 10, random);
  instance.goal.quotas = {10};
  const Problem problem = ProblemOf(instance);
  const Solution best = ProveFrom(problem, AnySpanningTree(problem.graph()));
  WorkLimit work = WorkLimit().Part(100'000);
  const std::vector<LinkId> links =
      heuristics::DrawLikelyLinks(problem, {best.links, best.lower_bound}, {0}, random, work);
  EXPECT_LT(std::ssize(links), problem.graph().link_count() / 3);
  const Candidate tree = heuristics::SearchAmong(problem, links, 1, work);
  EXPECT_TRUE(IsFeasibleTree(problem, tree.links));
  EXPECT_LT(tree.cost, 1.02 * best.lower_bound);
}

TEST(PrunedGraphTest, MeetsTheQuotasWhateverThePricesAndDevices) {
  int pruned = 0;
  for (uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = ProblemOf(WithDevices(SmallInstance(seed, {.max_nodes = 40}), seed));
    WorkLimit work;
    const Candidate first = heuristics::FirstTree(problem, {}, work).value();
    if (first.cost == 0) continue;
    bounds::AscentSeries ascents(problem);
    ascents.SetBest(first);
    for (int ascent = 0; ascent < 3; ++ascent) {
      ASSERT_TRUE(ascents.Step(work));
      const std::vector<LinkId> links = ascents.LikelyLinksFor(first, 1, work);
      std::vector<bool> kept(problem.graph().link_count());
      for (const LinkId link : links) kept[link] = true;
      const std::optional<Contraction> part = Contraction::Within(problem, kept);
      ASSERT_TRUE(part.has_value());
      const Candidate tree = heuristics::FirstTree(part->problem(), {}, work).value();
      EXPECT_TRUE(IsFeasibleTree(problem, part->Expand(tree.links)));
      pruned += static_cast<int>(2 * links.size() < kept.size());
    }
  }
  EXPECT_GT(pruned, 200);
}

TEST(PrunedGraphTest, ItsSearchEndsWithTheSolveAndNotWithTheSlice) {
  Random random(1);
  const Problem problem = ProblemOf(WithScatteredGroups(MeshGraph(10, random), 2, 10, random));
  const Clock::time_point end = Clock::now() + std::chrono::hours(2);
  std::vector<Clock::time_point> ends;
  const auto note = [&](const Problem&, std::span<const LinkId>, uint64_t, WorkLimit& work) {
    ends.push_back(work.until());
    return Candidate();
  };
  exact::ProofSearch search(problem,
                            {.most_links = 0, .polisher = exact::Polisher(note), .end = end});
  search.Advance(AnySpanningTree(problem.graph()),
                 WorkLimit(Control(), end - std::chrono::hours(1), 20'000));
  ASSERT_FALSE(ends.empty());
  EXPECT_EQ(ends, std::vector(ends.size(), end));
}

// Annealing alone leaves about 3%.
TEST(PrunedGraphTest, BringsALargeMeshWithinTwoPercentWithoutATimeLimit) {
  Random random(1);
  const Problem problem = ProblemOf(WithScatteredGroups(MeshGraph(120, random), 4, 144, random));
  Control control;
  const Solution tree = heuristics::SolveAuto(problem, {}, control).value();
  EXPECT_TRUE(IsFeasibleTree(problem, tree.links));
  EXPECT_GT(tree.lower_bound, 0.98 * problem.CostOf(tree.links));
}

}  // namespace
}  // namespace fairplan::testing
