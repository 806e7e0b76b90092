#include "fairplan/core/planner/planner.h"

#include <algorithm>
#include <optional>

#include "fairplan/core/planner/cycle_planner.h"
#include "fairplan/core/planner/pipeline.h"
#include "fairplan/core/planner/strategies.h"
#include "fairplan/core/steiner/heuristics/parameters.h"

namespace fairplan {

absl::StatusOr<Plan> Solve(const Network& network, const Goal& goal, const SolveOptions& options,
                           Control& control) {
  PipelineScratch unused;
  constexpr Pipeline::Mode kMode = Pipeline::Mode::kOnce;
  return IsCycle(goal) ? CyclePlanner(options).Run(network, goal, kMode, unused, control)
                       : Pipeline(options).Run(network, goal, kMode, unused, control);
}

size_t EstimateSolveBytes(const Network& network, const Goal& goal, const SolveOptions& options) {
  // In bytes, a little above the peaks on sparse and on dense networks.
  constexpr size_t kPaperPerElement = 48;
  constexpr size_t kSearchPerElement = 160;
  constexpr size_t kReachPerElement = 60;
  constexpr size_t kFoldedPerLink = 100;
  constexpr size_t kSurvivalPerElement = 100;
  const size_t nodes = network.graph.node_count();
  const size_t elements = nodes + network.graph.link_count();
  const size_t threads = std::max(1, options.threads);
  size_t bytes = temporal::NeedsFolding(network) ? kFoldedPerLink * (elements - nodes) : 0;
  if (!EntryOf(options.strategy).has(kSeeksOptimum)) return bytes + kPaperPerElement * elements;
  bytes += kSearchPerElement * elements + EstimateCycleBytes(network, goal);
  if (goal.reach > 1) bytes += kReachPerElement * elements;
  if (goal.survive != Survival::kNone) bytes += kSurvivalPerElement * elements * threads;
  // Under a time limit each thread has a search of its own.
  if (options.time_limit.has_value())
    bytes += heuristics::kSearch.worker_bytes_per_node * nodes * (threads - 1);
  return bytes;
}

struct RepairWorkspace::State : PipelineScratch {};

RepairWorkspace::RepairWorkspace() : state_(std::make_unique<State>()) {}
RepairWorkspace::RepairWorkspace(RepairWorkspace&&) noexcept = default;
RepairWorkspace& RepairWorkspace::operator=(RepairWorkspace&&) noexcept = default;
RepairWorkspace::~RepairWorkspace() = default;

size_t RepairWorkspace::memory_bytes() const { return sizeof(State) + state_->bytes; }

struct Replanner::State {
  explicit State(const SolveOptions& given) : options(given), pipeline(given) {}

  PipelineScratch& scratch() {
    if (borrowed == nullptr && !own.has_value()) own.emplace();
    return *(borrowed != nullptr ? borrowed : &*own)->state_;
  }

  absl::StatusOr<Plan> Run(const Network& network, const Goal& goal, Pipeline::Mode mode,
                           Control& control) {
    HandOverFor(goal);
    return cycle != nullptr ? cycle->Run(network, goal, mode, scratch(), control)
                            : pipeline.Run(network, goal, mode, scratch(), control);
  }

  // Gives the plan in force to whichever of the two plans such a goal.
  void HandOverFor(const Goal& goal) {
    if (IsCycle(goal) && cycle == nullptr) {
      cycle = std::make_unique<CyclePlanner>(options);
      cycle->Adopt(pipeline.in_force());
      pipeline.Shrink();
      pipeline.Adopt({});
    } else if (!IsCycle(goal) && cycle != nullptr) {
      pipeline.Adopt(FirstEpochOf(cycle->in_force()));
      cycle.reset();
    } else if (!pipeline.in_force().empty() && pipeline.in_force().front().epoch != 0) {
      pipeline.Adopt(FirstEpochOf(pipeline.in_force()));
    }
  }

  const SolveOptions options;
  Pipeline pipeline;
  std::unique_ptr<CyclePlanner> cycle;  // Null unless the last goal was a cycle.
  RepairWorkspace* borrowed = nullptr;
  std::optional<RepairWorkspace> own;
};

Replanner::Replanner(const SolveOptions& options) : state_(std::make_unique<State>(options)) {}
Replanner::~Replanner() = default;

absl::StatusOr<Plan> Replanner::Update(const Network& network, const Goal& goal, Control& control) {
  return state_->Run(network, goal, Pipeline::Mode::kUpdate, control);
}

absl::StatusOr<Plan> Replanner::Repair(const Network& network, const Goal& goal, Control& control) {
  return state_->Run(network, goal, Pipeline::Mode::kRepair, control);
}

absl::StatusOr<Plan> Replanner::Improve(const Network& network, const Goal& goal,
                                        Control& control) {
  return state_->Run(network, goal, Pipeline::Mode::kImprove, control);
}

bool Replanner::wants_improvement() const {
  return state_->cycle != nullptr ? state_->cycle->wants_improvement()
                                  : state_->pipeline.wants_improvement();
}

size_t Replanner::memory_bytes() const {
  return state_->pipeline.memory_bytes() +
         (state_->cycle != nullptr ? state_->cycle->memory_bytes() : 0) +
         (state_->own.has_value() ? state_->own->memory_bytes() : 0);
}

void Replanner::Shrink() {
  state_->pipeline.Shrink();
  if (state_->cycle != nullptr) state_->cycle->Shrink();
  state_->own.reset();
}

void Replanner::Adopt(std::span<const Activation> activations) {
  if (state_->cycle != nullptr) return state_->cycle->Adopt(activations);
  state_->pipeline.Adopt(activations);
}

absl::Status Replanner::Resume(const Network& network, const Goal& goal, const Plan& plan) {
  state_->HandOverFor(goal);
  return state_->cycle != nullptr ? state_->cycle->Resume(network, goal, plan)
                                  : state_->pipeline.Resume(network, goal, plan, state_->scratch());
}

void Replanner::UseWorkspace(RepairWorkspace* workspace) { state_->borrowed = workspace; }

}  // namespace fairplan
