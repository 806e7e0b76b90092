#include "fairplan/core/steiner/bounds/flows/flow_relaxation.h"

#include <vector>

#include "fairplan/core/steiner/exact/proof_search.h"
#include "fairplan/core/steiner/heuristics/search.h"
#include "gtest/gtest.h"
#include "tests/core/steiner/hard_problems.h"
#include "tests/support/generators.h"
#include "tests/support/reference.h"

namespace fairplan::bounds {
namespace {

Problem WithOneOfEach(const Graph& graph, const Problem& problem) {
  return {graph, problem.root(), problem.WithQuotas(std::vector<Amount>(problem.group_count(), 1))};
}

// Some links get another cost one way, and some that lead to the root only lead away from it.
Graph WithDirections(const Graph& graph, Random& random) {
  std::vector<Link> links;
  for (LinkId id{0}; id < graph.link_count(); ++id) {
    const Link& link = graph.link(id);
    const Cost back = link.a == 0 ? kInfiniteCost : link.cost * random.Between(1, 3);
    links.push_back(LinkWithCosts(link.a, link.b, link.cost, back));
  }
  return {graph.node_count(), links};
}

TEST(FlowRelaxationTest, ComesCloseToTheOptimumAndNeverAboveIt) {
  int cases = 0;
  double shares = 0;
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem hubs = testing::HubProblem(seed, 4, 6);
    const Problem problem =
        WithOneOfEach(seed % 2 == 0 ? hubs.graph() : WithDirections(hubs.graph(), random), hubs);
    const Cost optimum = testing::BruteForceOptimum(problem);
    if (optimum == 0) continue;
    ASSERT_TRUE(FlowRelaxation::Suits(problem));
    FlowRelaxation flows(problem, 1.5 * optimum);
    while (!flows.exhausted()) {
      WorkLimit work = WorkLimit().Part(random.Between(1, 5000));
      flows.Step(optimum, work);
      EXPECT_LE(BelowRounding(flows.bound()), optimum);
    }
    ++cases;
    shares += flows.bound() / optimum;
  }
  EXPECT_GT(shares / cases, 0.98);
}

TEST(FlowRelaxationTest, SuitsOnlyQuotasOfOneWithAChoice) {
  const std::vector<Link> links = {
      {NodeId(0), NodeId(1)}, {NodeId(0), NodeId(2)}, {NodeId(0), NodeId(3)}};
  const Graph star(4, links);
  const std::vector<NodeId> leaves = {NodeId(1), NodeId(2), NodeId(3)};
  EXPECT_TRUE(FlowRelaxation::Suits(Problem(star, NodeId(0), {leaves}, {1})));
  EXPECT_FALSE(FlowRelaxation::Suits(Problem(star, NodeId(0), {leaves}, {2})));
  EXPECT_FALSE(FlowRelaxation::Suits(Problem(star, NodeId(0), {{NodeId(1)}}, {1})));
}

TEST(FlowRelaxationTest, HalvesTheGapOfDualAscentWithManyScatteredGroups) {
  Random random(1);
  const Problem half =
      ProblemOf(testing::WithScatteredGroups(testing::MeshGraph(20, random), 30, 8, random));
  const Problem problem = WithOneOfEach(half.graph(), half);
  Control control;
  const Solution tree = heuristics::SolveAuto(problem, {}, control).value();
  const Cost cost = problem.CostOf(tree.links);

  exact::ProofSearch search(problem, {.most_links = 0});
  search.AllowBranching();
  search.Advance(tree.links, WorkLimit().Part(2 * FlowRelaxation::StepsToPayOff(problem)));
  EXPECT_LE(search.bound(), cost);
  EXPECT_LT(cost - search.bound(), (cost - tree.lower_bound) / 2);
  EXPECT_FALSE(search.TightLinks().empty());
}

}  // namespace
}  // namespace fairplan::bounds
