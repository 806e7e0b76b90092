#include "fairplan/core/steiner/exact/proof_search.h"

#include <algorithm>
#include <vector>

#include "fairplan/core/paper/strategies.h"
#include "gtest/gtest.h"
#include "tests/core/steiner/hard_problems.h"
#include "tests/support/generators.h"
#include "tests/support/reference.h"

namespace fairplan {
namespace {

using testing::AnySpanningTree;
using testing::BruteForceOptimum;

constexpr Clock::time_point kNever = Clock::time_point::max();

Cost BoundAfter(const Problem& problem, int64_t work) {
  exact::ProofSearch search(problem);
  search.Advance(AnySpanningTree(problem.graph()), WorkLimit(Control(), kNever, work));
  return search.bound();
}

Problem MeshProblem(int side, int group_size) {
  Random random(7);
  return ProblemOf(
      testing::WithScatteredGroups(testing::MeshGraph(side, random), 3, group_size, random));
}

// Returns the bound's share of the optimum. The slices start tiny, so as to stop in every stage.
double CheckSlicesAgainstBruteForce(const Problem& problem) {
  const Cost optimum = BruteForceOptimum(problem);
  const std::vector<LinkId> tree = AnySpanningTree(problem.graph());
  exact::ProofSearch search(problem);
  Cost before = 0;
  for (int64_t work = 1; work < 20'000; work *= 2) {
    search.Advance(tree, WorkLimit(Control(), kNever, work));
    EXPECT_LE(search.bound(), optimum);
    EXPECT_GE(search.bound(), before);
    before = search.bound();
  }
  return optimum > 0 ? search.bound() / optimum : 1;
}

TEST(ProofSearchTest, IsJustBelowTheOptimumOfRandomGraphs) {
  constexpr int kCases = 2000;
  double shares = 0;
  for (int seed = 0; seed < kCases && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    shares += CheckSlicesAgainstBruteForce(
        ProblemOf(testing::SmallInstance(seed, {.max_groups = 1 + seed % 6})));
  }
  EXPECT_GT(shares / kCases, 0.99);
}

TEST(ProofSearchTest, IsJustBelowTheOptimumOfCovers) {
  constexpr int kCases = 500;
  double shares = 0;
  for (int seed = 0; seed < kCases && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    shares += CheckSlicesAgainstBruteForce(testing::HubProblem(seed, 4, 6));
  }
  EXPECT_GT(shares / kCases, 0.9);
}

// Large enough for sets that run out of budget with many seekers waiting.
TEST(ProofSearchTest, IsJustBelowTheOptimumOfLargeTrees) {
  for (int seed = 0; seed < 5; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::vector<Link> links;
    for (NodeId node{1}; node < 4000; ++node) {
      const NodeId parent(random.Between(std::max(node - 30, 0), node - 1));
      links.push_back({parent, node, static_cast<Cost>(random.Between(1, 100))});
    }
    const Problem problem =
        ProblemOf(testing::WithScatteredGroups(Graph(4000, links), 1, 3000, random));
    Control control;
    const Cost optimum = CostOf(problem.graph(), SolveSpt(problem, {}, control).value().links);
    const Cost bound = BoundAfter(problem, 2'000'000);
    EXPECT_LE(bound, optimum);
    EXPECT_GT(bound, 0.99 * optimum);
  }
}

TEST(ProofSearchTest, ProvesThatNoGroupsCostNothing) {
  const Problem problem(Graph(1, {}), NodeId(0), {}, {});
  exact::ProofSearch search(problem);
  search.Advance({}, WorkLimit(Control(), kNever, 1000));
  EXPECT_EQ(search.bound(), 0);
  EXPECT_TRUE(search.exhausted());
}

TEST(ProofSearchTest, CountsATrunkThatNoSingleMemberPaysFor) {
  // 0 --1000-- 1, and 1 --1-- each of 2 ... 7, of which three are needed.
  std::vector<Link> links = {{NodeId(0), NodeId(1), 1000}};
  std::vector<NodeId> members;
  for (NodeId node{2}; node < 8; ++node) {
    links.push_back({NodeId(1), node, 1});
    members.push_back(node);
  }
  EXPECT_EQ(BoundAfter(Problem(Graph(8, links), NodeId(0), {members}, {3}), 100'000), 1003);
}

TEST(ProofSearchTest, IgnoresLinksThatAreDownOrVacant) {
  const std::vector<Link> links = {{NodeId(0), NodeId(1), 1, true}, {}, {NodeId(0), NodeId(1), 5}};
  const Problem problem(Graph(3, links), NodeId(0), {{NodeId(1)}}, {1});
  exact::ProofSearch search(problem);
  search.Advance(std::vector{LinkId(2)}, WorkLimit(Control(), kNever, 1000));
  EXPECT_EQ(search.bound(), 5);
  EXPECT_TRUE(search.exhausted());
}

TEST(ProofSearchTest, IsReproducibleAndRisesWithWork) {
  const Problem problem = MeshProblem(20, 20);
  const Cost bound = BoundAfter(problem, 3'000'000);
  EXPECT_EQ(BoundAfter(problem, 3'000'000), bound);
  EXPECT_LT(BoundAfter(problem, 1000), bound);
}

TEST(ProofSearchTest, BecomesExhaustedAndImprovesOnAPoorTree) {
  const Problem problem = MeshProblem(8, 6);
  const std::vector<LinkId> tree = AnySpanningTree(problem.graph());
  exact::ProofSearch search(problem);
  search.Advance(tree, WorkLimit(Control(), kNever, int64_t{1} << 60));
  EXPECT_TRUE(search.exhausted());
  EXPECT_LE(search.bound(), search.best().cost);
  EXPECT_LT(search.best().cost, CostOf(problem.graph(), tree));
}

TEST(ProofSearchTest, DoesNothingOnceCancelledOrLate) {
  const Problem problem = MeshProblem(20, 20);
  const std::vector<LinkId> tree = AnySpanningTree(problem.graph());
  exact::ProofSearch search(problem);
  Control cancelled;
  cancelled.Cancel();
  search.Advance(tree, WorkLimit(cancelled, kNever, int64_t{1} << 60));
  search.Advance(tree, WorkLimit(Control(), Clock::now(), int64_t{1} << 60));
  EXPECT_EQ(search.bound(), 0);
  EXPECT_FALSE(search.exhausted());
}

}  // namespace
}  // namespace fairplan
