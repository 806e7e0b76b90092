// The program over a tree decomposition, against brute force and against branch and cut.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "fairplan/core/steiner/exact/decomposition/decomposition_program.h"
#include "fairplan/core/steiner/exact/decomposition/dominance.h"
#include "fairplan/core/steiner/heuristics/recombination.h"
#include "fairplan/core/steiner/presolve/contraction.h"
#include "fairplan/core/steiner/tree_dp/pruning.h"
#include "tests/core/steiner/hard_problems.h"
#include "tests/support/generators.h"
#include "tests/support/reference.h"

namespace fairplan::testing {
namespace {

using Outcome = exact::Program::Outcome;

Problem Connected(const Problem& problem) {
  return Contraction::Within(problem, std::vector(problem.graph().link_count(), true))->problem();
}

// In slices so short that it pauses in every stage. Returns the cost of its tree, or `upper`.
Cost SolveByDecomposition(const Problem& problem, Cost upper, Cost optimum) {
  exact::DecompositionProgram program(problem, 13, size_t{1} << 30);
  Outcome outcome = Outcome::kPaused;
  while (outcome == Outcome::kPaused) {
    WorkLimit slice = WorkLimit().Part(50);
    outcome = program.Resume(upper, slice);
    EXPECT_LE(program.bound(), optimum + Tolerance(optimum));
  }
  EXPECT_EQ(outcome, Outcome::kSolved);
  if (program.links().empty()) return upper;
  const std::vector<LinkId> tree = SpanAndPrune(problem, program.links()).value();
  EXPECT_TRUE(IsFeasibleTree(problem, tree));
  return problem.CostOf(tree);
}

TEST(DecompositionTest, MatchesBruteForceUnderQuotasWeightsAndDirections) {
  int solved = 0;
  for (uint64_t seed = 0; seed < 3000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = SmallInstance(seed, {.max_nodes = 9});
    for (GroupId group{0}; seed % 4 == 0 && group < instance.network.groups.count(); ++group)
      instance.goal.quotas[group] = instance.network.groups.size(group);
    const Problem whole = seed % 7 == 0   ? HubProblem(seed, 4, 6)
                          : seed % 3 == 0 ? ProblemOf(WithDevices(instance, seed, seed % 4 != 0))
                                          : ProblemOf(instance);
    if (whole.group_count() == 0) continue;
    const Problem problem = Connected(whole);
    const Cost optimum = BruteForceOptimum(problem);
    if (optimum == 0) continue;
    const Cost upper = (seed % 2 == 0 ? 1.01 : 3) * optimum;
    const bool whole_costs = problem.graph().integral_costs();
    EXPECT_NEAR(SolveByDecomposition(problem, whole_costs ? std::ceil(upper) : upper, optimum),
                optimum, Tolerance(optimum));
    EXPECT_NEAR(SolveByDecomposition(problem, optimum, optimum), optimum, Tolerance(optimum));
    ++solved;
  }
  EXPECT_GT(solved, 2000);
}

// Wide enough for tables that need representatives, and long enough for many parts.
TEST(DecompositionTest, AgreesWithBranchAndCutOnMeshes) {
  for (uint64_t seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool needs_all = seed % 3 != 0;
    const Graph mesh = MeshGraph(needs_all ? 7 : 5, random);
    std::vector<Link> links;
    for (LinkId id{0}; id < mesh.link_count(); ++id) {
      Link& link = links.emplace_back(mesh.link(id));
      if (seed % 2 == 0) link.cost = std::floor(link.cost / 20);  // With ties and free links.
    }
    Instance instance = WithScatteredGroups(Graph(mesh.node_count(), links), 2, 8, random);
    if (needs_all) instance.goal.quotas = {8, 8};
    const Problem problem = ProblemOf(instance);
    const Cost upper = problem.CostOf(AnySpanningTree(problem.graph())) + 1;
    const Cost optimum = OptimumByBranchAndCut(problem, upper);
    EXPECT_EQ(SolveByDecomposition(problem, upper, optimum), optimum);
  }
}

TEST(DecompositionTest, GivesUpOnAWideGraphAndWithoutMemory) {
  Random random(1);
  const Problem problem = ProblemOf(WithScatteredGroups(MeshGraph(8, random), 2, 8, random));
  WorkLimit work;
  EXPECT_EQ(exact::DecompositionProgram(problem, 5, size_t{1} << 30).Resume(1e4, work),
            Outcome::kTooLarge);
  EXPECT_EQ(exact::DecompositionProgram(problem, 13, 100'000).Resume(1e4, work),
            Outcome::kTooLarge);
}

TEST(DominanceFilterTest, KeepsWhatComparingAllPairsKeeps) {
  Random random(1);
  exact::DominanceFilter filter;
  filter.Reset({{0, 0, -300}}, {{100, 100, 0}});
  std::vector<std::array<double, 3>> kept;
  for (int i = 0; i < 3000; ++i) {
    std::array<double, 3> point = {100 * random.Fraction(), 100 * random.Fraction()};
    point[2] = -point[0] - point[1] - 10 * random.Fraction();
    const auto beats = [&](const std::array<double, 3>& other) {
      return other[0] >= point[0] && other[1] >= point[1] && other[2] >= point[2];
    };
    const bool added = filter.AddUnlessDominated(point, [&](size_t at) { return beats(kept[at]); });
    ASSERT_EQ(added, std::none_of(kept.begin(), kept.end(), beats));
    if (added) kept.push_back(point);
  }
  EXPECT_TRUE(kept.size() > 200 && kept.size() < 2900);
}

TEST(RecombinerTest, TakesTheBetterHalfOfEachTree) {
  // Members 1 and 2 each have a link of cost 1 to the root, and one of cost 5 by a relay.
  const std::vector<Link> links = {{NodeId(0), NodeId(1), 1}, {NodeId(0), NodeId(2), 1},
                                   {NodeId(0), NodeId(3), 2}, {NodeId(3), NodeId(1), 3},
                                   {NodeId(0), NodeId(4), 2}, {NodeId(4), NodeId(2), 3}};
  const Problem problem(Graph(5, links), NodeId(0), {{NodeId(1), NodeId(2)}}, {2});
  heuristics::Recombiner recombiner(problem);
  recombiner.Add({{LinkId(0), LinkId(4), LinkId(5)}, 6}, 1'000'000);
  Random random(1);
  WorkLimit work;
  const Candidate child = recombiner.Improve({{LinkId(1), LinkId(2), LinkId(3)}, 6}, random, work);
  EXPECT_EQ(child.cost, 2);
  EXPECT_TRUE(IsFeasibleTree(problem, child.links));
  EXPECT_EQ(recombiner.Improve(child, random, work).cost, kInfiniteCost);
}

}  // namespace
}  // namespace fairplan::testing
