#include <algorithm>
#include <list>
#include <string>
#include <vector>

#include "tests/server/support/test_registry.h"

namespace fairplan::server {
namespace {

using enum absl::StatusCode;

class StandingPlansTest : public ::testing::Test {
 protected:
  StandingPlansTest() {
    registry_.Create(Villages());
    first_ = Must(registry_.CreatePlan("p", kServeAll));
  }

  v1::StandingPlan After(std::string_view change) {
    Must(registry_.Change(Cat("changes { ", change, " }")));
    Must(registry_.GetPlan("p"));
    registry_.Settle();
    return Must(registry_.GetPlan("p"));
  }

  TestRegistry registry_;
  v1::StandingPlan first_;
};

TEST_F(StandingPlansTest, RepairsAndTellsWatchersTheDifference) {
  EXPECT_TRUE(Same(Must(registry_.GetPlan("p")), first_));
  TestWatcher watcher(registry_, "p");
  EXPECT_TRUE(watcher.Reaches(first_));
  const v1::StandingPlan repaired = After("fail_node: 'hub'");
  EXPECT_EQ(repaired.revision(), first_.revision() + 1);
  EXPECT_EQ(repaired.plan().cost(), 15);
  EXPECT_EQ(repaired.plan().stats().switched_links(), 5);
  const Update update = watcher.AwaitRevision(repaired.revision()).back();
  EXPECT_FALSE(update.snapshot());
  EXPECT_EQ(LinksOf(update.added()), "t-v1 v1-v2");
  EXPECT_EQ(LinksOf(update.removed()), "hub-t hub-v1 hub-v2");

  const v1::StandingPlan dearer =
      After("set_link_cost { link { source: 't' target: 'c' } cost: 2 }");
  EXPECT_EQ(dearer.plan().stats().switched_links(), 0);
  EXPECT_EQ(LinksOf(watcher.AwaitRevision(dearer.revision()).back().rescheduled()), "c-t");
  EXPECT_TRUE(watcher.Reaches(dearer));
}

TEST_F(StandingPlansTest, DegradesAndRecoversByItself) {
  const v1::Plan cut_off = After("fail_node: 'v2'").plan();
  EXPECT_EQ(cut_off.state(), v1::PLAN_STATE_DEGRADED);
  EXPECT_TRUE(Same(cut_off.coverage(1),
                   Proto("group: 'villages' required: 2 reachable: 1 reached: 1 size: 2")));
  EXPECT_EQ(After("restore_node: 'v2'").plan().state(), v1::PLAN_STATE_SATISFIED);
  for (const char* loss : {"fail_node: 't'", "remove_node: 't'"}) {
    const v1::Plan plan = After(loss).plan();
    EXPECT_TRUE(plan.state() == v1::PLAN_STATE_DEGRADED && plan.activations().empty());
  }
  // The terminal's old slot goes to another node, and it comes back in a new one.
  EXPECT_EQ(After("add_node { id: 'x' }").plan().state(), v1::PLAN_STATE_DEGRADED);
  After("add_node { id: 't' }");
  After("add_link { source: 't' target: 'c' }");
  EXPECT_EQ(After("add_link { source: 'c' target: 'hub' }").plan().cost(), 7);
}

TEST_F(StandingPlansTest, SharesFollowTheGroups) {
  EXPECT_EQ(After("set_node_groups { node: 'v2' }").plan().cost(), 4);
  const v1::Plan plan = After("set_node_groups { node: 'v2' groups: 'new' }").plan();
  EXPECT_EQ(plan.cost(), 7);
  EXPECT_EQ(plan.coverage(1).group(), "new");
  Must(registry_->topologies().DeleteGroup(Proto("topology: 'net' name: 'new'")));
  EXPECT_EQ(Must(registry_.GetPlan("p")).plan().coverage_size(), 2);
}

TEST_F(StandingPlansTest, UpdatesWhatIsSetAndNothingOnAnError) {
  TestWatcher watcher(registry_, "p");
  Must(registry_.UpdatePlan("p", "options { strategy: STRATEGY_SPT }"));
  const v1::StandingPlan updated =
      Must(registry_.UpdatePlan("p", "goal { terminals: 't' quotas { group: 'city' count: 1 } }"));
  EXPECT_TRUE(updated.plan().cost() == 1 && updated.plan().strategy() == v1::STRATEGY_SPT);
  EXPECT_TRUE(watcher.Reaches(updated));
  EXPECT_TRUE(Fails(registry_.UpdatePlan("p", "goal { terminals: 'x' }"), kNotFound, "\"x\""));
  EXPECT_TRUE(Fails(registry_.UpdatePlan("p", ""), kInvalidArgument, "neither"));
  EXPECT_TRUE(Fails(registry_.CreatePlan("p", kServeAll), kAlreadyExists, "\"p\""));
  EXPECT_TRUE(Same(Must(registry_.GetPlan("p")), updated));
  EXPECT_EQ(After("fail_node: 'hub'").plan().strategy(), v1::STRATEGY_SPT);
  EXPECT_TRUE(Fails(registry_->topologies().DeleteGroup(Proto("topology: 'net' name: 'city'")),
                    kFailedPrecondition, "the standing plan \"p\" has a quota"));
}

TEST_F(StandingPlansTest, ListsHeadlinesByPages) {
  Must(registry_.CreatePlan("a", kServeAll));
  StandingPlans& plans = registry_->standing_plans();
  const v1::ListStandingPlansResponse page =
      Must(plans.List(Proto("topology: 'net' page_size: 1")));
  ASSERT_EQ(page.standing_plans_size(), 1);
  const v1::StandingPlan& listed = page.standing_plans(0);
  EXPECT_TRUE(listed.name() == "a" && listed.plan().cost() == 7);
  EXPECT_TRUE(!listed.has_goal() && listed.plan().activations().empty());
  const v1::ListStandingPlansResponse last =
      Must(plans.List(Proto("topology: 'net' page_token: '", page.next_page_token(), "'")));
  EXPECT_TRUE(last.standing_plans(0).name() == "p" && last.next_page_token().empty());
}

TEST_F(StandingPlansTest, DeletionEndsWatchersAndNeverReusesARevision) {
  TestWatcher watcher(registry_, "p");
  watcher.AwaitRevision(After("fail_node: 'hub'").revision());
  EXPECT_TRUE(Fails(registry_->topologies().Delete(Proto("name: 'net'")), kFailedPrecondition,
                    "set force"));
  Must(registry_->topologies().Delete(Proto("name: 'net' force: true")));
  EXPECT_TRUE(Fails(watcher.AwaitEnd(), kNotFound, "was deleted"));
  registry_.Create(Villages());
  EXPECT_EQ(Must(registry_.CreatePlan("p", kServeAll)).revision(), 3);
  Must(registry_.DeletePlan("p"));
  EXPECT_EQ(Must(registry_.CreatePlan("p", kServeAll)).revision(), 4);
}

TEST_F(StandingPlansTest, ResumesFromARecentRevisionAndElseWithASnapshot) {
  After("fail_node: 'hub'");
  const v1::StandingPlan third = After("fail_node: 'c'");
  TestWatcher behind(registry_, "p", first_.revision());
  const std::vector<Update> updates = behind.AwaitRevision(third.revision());
  ASSERT_EQ(updates.size(), 1);
  EXPECT_EQ(LinksOf(updates[0].removed()), "c-t hub-t hub-v1 hub-v2");

  TestWatcher current(registry_, "p", third.revision());
  ASSERT_TRUE(Eventually([&] { return registry_->resources().watchers.used() == 2; }));
  EXPECT_EQ(current.AwaitRevision(After("restore_node: 'c'").revision()).size(), 1);

  for (int i = 0; i < 70; ++i) After("restore_node: 'c'");
  EXPECT_TRUE(TestWatcher(registry_, "p", first_.revision()).Reaches(Must(registry_.GetPlan("p"))));
}

TEST_F(StandingPlansTest, AStalledWatcherHoldsNobodyUpAndGetsOneUpdate) {
  TestWatcher stalled(registry_, "p");
  stalled.AwaitRevision(1);
  stalled.Pause(true);
  v1::StandingPlan last;
  int64_t bytes = 0;
  for (int i = 0; i < 400; ++i) {
    last = After(i % 2 == 0 ? "fail_node: 'hub'" : "restore_node: 'hub'");
    if (i == 99) bytes = registry_->resources().memory.used();
  }
  EXPECT_LE(registry_->resources().memory.used(), bytes + 1'000);
  stalled.Pause(false);
  EXPECT_TRUE(stalled.Reaches(last));
  EXPECT_LE(stalled.AwaitRevision(last.revision()).size(), 3);
}

TEST_F(StandingPlansTest, ResumesOnlyFromThePlanThatTheWatcherHolds) {
  const Update held = TestWatcher(registry_, "p").AwaitRevision(1).back();
  const uint64_t next = After("fail_node: 'hub'").revision();
  const auto resumes = [&](uint64_t fingerprint) {
    return !TestWatcher(registry_, "p", 1, fingerprint).AwaitRevision(next).front().snapshot();
  };
  EXPECT_TRUE(resumes(held.fingerprint()));
  EXPECT_FALSE(resumes(held.fingerprint() + 1));
}

TEST_F(StandingPlansTest, WatchersHearThatAPlanIsStaleUntilItCatchesUp) {
  TestWatcher watcher(registry_, "p");
  watcher.AwaitRevision(1);
  registry_.BreakRepairs(true);
  Must(registry_.Change("changes { fail_node: 'hub' }"));
  EXPECT_TRUE(Fails(registry_.GetPlan("p"), kInternal, "still for version 1 of 2"));
  const Update notice = watcher.AwaitStale();
  EXPECT_NE(notice.stale().find("it is broken"), std::string::npos);
  EXPECT_TRUE(notice.revision() == 1 && !notice.snapshot() && notice.added().empty());
  EXPECT_TRUE(TestWatcher(registry_, "p").AwaitStale().snapshot());
  EXPECT_FALSE(TestWatcher(registry_, "p", 1).AwaitStale().snapshot());

  registry_.BreakRepairs(false);
  const std::vector<Update> updates = watcher.AwaitRevision(2);
  ASSERT_EQ(updates.size(), 3);
  EXPECT_TRUE(updates[2].stale().empty() && updates[2].plan().cost() == 15);
}

TEST_F(StandingPlansTest, AWaitingCallEndsWithItsCaller) {
  registry_.Hold(SolveKind::kStanding, true);
  Must(registry_.Change("changes { fail_node: 'hub' }"));
  const auto get = [&](const Caller& caller) {
    return Await<RevisionPtr>([&](const auto& done) {
      registry_->standing_plans().Get(Proto("topology: 'net' name: 'p'"), caller, done);
    });
  };
  EXPECT_TRUE(Fails(get({Clock::now() + std::chrono::milliseconds(20)}), kDeadlineExceeded, ""));
}

TEST_F(StandingPlansTest, CoalescesABurst) {
  registry_.Hold(SolveKind::kStanding, true);
  Must(registry_.Change("changes { fail_node: 'hub' }"));
  ASSERT_TRUE(Eventually([&] { return registry_.solves(SolveKind::kStanding) == 1; }));
  for (int i = 0; i < 50; ++i) Must(registry_.Change("changes { fail_node: 'hub' }"));
  registry_.Hold(SolveKind::kStanding, false);
  EXPECT_EQ(Must(registry_.GetPlan("p")).plan().topology_version(), 52);
  EXPECT_EQ(registry_.solves(SolveKind::kStanding), 2);
}

TEST_F(StandingPlansTest, ASlotThatGoesToAnotherNodeShowsInThePlan) {
  Must(registry_.Change(R"(changes { remove_node: 'c' }
                           changes { add_node { id: 'd' groups: 'city' } }
                           changes { add_link { source: 't' target: 'd' cost: 1 } })"));
  EXPECT_EQ(LinksOf(Must(registry_.GetPlan("p")).plan().activations()), "d-t hub-t hub-v1 hub-v2");
}

// A plan by SPT, whose tables have just outgrown their limit.
class FallbackTest : public ::testing::Test {
 protected:
  FallbackTest() {
    registry_.Create(Grid(30));
    Must(registry_.CreatePlan(
        "p",
        "goal { terminals: 'n0' quotas { group: 'g0' count: 0 } "
        "quotas { group: 'g1' count: 0 } quotas { group: 'g2' count: 0 } "
        "quotas { group: '*' percent: 50 } } options { strategy: STRATEGY_SPT }"));
    registry_.Settle();
    registry_.Hold(SolveKind::kImprovement, true);
    // Tables grow with the product of the quotas.
    Regroup(10);
  }

  // Deals a third of the nodes out to that many new groups.
  void Regroup(size_t groups) {
    std::vector<v1::Change> changes(300);
    for (size_t i = 0; i < changes.size(); ++i) {
      changes[i] =
          Proto("set_node_groups { node: 'n", 3 * i + 1, "' groups: 'h", i % groups, "' }");
    }
    Must(registry_.Change(changes));
  }

  void FinishSearch() {
    registry_.Hold(SolveKind::kImprovement, false);
    registry_.Settle();
  }

  v1::Plan plan() { return Must(registry_.GetPlan("p")).plan(); }

  TestRegistry registry_{{.limits = {.table_mib = 1}}};
};

TEST_F(FallbackTest, AutoStandsInWhileTheStrategyFails) {
  EXPECT_EQ(plan().strategy(), v1::STRATEGY_AUTO);
  EXPECT_EQ(plan().state(), v1::PLAN_STATE_SATISFIED);
  EXPECT_EQ(registry_.fallbacks(), 1);
  FinishSearch();
  EXPECT_EQ(registry_.fallbacks(), 2);  // The search after the repair falls back too.
  Regroup(1);
  EXPECT_EQ(plan().strategy(), v1::STRATEGY_SPT);
}

TEST_F(FallbackTest, TheStandInsSearchDoesNotOutliveTheFailure) {
  ASSERT_TRUE(Eventually([&] { return registry_.solves(SolveKind::kImprovement) == 1; }));
  Regroup(1);
  const v1::StandingPlan recovered = Must(registry_.GetPlan("p"));
  EXPECT_EQ(recovered.plan().strategy(), v1::STRATEGY_SPT);
  FinishSearch();
  EXPECT_EQ(Must(registry_.GetPlan("p")).revision(), recovered.revision());
}

// The server's plan must be valid by VerifyPlan, and serve all that can be served.
void ExpectSound(TestRegistry& registry, const v1::StandingPlan& standing) {
  v1::VerifyPlanRequest request = Proto("topology: 'net'");
  *request.mutable_goal() = standing.goal();
  *request.mutable_activations() = standing.plan().activations();
  const v1::VerifyPlanResponse verdict = Must(registry.Verify(request));
  ASSERT_EQ(verdict.cost(), standing.plan().cost());
  int missed = 0;
  for (const v1::Coverage& coverage : verdict.coverage()) {
    ASSERT_GE(coverage.reached(), std::min(coverage.required(), coverage.reachable()));
    missed += coverage.reached() < coverage.required() ? 1 : 0;
  }
  ASSERT_EQ(verdict.violations_size(), missed);
  ASSERT_EQ(standing.plan().state(),
            missed > 0 ? v1::PLAN_STATE_DEGRADED : v1::PLAN_STATE_SATISFIED);
}

TEST(StandingPlanTest, FollowsThousandsOfRandomChanges) {
  Random random(3);
  TestRegistry registry;
  registry.Create(Grid(6));
  TopologyModel model(Grid(6).data());
  const auto request = [](const std::string& strategy) {
    return Cat(kServeHalf, "options { strategy: STRATEGY_", strategy, " }");
  };
  const std::vector<std::string> strategies = {"SPT", "AUTO", "FRT", "CLOSEST"};
  std::list<TestWatcher> watchers;
  for (const std::string& strategy : strategies) {
    Must(registry.CreatePlan(strategy, request(strategy)));
    watchers.emplace_back(registry, strategy);
  }
  int compared = 0;
  for (int step = 0; step < 1'000; ++step) {
    std::vector<v1::Change> batch(random.Between(1, 4));
    for (v1::Change& change : batch) change = model.RandomChange(random);
    const uint64_t version = Must(registry.Change(batch)).version();
    for (const std::string& strategy : strategies) {
      const v1::StandingPlan standing = Must(registry.GetPlan(strategy));
      ASSERT_EQ(standing.plan().topology_version(), version);
      if (registry.Pin()->nodes.Find("n0") == NameTable::kAbsent) continue;
      ASSERT_NO_FATAL_FAILURE(ExpectSound(registry, standing)) << strategy << " at " << version;
      const v1::Plan fresh = Must(registry.Solve(request("SPT")));
      ASSERT_LE(standing.plan().lower_bound(), fresh.cost());
      if (strategy != "SPT") continue;
      ASSERT_EQ(standing.plan().cost(), fresh.cost()) << version;
      compared += fresh.cost() > 0 ? 1 : 0;
    }
  }
  EXPECT_GT(compared, 500);
  EXPECT_EQ(registry.fallbacks(), 0);
  registry.Settle();
  auto watcher = watchers.begin();
  for (const std::string& strategy : strategies) {
    EXPECT_TRUE(watcher++->Reaches(Must(registry.GetPlan(strategy)))) << strategy;
  }
}

}  // namespace
}  // namespace fairplan::server
