#include <vector>

#include "fairplan/core/steiner/heuristics/growth.h"
#include "fairplan/core/steiner/heuristics/insert_move.h"
#include "fairplan/core/steiner/heuristics/ruin_move.h"
#include "fairplan/core/steiner/heuristics/swap_move.h"
#include "gtest/gtest.h"
#include "tests/support/generators.h"
#include "tests/support/reference.h"

namespace fairplan::heuristics {
namespace {

// Cost less earnings, from the tree's links and the groups' counts alone.
Cost EnergyByDefinition(const WorkingTree& tree, Cost price) {
  Cost energy = CostOf(tree.graph(), tree.Snapshot().links);
  for (GroupId group{0}; group < tree.problem().group_count(); ++group) {
    int served = 0;
    for (const NodeId member : tree.problem().members(group)) served += tree.contains(member);
    energy -= 2 * price * std::min<Amount>(served, tree.problem().quota(group));
  }
  return energy;
}

// Nodes 0, 1 and 2 are linked in pairs at `side` (links 0 to 2), and each to relay 3 at `spoke`.
Problem TriangleWithCentre(Cost side, Cost spoke) {
  std::vector<Link> links;
  for (int i = 0; i < 3; ++i) links.push_back({NodeId(i), NodeId((i + 1) % 3), side});
  for (int i = 0; i < 3; ++i) links.push_back({NodeId(i), NodeId(3), spoke});
  return {Graph(4, links), NodeId(0), {{NodeId(1), NodeId(2)}}, {2}};
}

TEST(InsertMoveTest, InsertsASteinerNode) {
  SearchState state(TriangleWithCentre(5, 3));
  state.tree.Load({{LinkId(0), LinkId(1)}});
  ASSERT_TRUE(
      InsertMove(state).Try({.seed = NodeId(3), .first_radius = 5, .radius = 5, .most_steps = 99}));
  EXPECT_EQ(state.tree.cost(), 9);
  EXPECT_TRUE(state.tree.IsConsistent());
}

TEST(RuinMoveTest, RemovesASteinerNodeOnlyIfThatPays) {
  for (const Cost side : {4, 5}) {
    SearchState state(TriangleWithCentre(side, 3));
    state.tree.Load({{LinkId(3), LinkId(4), LinkId(5)}});
    RuinMove move(state);
    for (int attempt = 0; attempt < 20 && state.tree.contains(NodeId(3)); ++attempt) {
      move.Try(NodeId(3), 0, {}) ? state.tree.Commit() : state.tree.Rollback();
    }
    EXPECT_EQ(state.tree.cost(), side == 4 ? 8 : 9);
  }
}

TEST(SwapMoveTest, FetchesAnotherMemberAndDropsTheOneThatThisMakesSpare) {
  // The way to node 4 leads over node 3, which stands in for node 2.
  const std::vector<Link> links = {{NodeId(0), NodeId(1), 4},
                                   {NodeId(0), NodeId(2), 4},
                                   {NodeId(0), NodeId(3), 4},
                                   {NodeId(3), NodeId(4), 1}};
  SearchState state(Problem(Graph(5, links), NodeId(0),
                            {{NodeId(1), NodeId(4)}, {NodeId(2), NodeId(3)}}, {1, 1}));
  state.tree.Load({{LinkId(0), LinkId(1)}});
  SwapMove move(state);
  for (int attempt = 0; attempt < 20 && state.tree.contains(NodeId(1)); ++attempt)
    move.Try(NodeId(1), 0, {}) ? state.tree.Commit() : state.tree.Rollback();
  EXPECT_EQ(state.tree.cost(), 5);
  EXPECT_TRUE(state.tree.quotas().satisfied());
}

TEST(MovesTest, EachMoveReportsItsTrueChangeAndCanBeUndone) {
  int changes = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    SearchState state(testing::ProblemOf(testing::SmallInstance(seed, {.max_nodes = 40})));
    WorkingTree& tree = state.tree;
    ASSERT_TRUE(GrowToQuotas(state));
    const Cost scale = tree.cost() + 1;
    const Cost price = scale / 10;
    for (GroupId group{0}; group < tree.problem().group_count(); ++group) {
      tree.penalty().SetPrice(group, price);
    }
    RuinMove ruin(state);
    InsertMove insert(state);
    SwapMove swap(state);
    for (int step = 0; step < 120; ++step) {
      const Cost before = EnergyByDefinition(tree, price);
      const NodeId site(state.random.Below(tree.graph().node_count()));
      const Noise noise = state.DrawNoise(0.3);
      const bool whole = !tree.contains(site) || step % 2 == 1
                             ? insert.Try({site, scale, price, 1000, noise})
                         : step % 4 == 0 ? ruin.Try(site, scale, noise)
                                         : swap.Try(site, scale, noise);
      const Cost reported = whole && step % 3 != 0 ? tree.change() : 0;
      reported != 0 ? tree.Commit() : tree.Rollback();
      changes += reported != 0 ? 1 : 0;
      ASSERT_TRUE(tree.IsConsistent()) << seed;
      ASSERT_NEAR(EnergyByDefinition(tree, price) - before, reported, testing::Tolerance(scale));
    }
  }
  EXPECT_GT(changes, 3000);
}

}  // namespace
}  // namespace fairplan::heuristics
