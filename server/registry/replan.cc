#include "fairplan/server/registry/replan.h"

#include <algorithm>
#include <memory>
#include <thread>
#include <utility>

#include "fairplan/core/base/status_macros.h"
#include "fairplan/core/planner/strategies.h"
#include "fairplan/server/plans/merit.h"
#include "fairplan/server/plans/requests.h"
#include "fairplan/server/registry/solves.h"
#include "fairplan/server/registry/timed_solve.h"

namespace fairplan::server {
namespace {

using Effort = PlanSolver::Effort;

// That of default options, which honours every goal.
constexpr Strategy kStandIn = Strategy::kAuto;

}  // namespace

Replan::Replan(const Entry& entry, LivePlan& plan, Resources& resources)
    : topology_id_(entry.id()),
      work_(plan.work()),
      resources_(resources),
      term_(work_.term()),
      in_force_(plan.latest()),
      pinned_(entry.Pin()) {}

absl::StatusOr<RevisionPtr> Replan::Repair() {
  std::optional<PlanWork::Offer> offer = work_.TakeOffer();
  if (offer.has_value() && !offer->better.has_value()) {
    // The search confirmed the plan, and its solver measures drift from there. But one of a
    // strategy that is not repaired locally would go on from the plan that was turned down.
    const bool goes_on = EntryOf(offer->solver->options().strategy).has(kRepairsLocally);
    if (goes_on && IsOwn(*offer->solver)) work_.SetSolver(offer->solver, term_);
    offer.reset();
  }
  std::optional<Solved> next;
  if (is_behind()) {
    PlanSolverPtr solver = work_.solver();
    if (solver == nullptr) {
      FAIRPLAN_ASSIGN_OR_RETURN(solver, NewSolver(/*stand_in=*/false, work_.TakeBasis()));
      work_.SetSolver(solver, term_);
    }
    FAIRPLAN_ASSIGN_OR_RETURN(next, SolveOrFallBack(solver, Effort::kRepair));
  } else if (work_.awaits_solver() && resources_.has_memory_to_spare()) {
    FAIRPLAN_RETURN_IF_ERROR(TakeUp());
  }
  if (offer.has_value()) {
    std::optional<Solved> better =
        Judge(*std::move(offer), next.has_value() ? next->plan.headline : in_force_->headline());
    took_offer_ = better.has_value();
    if (took_offer_) {
      if (IsOwn(*better->solver)) work_.SetSolver(better->solver, term_);
      next = std::move(better);
    } else {
      work_.WantSearch();  // Changes have spoilt this one.
    }
  }
  if (!next.has_value()) return nullptr;
  const bool is_untouched = next->plan.headline.stats().recomputed_nodes() == 0 &&
                            *next->plan.activations == *in_force_->activations();
  if (next->solver->wants_improvement() && !is_untouched) work_.WantSearch();
  return Revision::Make(in_force_->shared_definition(), in_force_->number() + 1,
                        std::move(next->plan), in_force_.get());
}

absl::Status Replan::TakeUp() {
  work_.TakeBasis();
  FAIRPLAN_ASSIGN_OR_RETURN(const PlanSolverPtr solver,
                            NewSolver(/*stand_in=*/false, pinned_.topology));
  // An incremental solver builds its tables only by solving. That is no new plan, so if it comes to
  // another than the one in force, it is told of that one. If it fails, so will the next repair.
  if (EntryOf(solver->options().strategy).make_incremental != nullptr)
    Solve(solver, Effort::kUpdate, in_force_.get(), std::nullopt).IgnoreError();
  solver->TakeUp(*in_force_);
  // The call that made the plan may have brought its own meanwhile.
  if (work_.solver() == nullptr) work_.SetSolver(solver, term_);
  return absl::OkStatus();
}

std::optional<Replan::Solved> Replan::Judge(PlanWork::Offer offer, const v1::Plan& current) {
  absl::StatusOr<Solved> offered = Solved{offer.solver, *std::move(offer.better)};
  if (offer.from == in_force_->number() && !is_behind()) return *std::move(offered);
  // The plan's own strategy has recovered meanwhile, and its next search would undo this one.
  if (!IsOwn(*offer.solver) && StrategyFromProto(current.strategy()) != kStandIn) {
    return std::nullopt;
  }
  if (offered->plan.headline.topology_version() != pinned_.topology->version) {
    offered = Solve(offer.solver, Effort::kRepair, nullptr, SolveKind::kImprovement);
  }
  if (!offered.ok() ||
      !IsClearlyBetter(offered->plan.headline, current, in_force_->definition().goal()))
    return std::nullopt;
  return *std::move(offered);
}

absl::StatusOr<int64_t> Replan::SearchBytes() const {
  const v1::StandingPlan& definition = in_force_->definition();
  FAIRPLAN_ASSIGN_OR_RETURN(const SolveOptions options,
                            PlanSolver::Resolve(definition.options(), resources_));
  FAIRPLAN_ASSIGN_OR_RETURN(const Goal goal, ResolveGoal(definition.goal(), *pinned_.topology,
                                                         UnknownTerminal::kCountAsDown));
  return WorkingBytes(*pinned_.topology, goal, options, resources_);
}

absl::StatusOr<PlanWork::Offer> Replan::Search() {
  FAIRPLAN_ASSIGN_OR_RETURN(const PlanSolverPtr solver, NewSolver(/*stand_in=*/false));
  FAIRPLAN_ASSIGN_OR_RETURN(Solved solved, SolveOrFallBack(solver, Effort::kImprove));
  PlanWork::Offer offer{std::move(solved.solver), in_force_->number()};
  // The core keeps the links unless the gain is real, but may order or time them anew.
  const v1::Plan& before = in_force_->headline();
  const v1::Plan& after = solved.plan.headline;
  if (SwitchedLinks(in_force_->activations().get(), *solved.plan.activations) > 0 ||
      after.rounds() < before.rounds() ||
      IsClearlyBetter(after, before, in_force_->definition().goal())) {
    offer.better = std::move(solved.plan);
  }
  return offer;
}

absl::StatusOr<PlanSolverPtr> Replan::NewSolver(bool stand_in, TopologyPtr basis) const {
  FAIRPLAN_ASSIGN_OR_RETURN(
      const SolveOptions options,
      PlanSolver::Resolve(stand_in ? v1::SolveOptions() : in_force_->definition().options(),
                          resources_));
  return std::make_shared<PlanSolver>(options, topology_id_, std::move(basis), resources_);
}

bool Replan::IsOwn(const PlanSolver& solver) const {
  return solver.options().strategy ==
         StrategyFromProto(in_force_->definition().options().strategy());
}

absl::StatusOr<Replan::Solved> Replan::SolveOrFallBack(const PlanSolverPtr& solver, Effort effort) {
  const SolveKind kind = effort == Effort::kRepair ? SolveKind::kStanding : SolveKind::kImprovement;
  absl::StatusOr<Solved> solved = Solve(solver, effort, in_force_.get(), kind);
  if (solved.ok() || absl::IsCancelled(solved.status()) || solver->options().strategy == kStandIn) {
    return solved;
  }
  resources_.observer.OnFallback(in_force_->definition(), solved.status());
  FAIRPLAN_ASSIGN_OR_RETURN(const PlanSolverPtr stand_in, NewSolver(/*stand_in=*/true));
  return Solve(stand_in, effort, in_force_.get(), kind);
}

absl::StatusOr<Replan::Solved> Replan::Solve(const PlanSolverPtr& solver, Effort effort,
                                             const Revision* from, std::optional<SolveKind> kind) {
  const Topology& topology = *pinned_.topology;
  Budget::Lease memory(resources_.memory);
  Plan plan;
  const auto solve = [&](Control& control) {
    FAIRPLAN_ASSIGN_OR_RETURN(const Goal goal, ResolveGoal(in_force_->definition().goal(), topology,
                                                           UnknownTerminal::kCountAsDown));
    if (effort == Effort::kRepair) {
      // A repair is never refused, and takes a small part of a search's memory.
      constexpr int kPart = 4;
      const int64_t bytes = WorkingBytes(topology, goal, solver->options(), resources_) / kPart;
      if (!memory.Resize(bytes).ok()) memory.Force(bytes);
    }
    FAIRPLAN_ASSIGN_OR_RETURN(plan, solver->Solve(effort, topology, goal, from, control));
    return absl::OkStatus();
  };
  const Clock::time_point since = kind == SolveKind::kStanding ? pinned_.since : Clock::now();
  Timing timing;
  const absl::Status status = RunTimed(since, term_, resources_, solve, timing);
  // Writing a large plan out takes longer than repairing it, so a repair that waits for this core
  // goes first.
  constexpr size_t kLargePlan = 2'000;
  if (plan.activations.size() > kLargePlan) std::this_thread::yield();
  if (kind.has_value())
    resources_.observer.OnSolve({*kind, solver->options().strategy, status.code(), timing});
  FAIRPLAN_RETURN_IF_ERROR(status);
  memory.Force(0);
  FAIRPLAN_ASSIGN_OR_RETURN(
      PackedPlan packed,
      solver->Pack(std::move(plan), in_force_->definition(), pinned_.topology, timing));
  return Solved{solver, std::move(packed)};
}

}  // namespace fairplan::server
