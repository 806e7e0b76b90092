#include <algorithm>
#include <vector>

#include "fairplan/core/base/disjoint_sets.h"
#include "fairplan/core/model/graph_editor.h"
#include "fairplan/core/steiner/heuristics/search.h"
#include "fairplan/core/steiner/heuristics/worker.h"
#include "fairplan/core/steiner/repair/full_search.h"
#include "fairplan/core/steiner/repair/standing_tree.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/generators.h"
#include "tests/support/reference.h"

namespace fairplan::heuristics {
namespace {

using testing::Instance;
using ::testing::UnorderedElementsAre;

// Leaves out the members that are cut off, and cuts the quotas to the rest.
Problem ReachableProblemOf(Instance instance) {
  const Graph& graph = instance.network.graph;
  DisjointSets parts(graph.node_count());
  for (NodeId node{0}; node < graph.node_count(); ++node) {
    for (const Arc& arc : graph.arcs(node)) parts.Unite(node, arc.head);
  }
  for (NodeId node{0}; node < graph.node_count(); ++node) {
    if (parts.Find(node) == parts.Find(instance.goal.terminals[0])) continue;
    instance.network.groups.SetGroupsOf(node, {});
  }
  for (GroupId group{0}; group < instance.network.groups.count(); ++group) {
    int& quota = instance.goal.quotas[group];
    quota = std::min(quota, instance.network.groups.size(group));
  }
  return testing::ProblemOf(instance);
}

void ChangeSomething(Instance& instance, Random& random) {
  GraphEditor editor(instance.network.graph);
  const NodeId a(random.Below(editor.node_count()));
  const NodeId b(random.Below(editor.node_count()));
  const LinkId id(random.Below(editor.link_count()));
  const GroupId group(random.Below(instance.goal.quotas.size()));
  Link link = editor.link(id);
  switch (random.Below(6)) {
    case 0:
      editor.SetNodeUp(a, a == instance.goal.terminals[0] || !editor.is_up(a));
      break;
    case 1:
      link.down = !link.down;
      break;
    case 2:
      link.cost *= random.Chance(0.5) ? 0.5 : 2;
      break;
    case 3:
      link = a == b ? Link() : Link{a, b, link.cost};
      break;
    case 4:
      instance.network.groups.SetGroupsOf(a, std::vector(random.Below(2), group));
      break;
    default:
      instance.goal.quotas[group] = random.Between(0, 4);
  }
  editor.SetLink(id, link);
  instance.network.graph = std::move(editor).Finish();
}

// All trees here take turns with one scratch.
Solution SolveNext(StandingTree& tree, const Instance& instance) {
  static RepairScratch scratch;
  Control control;
  return tree.Update(ReachableProblemOf(instance), scratch, control).value();
}

// Without the search that may be due afterwards.
Solution RepairNext(StandingTree& tree, const Instance& instance) {
  RepairScratch scratch;
  Control control;
  return tree.Repair(ReachableProblemOf(instance), scratch, control).value();
}

void SetLinkCost(Instance& instance, int id, Cost cost) {
  GraphEditor editor(instance.network.graph);
  Link link = editor.link(LinkId(id));
  link.cost = cost;
  editor.SetLink(LinkId(id), link);
  instance.network.graph = std::move(editor).Finish();
}

void SetNodeUp(Instance& instance, NodeId node, bool up) {
  GraphEditor editor(instance.network.graph);
  editor.SetNodeUp(node, up);
  instance.network.graph = std::move(editor).Finish();
}

// Member 3 is reached through relay 1 (links 0 and 1) or relay 2 (links 2 and 3).
Instance TwoRoutes(Cost second_leg) {
  const std::vector<Link> links = {{NodeId(0), NodeId(1), 50},
                                   {NodeId(1), NodeId(3), 50},
                                   {NodeId(0), NodeId(2), 50},
                                   {NodeId(2), NodeId(3), second_leg}};
  return {{Graph(4, links), Groups(std::vector(1, std::vector{NodeId(3)}))},
          {.terminals = {NodeId(0)}, .quotas = {1}}};
}

TEST(StandingTreeTest, FollowsRandomChangesWithValidPlansAndBounds) {
  int incremental = 0;
  int far_off = 0;
  for (uint64_t seed = 0; seed < 150; ++seed) {
    Instance instance = testing::SmallInstance(seed, {.max_nodes = 9});
    Random random(seed);
    StandingTree solver({.effort = 0.2});
    for (int step = 0; step < 20; ++step, ChangeSomething(instance, random)) {
      const Problem problem = ReachableProblemOf(instance);
      const Solution solution = SolveNext(solver, instance);
      ASSERT_TRUE(testing::IsFeasibleTree(problem, solution.links)) << seed << " " << step;
      const Cost optimum = testing::BruteForceOptimum(problem);
      ASSERT_LE(solution.lower_bound, optimum + testing::Tolerance(optimum)) << seed << " " << step;
      incremental += solution.stats.incremental ? 1 : 0;
      far_off += CostOf(problem.graph(), solution.links) > 1.05 * optimum ? 1 : 0;
    }
  }
  EXPECT_GT(incremental, 900);
  EXPECT_LT(far_off, 30);
}

TEST(FullSearchTest, TheOptimumNeverFallsByMoreThanTheRelief) {
  int finite = 0;
  Dijkstra<> paths;
  for (uint64_t seed = 0; seed < 3000; ++seed) {
    Instance instance = testing::SmallInstance(seed, {.max_nodes = 8});
    Random random(seed);
    for (int step = 0; step < 6; ++step) ChangeSomething(instance, random);
    const Problem before = ReachableProblemOf(instance);
    Control control;
    FullSearch full_search(before, SolveAuto(before, {.effort = 0}, control).value().links, 0);
    for (int steps = random.Between(1, 5); steps > 0; --steps) ChangeSomething(instance, random);
    const Problem after = ReachableProblemOf(instance);
    const Cost relief = full_search.DriftTo(after, paths).relief;
    const Cost old_optimum = testing::BruteForceOptimum(before);
    ASSERT_GE(testing::BruteForceOptimum(after) + relief + testing::Tolerance(old_optimum),
              old_optimum)
        << seed;
    finite += relief < old_optimum ? 1 : 0;
  }
  EXPECT_GT(finite, 1000);
}

TEST(StandingTreeTest, SwitchesLinksOnlyForARealGain) {
  Instance instance = TwoRoutes(51);
  StandingTree solver(SolveOptions{});
  EXPECT_THAT(SolveNext(solver, instance).links, UnorderedElementsAre(0, 1));
  SetLinkCost(instance, 3, 49);
  const Solution kept = SolveNext(solver, instance);
  EXPECT_THAT(kept.links, UnorderedElementsAre(0, 1));
  EXPECT_LE(kept.lower_bound, 99);
  SetLinkCost(instance, 3, 43);
  const Solution switched = RepairNext(solver, instance);
  EXPECT_THAT(switched.links, UnorderedElementsAre(2, 3));
  EXPECT_TRUE(switched.stats.incremental);
}

TEST(StandingTreeTest, GoesAroundAFailureAndBackWhenTheNodeReturns) {
  Instance instance = TwoRoutes(90);
  StandingTree solver(SolveOptions{});
  SolveNext(solver, instance);
  SetNodeUp(instance, NodeId(1), false);
  EXPECT_THAT(SolveNext(solver, instance).links, UnorderedElementsAre(2, 3));
  SetNodeUp(instance, NodeId(1), true);
  EXPECT_THAT(SolveNext(solver, instance).links, UnorderedElementsAre(0, 1));
}

TEST(StandingTreeTest, ANegligibleGainWaitsForTheNextSearchAndIsNotForgotten) {
  // A second member hangs on link 4, which dwarfs the two routes.
  Instance instance = TwoRoutes(90);
  GraphEditor editor(instance.network.graph);
  const NodeId far = editor.AddNode();
  editor.AddLink({NodeId(0), far, 100'000});
  instance.network = {std::move(editor).Finish(), Groups({{NodeId(3)}, {far}})};
  instance.goal.quotas = {1, 1};
  StandingTree solver(SolveOptions{});
  SolveNext(solver, instance);
  SetNodeUp(instance, NodeId(1), false);
  EXPECT_THAT(RepairNext(solver, instance).links, UnorderedElementsAre(2, 3, 4));
  SetNodeUp(instance, NodeId(1), true);
  EXPECT_THAT(RepairNext(solver, instance).links, UnorderedElementsAre(2, 3, 4));
  SetLinkCost(instance, 4, 101'000);
  EXPECT_THAT(RepairNext(solver, instance).links, UnorderedElementsAre(0, 1, 4));
  EXPECT_FALSE(solver.wants_improvement());
}

TEST(StandingTreeTest, KeepsAnAdoptedPlanThatIsNearlyAsGood) {
  StandingTree solver(SolveOptions{});
  solver.Adopt({{LinkId(2), LinkId(3), LinkId(77)}});
  EXPECT_THAT(SolveNext(solver, TwoRoutes(51)).links, UnorderedElementsAre(2, 3));
}

TEST(StandingTreeTest, AdoptsAPlanWithALinkThatItHasNotSeen) {
  const Instance whole = TwoRoutes(51);
  Instance earlier = whole;
  GraphEditor editor(whole.network.graph);
  editor.SetLink(LinkId(3), Link());
  earlier.network.graph = std::move(editor).Finish();
  StandingTree solver(SolveOptions{});
  SolveNext(solver, earlier);
  solver.Adopt({{LinkId(2), LinkId(3)}});
  EXPECT_THAT(RepairNext(solver, whole).links, UnorderedElementsAre(2, 3));
}

TEST(StandingTreeTest, ABatchOfFailuresAndReturnsIsRepairedAtEachBreak) {
  // A ladder of 2 x 1,000 nodes, whose far corner is served along the cheap rail. Each failure
  // there costs two rungs and two links of the dear rail.
  constexpr int kLength = 1000;
  std::vector<Link> links;
  for (int i = 0; i < kLength; ++i) {
    links.push_back({NodeId(i), NodeId(kLength + i), 5});
    if (i == 0) continue;
    links.push_back({NodeId(i - 1), NodeId(i), 1});
    links.push_back({NodeId(kLength + i - 1), NodeId(kLength + i), 2});
  }
  const Groups corner(std::vector(1, std::vector{NodeId(kLength - 1)}));
  Instance instance{{Graph(2 * kLength, links, {{NodeId(kLength + 900)}}), corner},
                    {.terminals = {NodeId(0)}, .quotas = {1}}};
  StandingTree solver({.effort = 0.05});
  SolveNext(solver, instance);
  SetNodeUp(instance, NodeId(kLength + 900), true);
  SetNodeUp(instance, NodeId(100), false);
  SetNodeUp(instance, NodeId(500), false);
  const Solution repaired = RepairNext(solver, instance);
  EXPECT_TRUE(repaired.stats.incremental);
  EXPECT_EQ(CostOf(instance.network.graph, repaired.links), kLength - 1 + 2 * (5 + 2 + 2 + 5 - 2));
}

TEST(StandingTreeTest, ARepairOfASmallNetworkMovesToAnotherRegion) {
  // Two chains of 40 relays lead to 10 members each, of which 10 in all are needed. Node 20 of the
  // cheaper chain has a dear way round.
  std::vector<Link> links = {{NodeId(19), NodeId(21), 60}};
  std::vector<NodeId> members;
  for (const int first : {1, 51}) {
    for (int i = 0; i < 50; ++i) {
      const NodeId parent(i == 0 ? 0 : first + std::min(i, 40) - 1);
      links.push_back({parent, NodeId(first + i), first == 1 ? 1.0 : 1.25});
      if (i >= 40) members.emplace_back(first + i);
    }
  }
  Instance instance{{Graph(101, links), Groups(std::vector(1, members))},
                    {.terminals = {NodeId(0)}, .quotas = {10}}};
  StandingTree solver(SolveOptions{});
  EXPECT_EQ(CostOf(instance.network.graph, SolveNext(solver, instance).links), 50);
  SetNodeUp(instance, NodeId(20), false);
  EXPECT_EQ(CostOf(instance.network.graph, RepairNext(solver, instance).links), 62.5);
}

TEST(StandingTreeTest, ReplacesLostMembersOfALargeTreeCheaply) {
  Random random(5);
  Instance instance = testing::WithScatteredGroups(testing::MeshGraph(70, random), 2, 600, random);
  StandingTree solver({.effort = 0.1});
  Solution solution = SolveNext(solver, instance);
  const Cost first = CostOf(instance.network.graph, solution.links);
  for (int lost = 0; lost < 10;) {
    const NodeId node = instance.network.graph.link(random.Pick(solution.links)).a;
    if (instance.network.groups.of(node).empty()) continue;
    instance.network.groups.SetGroupsOf(node, {});
    solution = RepairNext(solver, instance);
    ASSERT_TRUE(testing::IsFeasibleTree(ReachableProblemOf(instance), solution.links));
    ++lost;
  }
  EXPECT_LT(CostOf(instance.network.graph, solution.links), 1.03 * first);
}

TEST(StandingTreeTest, ReplacesALostMemberByTheNearestOtherWithoutAWideSearch) {
  Random random(5);
  Instance instance = testing::WithScatteredGroups(testing::MeshGraph(200, random), 1, 40, random);
  StandingTree solver({.effort = 0.02});
  const Solution first = SolveNext(solver, instance);
  const Problem problem = ReachableProblemOf(instance);
  Dijkstra<> paths;
  const std::vector<Spare> spares = FindSpares(problem, first.links, paths);
  ASSERT_FALSE(spares.empty());
  const std::vector<NodeId> served = RootForest(problem, first.links).nodes;
  instance.network.groups.SetGroupsOf(
      *std::ranges::find_if(served, [&](NodeId node) { return problem.is_member(node); }), {});

  Repairer repairer(problem);
  const Problem changed = ReachableProblemOf(instance);
  const Candidate searched = repairer.Repair(changed, first.links, {}, {}, WorkLimit(), 1);
  const int wide = repairer.searched_nodes();
  const Candidate joined = repairer.Repair(changed, first.links, {}, spares, WorkLimit(), 1);
  EXPECT_TRUE(testing::IsFeasibleTree(changed, joined.links));
  EXPECT_EQ(joined.cost, searched.cost);
  EXPECT_LT(repairer.searched_nodes(), wide / 4);
}

// One of four members is needed, on a mesh so large that spares are noted.
class FarMembersTest : public ::testing::Test {
 protected:
  FarMembersTest() {
    Random random(3);
    instance_.network = {
        testing::MeshGraph(kSide, random),
        Groups(std::vector(1, std::vector{kNear, NodeId(kSide - 1), NodeId(kSide * (kSide - 1)),
                                          NodeId(kSide * kSide - 1)}))};
    instance_.goal = {.terminals = {NodeId(0)}, .quotas = {1}};
    first_ = SolveNext(solver_, instance_).links;
  }

  // As a multiple of the optimum, which for one member is the greedy tree.
  static double Excess(const Instance& instance, const Solution& repair) {
    const Problem problem = ReachableProblemOf(instance);
    return problem.CostOf(repair.links) / FirstTree(problem, {}, WorkLimit())->cost;
  }

  static constexpr int kSide = 120;
  static constexpr NodeId kNear{4 * kSide + 4};
  Instance instance_;
  StandingTree solver_{{.effort = 0.02}};
  std::vector<LinkId> first_;
};

TEST_F(FarMembersTest, AMemberThatWasCutOffComesBeforeAnySpare) {
  for (const LinkId id : first_) {
    const NodeId relay = instance_.network.graph.link(id).b;
    if (relay == kNear || relay == 0) continue;
    Instance changed = instance_;
    StandingTree solver = solver_;
    SetNodeUp(changed, relay, false);
    EXPECT_LT(Excess(changed, RepairNext(solver, changed)), 1.5) << relay;
  }
}

TEST_F(FarMembersTest, ANewMemberComesBeforeAnySpare) {
  instance_.network.groups.SetGroupsOf(kNear, {});
  instance_.network.groups.SetGroupsOf(NodeId(9), {GroupId(0)});
  EXPECT_LT(Excess(instance_, RepairNext(solver_, instance_)), 1.5);
}

TEST_F(FarMembersTest, ALinkWhoseCostSoarsIsLeftAtOnce) {
  for (const LinkId id : first_) {
    Instance changed = instance_;
    StandingTree solver = solver_;
    SetLinkCost(changed, id, 1e9);
    EXPECT_LT(Excess(changed, RepairNext(solver, changed)), 1.5) << id;
  }
}

TEST(StandingTreeTest, KeepsItsLinksWhenAllCostsTriple) {
  Random random(5);
  Instance instance = testing::WithScatteredGroups(testing::MeshGraph(50, random), 2, 40, random);
  StandingTree solver(SolveOptions{});
  const Cost first = CostOf(instance.network.graph, SolveNext(solver, instance).links);
  for (LinkId id{0}; id < instance.network.graph.link_count(); ++id)
    SetLinkCost(instance, id, 3 * instance.network.graph.link(id).cost);
  EXPECT_LE(CostOf(instance.network.graph, RepairNext(solver, instance).links), 3 * first);
}

TEST(StandingTreeTest, ARepairSearchesASmallPartOfALargeGraph) {
  Random random(5);
  Graph graph = testing::MeshGraph(120, random);
  Instance instance = testing::WithScatteredGroups(std::move(graph), 2, 200, random);
  StandingTree solver({.effort = 0.05});
  const Solution first = SolveNext(solver, instance);
  const Link used = instance.network.graph.link(first.links[first.links.size() / 2]);
  SetNodeUp(instance, instance.network.groups.of(used.a).empty() ? used.a : used.b, false);
  const Solution repaired = SolveNext(solver, instance);
  EXPECT_TRUE(repaired.stats.incremental);
  EXPECT_LT(repaired.stats.recomputed_nodes, 120 * 120 / 5);
  EXPECT_EQ(repaired.lower_bound, first.lower_bound);
}

}  // namespace
}  // namespace fairplan::heuristics
