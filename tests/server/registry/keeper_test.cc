// How the keeper spends threads and memory on standing plans.
#include <string>
#include <vector>

#include "tests/server/support/test_registry.h"

namespace fairplan::server {
namespace {

// The gateway reaches v over a chain of 100 links. A second, dearer chain shares only its ends.
v1::CreateTopologyRequest TwoChains() {
  v1::CreateTopologyRequest request = Proto("name: 'net' data { nodes { id: 'v' groups: 'far' } }");
  for (const std::string chain : {"a", "b"}) {
    for (int i = 0; i < 100; ++i) {
      *request.mutable_data()->add_links() =
          Proto("source: '", i == 0 ? "t" : Cat(chain, i), "' target: '",
                i == 99 ? "v" : Cat(chain, i + 1), "' cost: ", chain == "a" ? 1 : 2);
    }
  }
  return request;
}

class KeeperTest : public ::testing::Test {
 protected:
  KeeperTest() {
    registry_.Create(TwoChains());
    Must(registry_.CreatePlan("p", kServeAll));
  }

  v1::StandingPlan After(std::string_view change) {
    Must(registry_.Change(Cat("changes { ", change, " }")));
    return Must(registry_.GetPlan("p"));
  }

  TestRegistry registry_;
};

TEST_F(KeeperTest, ASearchThatFindsNoGainPublishesNothing) {
  const v1::StandingPlan repaired = After("fail_node: 'a50'");
  EXPECT_EQ(repaired.plan().cost(), 200);
  registry_.Settle();
  EXPECT_EQ(registry_.solves(SolveKind::kImprovement), 1);
  EXPECT_EQ(Must(registry_.GetPlan("p")).revision(), repaired.revision());
  // It is not repeated, and the next revision has its bound.
  EXPECT_EQ(After("add_node { id: 'x' }").plan().lower_bound(), 200);
  registry_.Settle();
  EXPECT_EQ(registry_.solves(SolveKind::kImprovement), 1);
}

TEST_F(KeeperTest, AGainIsPublishedAfterTheRepair) {
  Must(registry_.UpdatePlan("p", "options { strategy: STRATEGY_EXACT }"));
  TestWatcher watcher(registry_, "p");
  registry_.Hold(SolveKind::kImprovement, true);
  // Too little for a repair to switch chains, but exact takes any saving.
  const v1::StandingPlan repaired =
      After("set_link_cost { link { source: 'a1' target: 'a2' } cost: 102 }");
  EXPECT_EQ(repaired.plan().cost(), 201);
  registry_.Hold(SolveKind::kImprovement, false);
  registry_.Settle();
  const v1::StandingPlan improved = Must(registry_.GetPlan("p"));
  EXPECT_EQ(improved.plan().cost(), 200);
  EXPECT_EQ(improved.revision(), repaired.revision() + 1);
  EXPECT_EQ(improved.plan().topology_version(), repaired.plan().topology_version());
  EXPECT_TRUE(watcher.Reaches(improved));
}

TEST_F(KeeperTest, AGainOutlastsChangesDuringItsSearch) {
  Must(registry_.UpdatePlan("p", "options { strategy: STRATEGY_EXACT }"));
  registry_.Hold(SolveKind::kImprovement, true);
  After("set_link_cost { link { source: 'a1' target: 'a2' } cost: 104 }");
  ASSERT_TRUE(Eventually([&] { return registry_.solves(SolveKind::kImprovement) == 1; }));
  EXPECT_EQ(After("add_node { id: 'x' }").plan().cost(), 203);
  registry_.Hold(SolveKind::kImprovement, false);
  registry_.Settle();
  const v1::Plan plan = Must(registry_.GetPlan("p")).plan();
  EXPECT_TRUE(plan.cost() == 200 && plan.topology_version() == 3);
}

TEST_F(KeeperTest, APlanWithoutCachesKeepsItsBoundAndNeedsNoSearch) {
  Budget& memory = registry_->resources().memory;
  const int64_t before = memory.used();
  memory.Reclaim(memory.limit());
  EXPECT_LT(memory.used(), before);
  const v1::Plan plan =
      After("set_link_cost { link { source: 'a1' target: 'a2' } cost: 2 }").plan();
  EXPECT_TRUE(plan.cost() == 101 && plan.lower_bound() == 100);
  registry_.Settle();
  EXPECT_EQ(registry_.solves(SolveKind::kImprovement), 0);
}

TEST_F(KeeperTest, RepairsDoNotWaitForASearch) {
  registry_.Hold(SolveKind::kImprovement, true);
  After("fail_node: 'a50'");
  ASSERT_TRUE(Eventually([&] { return registry_.solves(SolveKind::kImprovement) == 1; }));
  EXPECT_EQ(After("fail_node: 'b50'").plan().state(), v1::PLAN_STATE_DEGRADED);
  EXPECT_EQ(After("restore_node: 'a50'").plan().cost(), 100);
  registry_.Hold(SolveKind::kImprovement, false);
  registry_.Settle();
  EXPECT_EQ(Must(registry_.GetPlan("p")).plan().cost(), 100);
}

TEST_F(KeeperTest, OneTopologyCannotHoldEveryThread) {
  const int threads = registry_->standing_load().threads;
  for (int i = 0; i < threads; ++i) Must(registry_.CreatePlan(Cat("q", i), kServeAll));
  registry_.Hold(SolveKind::kStanding, true);
  Must(registry_.Change("changes { fail_node: 'a50' }"));
  ASSERT_TRUE(Eventually([&] { return registry_.solves(SolveKind::kStanding) == threads - 1; }));
  EXPECT_EQ(registry_->standing_load().queued, 2);
}

TEST(PlanMemoryTest, AChangeThatAltersNoPlanTakesFewBytes) {
  TestRegistry registry;
  registry.Create(Grid(30));
  Must(registry.CreatePlan("p", Cat(kServeHalf, "options { strategy: STRATEGY_SPT }")));
  const auto change = [&] {
    Must(registry.Change("changes { restore_node: 'n1' }"));
    Must(registry.GetPlan("p"));
    registry.Settle();
    return registry->resources().memory.used();
  };
  const int64_t before = change();
  for (int i = 0; i < 9; ++i) change();
  EXPECT_LT(change() - before, 10 * 200);
}

TEST(PlanMemoryTest, CachesGiveWayToWorkAndPlansStillFollow) {
  TestRegistry registry({.limits = {.memory_mib = 2}});
  registry.Create(Grid(20));
  const Budget& memory = registry->resources().memory;
  for (int i = 0; i < 60; ++i) {
    Must(registry.CreatePlan(Cat("p", i), Cat(kServeHalf, "options { strategy: STRATEGY_SPT }")));
    ASSERT_LE(memory.used(), memory.limit());
  }
  v1::CreateTopologyRequest large = Grid(90);
  large.set_name("large");
  registry.Create(large);
  Must(registry.Change("changes { fail_node: 'n1' }"));
  for (int i = 0; i < 60; ++i) {
    EXPECT_EQ(Must(registry.GetPlan(Cat("p", i))).plan().state(), v1::PLAN_STATE_SATISFIED);
  }
  EXPECT_TRUE(Eventually([&] { return memory.used() <= memory.limit(); }));
}

TEST(PlanMemoryTest, TablesCountAgainstTheLimit) {
  TestRegistry registry({.limits = {.memory_mib = 64}});
  registry.Create(Grid(50));
  Budget::Lease others(registry->resources().memory);
  const std::string spt = Cat(kServeHalf, "options { strategy: STRATEGY_SPT }");
  Must(others.Resize(62 * kMebibyte));
  Must(registry.Solve(Cat(kServeHalf, "options { strategy: STRATEGY_CLOSEST }")));
  EXPECT_TRUE(Fails(registry.Solve(spt), absl::StatusCode::kResourceExhausted, "--max-memory-mib"));
  others.Force(0);
  Must(registry.Solve(spt));
}

TEST(PlanMemoryTest, APlanKeepsLittleMoreThanItsLinks) {
  TestRegistry registry;
  registry.Create(Grid(60));
  const auto create = [&](const char* name) {
    Must(registry.CreatePlan(name, "goal { terminals: 'n1' quotas { group: '*' count: 1 } }"));
    return registry->resources().memory.used();
  };
  create("a");
  const int64_t two = create("b");
  EXPECT_LT(create("c") - two, 60 * 60 * 16) << "a workspace takes 100 bytes a node";
}

TEST(PlanMemoryTest, AnotherStrategyDoesNotTakeTheWorkspaceThatARepairNeeds) {
  TestRegistry registry;
  WorkspacePools& pools = registry->resources().workspaces;
  const std::shared_ptr<WorkspacePool> for_auto = pools.Of(1, Strategy::kAuto);
  EXPECT_EQ(pools.Of(1, Strategy::kAuto), for_auto);
  EXPECT_NE(pools.Of(1, Strategy::kSpt), for_auto);
  EXPECT_NE(pools.Of(2, Strategy::kAuto), for_auto);
}

TEST(PlanMemoryTest, ASolveIsRefusedOnArrival) {
  TestRegistry registry({.solver_threads = 2});
  registry.Create(Grid(100));
  const int64_t idle = registry->resources().memory.used();
  const LongSolve running(registry);
  const int64_t one_solve = registry->resources().memory.used() - idle;

  const int limit = static_cast<int>((idle + one_solve) / kMebibyte) + 1;
  TestRegistry tight({.limits = {.memory_mib = limit}, .solver_threads = 2});
  tight.Create(Grid(100));
  LongSolve first(tight);
  LongSolve second(tight);
  EXPECT_EQ(tight->solver_load().running, 1);
  EXPECT_TRUE(Fails(second.Cancel(), absl::StatusCode::kResourceExhausted, "--max-memory-mib"));
}

}  // namespace
}  // namespace fairplan::server
