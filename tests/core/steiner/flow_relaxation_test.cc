// The flow relaxation and the branching on it, against brute force and against dual ascent.
#include "fairplan/core/steiner/bounds/flows/flow_relaxation.h"

#include <cmath>
#include <vector>

#include "fairplan/core/base/disjoint_sets.h"
#include "fairplan/core/steiner/exact/proof_search.h"
#include "fairplan/core/steiner/heuristics/search.h"
#include "gtest/gtest.h"
#include "tests/core/steiner/hard_problems.h"
#include "tests/support/generators.h"
#include "tests/support/reference.h"

namespace fairplan::bounds {
namespace {

using testing::BruteForceOptimum;

Problem ScatteredOnMesh(int side, int groups, int members, int quota, uint64_t seed = 1) {
  Random random(seed);
  testing::Instance instance =
      testing::WithScatteredGroups(testing::MeshGraph(side, random), groups, members, random);
  instance.goal.quotas.assign(groups, quota);
  return ProblemOf(instance);
}

// In turn: overlapping covers with wild costs, devices of all kinds, and meshes that have cells.
Problem SmallProblem(int seed) {
  if (seed % 3 == 0) return testing::HubProblem(seed, 4, 6);
  if (seed % 3 == 1) return ProblemOf(testing::WithDevices(testing::SmallInstance(seed), seed));
  return ScatteredOnMesh(4, 2, 6, 1 + seed % 5, seed);
}

TEST(FlowRelaxationTest, ComesCloseToTheOptimumAndNeverAboveIt) {
  int cases = 0;
  double shares = 0;
  for (int seed = 0; seed < 240 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = SmallProblem(seed);
    const Cost optimum = BruteForceOptimum(problem);
    if (optimum == 0) continue;
    WorkLimit work;
    FlowRelaxation flows(problem, ListCommodities(problem, 1 + seed % 2), 1.5 * optimum, work);
    std::optional<Cost> bound;
    for (const int iterations : {0, 3, 30, 200}) {
      while (flows.iterations() < iterations) {
        WorkLimit little = work.Part(20);
        flows.Iterate(little);
      }
      for (bound.reset(); !bound.has_value();) {
        WorkLimit little = work.Part(20);
        bound = flows.Bound(little);
      }
      EXPECT_LE(*bound, optimum);
    }
    ++cases;
    shares += *bound / optimum;
  }
  EXPECT_GT(shares / cases, 0.9);
}

// How many iterations it takes must not depend much on the network's shape or its costs.
TEST(FlowRelaxationTest, AllButSettlesInAHundredIterations) {
  Random random(1);
  const auto with_costs = [&](const Graph& shape, Cost least, Cost most) {
    std::vector<Link> links;
    for (LinkId id{0}; id < shape.link_count(); ++id)
      links.push_back({shape.link(id).a, shape.link(id).b, random.LogBetween(least, most)});
    return Graph(shape.node_count(), links);
  };
  std::vector<Link> strip;
  for (int node = 3; node < 900; ++node) {
    for (const int back : {1, 3}) strip.push_back({NodeId(node), NodeId(node - back), 1});
  }
  strip.push_back({NodeId(0), NodeId(1), 1});
  int index = 0;
  for (const Graph& shape : {testing::MeshGraph(30, random),
                             testing::AttachmentGraph(900, 3, random), Graph(900, strip)}) {
    for (const Cost most : {10, 1'000'000}) {
      testing::Instance instance =
          testing::WithScatteredGroups(with_costs(shape, 1, most), 10, 10, random);
      instance.goal.quotas.assign(10, 2);
      const Problem problem = ProblemOf(instance);
      Control control;
      const Cost upper =
          problem.CostOf(heuristics::SolveAuto(problem, {.effort = 0.1}, control)->links);
      WorkLimit work;
      FlowRelaxation flows(problem, ListCommodities(problem, 1), 1.1 * upper, work);
      const auto bound_after = [&](int iterations) {
        while (flows.iterations() < iterations) flows.Iterate(work);
        return flows.Bound(work).value();
      };
      const Cost early = bound_after(100);
      const Cost late = bound_after(500);
      EXPECT_GT(early, 0.95 * late) << index;
      EXPECT_GT(late, 0.8 * upper) << index++;
    }
  }
}

TEST(FlowSearchTest, NoBranchLosesTheOptimum) {
  int raised = 0;
  for (int seed = 0; seed < 240 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = SmallProblem(seed);
    const Cost optimum = BruteForceOptimum(problem);
    if (optimum == 0) continue;
    exact::FlowSearch search(problem, ListCommodities(problem, 2));
    WorkLimit work;
    while (search.is_young()) search.Step(1.5 * optimum, work);
    const Cost first = search.bound();
    for (int turn = 0; turn < 12; ++turn) search.Step(1.5 * optimum, work);
    EXPECT_LE(search.bound(), optimum);
    raised += static_cast<int>(search.bound() > 1.01 * first);
  }
  EXPECT_GT(raised, 15);
}

TEST(FlowSearchTest, LeavesLargeQuotasAndSteinerTreesToDualAscent) {
  const auto suits = [](int members, int quota) {
    return !exact::FlowSearch::CommoditiesFor(ScatteredOnMesh(20, 2, members, quota),
                                              Clock::time_point::max())
                .empty();
  };
  EXPECT_TRUE(suits(150, 2));
  EXPECT_FALSE(suits(150, 75));
  EXPECT_FALSE(suits(5, 5));
}

TEST(CommoditiesTest, BordersLeaveNoWayBetweenTwoMembersOfACommodity) {
  for (int seed = 0; seed < 50; ++seed) {
    const Problem problem = ScatteredOnMesh(12, 1, 3 + seed, 2, seed);
    const Graph& graph = problem.graph();
    const GroupCommodities group = ListCommodities(problem, 2).front();
    std::vector<bool> is_border(graph.node_count());
    for (const NodeId node : BordersOfCells(graph, group, group.cell_commodity(0)))
      is_border[node] = true;
    DisjointSets cells(graph.node_count());
    for (LinkId id{0}; id < graph.link_count(); ++id) {
      const Link& link = graph.link(id);
      if (!is_border[link.a] && !is_border[link.b]) cells.Unite(link.a, link.b);
    }
    for (size_t i = 2; i < group.members.size(); i += 2)
      EXPECT_TRUE(cells.Unite(group.members[0], group.members[i])) << seed;
  }
}

// What is left of two commodities' potentials at the end of a link that costs 1,000.
std::pair<int, int> FeasibleAtEnd(float first, float second) {
  const Graph graph(2, std::vector<Link>{{NodeId(0), NodeId(1), 1}});
  FlowTables tables({{{NodeId(0), NodeId(1)}, LinkId(0), {1000, 1000}}}, 2, 2);
  tables.potentials.at(1, 0) = first;
  tables.potentials.at(1, 1) = second;
  WorkLimit work;
  FeasiblePotentials feasible(graph, tables, std::vector<float>(2), work);
  EXPECT_TRUE(feasible.Resume(work));
  return {feasible.at(NodeId(1), 0), feasible.at(NodeId(1), 1)};
}

TEST(FeasiblePotentialsTest, CutsAllRisesOfAnOverdrawnArcAlike) {
  EXPECT_EQ(FeasibleAtEnd(600, 300), std::pair(600, 300));
  EXPECT_EQ(FeasibleAtEnd(900, 300), std::pair(799, 199));
  EXPECT_EQ(FeasibleAtEnd(2000, 300), std::pair(999, 0));
}

TEST(FeasiblePotentialsTest, HoldsForPotentialsThatAreNotNumbers) {
  for (const float wild : {NAN, INFINITY, -INFINITY, 1e30F}) {
    const auto [first, second] = FeasibleAtEnd(wild, 300);
    EXPECT_TRUE(first >= 0 && second >= 0 && first + second <= 1000) << wild;
  }
}

TEST(FlowSearchTest, HalvesTheGapOfDualAscentWithManyScatteredGroups) {
  for (const int quota : {1, 2}) {
    const Problem problem = ScatteredOnMesh(20, 30, 8, quota);
    Control control;
    const Solution tree = heuristics::SolveAuto(problem, {}, control).value();
    const Cost cost = problem.CostOf(tree.links);

    exact::ProofSearch search(problem, {.most_links = 0});
    search.AllowBranching();
    search.Advance(tree.links, WorkLimit().Part(10'000'000));
    EXPECT_LE(search.bound(), cost);
    EXPECT_LT(cost - search.bound(), (cost - tree.lower_bound) / 2) << quota;
  }
}

}  // namespace
}  // namespace fairplan::bounds
