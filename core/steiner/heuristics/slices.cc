#include "fairplan/core/steiner/heuristics/slices.h"

#include <algorithm>
#include <climits>

#include "fairplan/core/base/parallel.h"

namespace fairplan::heuristics {
namespace {

int64_t SizeOf(const Problem& problem) {
  return int64_t{problem.graph().node_count()} + problem.graph().link_count();
}

// The work of a search without a time limit.
int64_t FixedSteps(const Problem& problem, double effort) {
  const auto members = static_cast<double>(problem.members().size());
  const double nodes = problem.graph().node_count();
  double overlap = -members;
  for (GroupId group{0}; group < problem.group_count(); ++group)
    overlap += static_cast<double>(problem.members(group).size());
  const double steps =
      std::min(kSearch.steps_per_overlap * overlap, kSearch.most_overlap_steps) +
      std::min(kSearch.most_floor, kSearch.floor_per_member * members) +
      kSearch.steps_per_node * nodes + kSearch.steps_per_link * problem.graph().link_count() +
      std::min(kSearch.steps_per_member * members,
               kSearch.most_member_steps + kSearch.most_member_steps_per_node * nodes);
  return static_cast<int64_t>(std::min(effort * steps, 1e15));
}

exact::ProofOptions ProofOptionsFor(const SolveOptions& options, bool to_the_proof,
                                    Clock::time_point end, const Control& control) {
  if (to_the_proof)
    return {INT_MAX,  options.memory_limit, exact::Polisher(SearchAmong),
            &control, options.threads,      end};
  return {.memory_limit = std::min(options.memory_limit, exact::kProof.most_bytes),
          .polisher = exact::Polisher(SearchAmong),
          .end = end};
}

}  // namespace

bool HasTimeFor(int steps, const Problem& problem, Clock::time_point end) {
  return (end - Clock::now()) / WorkLimit::kTypicalStepTime > steps * SizeOf(problem);
}

Slices::Slices(const Problem& problem, ArcOrder order, const SolveOptions& options,
               bool to_the_proof, Clock::time_point end, const Control& control)
    : problem_(problem),
      order_(order),
      options_(options),
      to_the_proof_(to_the_proof),
      end_(end),
      control_(control),
      seeds_(options.seed),
      proof_(problem, ProofOptionsFor(options, to_the_proof, end, control)) {
  AddWorkers(1);
}

void Slices::AddWorkers(size_t count) {
  while (workers_.size() < count) {
    Worker& worker = workers_.emplace_back(problem_, order_, seeds_.Next());
    worker.Offer(best_);
    worker.set_lower_bound(proof_.bound());
  }
}

Solution Slices::Run(Candidate first) {
  best_.tree = std::move(first);
  workers_.front().Offer(best_);
  // The opening builds a second tree, which must not take the little time that may be left.
  if (!timed() || HasTimeFor(kSearch.steps_to_open, problem_, end_))
    workers_.front().Open(WorkLimit(control_, end_));
  Gather();
  int64_t steps = RunFixedWork();

  if (timed() || to_the_proof_) proof_.AllowBranching();
  if (timed() && !Finished()) {
    const size_t affordable =
        options_.memory_limit / (kSearch.worker_bytes_per_node * problem_.graph().node_count());
    AddWorkers(std::min<size_t>(options_.threads, affordable));
  }
  for (; !Finished() && (timed() || (to_the_proof_ && !proof_.exhausted()));
       steps *= kSearch.slice_growth) {
    // Between slices the threads go to where the proof can use them.
    const bool is_capped = to_the_proof_ && (!timed() || options_.threads > 1);
    steps = std::min(steps, is_capped ? kSearch.most_proof_slice : INT64_MAX / 8);
    const bool last = timed() && WorkLimit(control_, end_).StepsLeft() <
                                     (is_capped ? 2 : 1 + kSearch.slice_growth) * steps;
    if (timed()) {
      RunTimedSlice(last ? end_ : Clock::now() + steps * WorkLimit::kTypicalStepTime);
    } else {
      AddWorkers(kSearch.fixed_workers);
      RunFixedSlice(steps, kSearch.eager_bound_share, proof_.ThreadsOfUse());
    }
    Gather();
    if (last) break;
  }
  return {.links = std::move(best_.tree.links), .lower_bound = proof_.bound()};
}

int64_t Slices::RunFixedWork() {
  const int64_t size = SizeOf(problem_);
  int64_t left = FixedSteps(problem_, options_.effort) - workers_.front().steps();
  int64_t steps = std::max(workers_.front().steps(), 4 * size);
  Seconds step_time = WorkLimit::kTypicalStepTime;
  for (; !Finished(); steps *= kSearch.slice_growth) {
    const bool last = left < (1 + kSearch.slice_growth) * steps;
    const int64_t slice = std::max(last ? left : steps, size);
    // A time limit that is not several times the fixed work is better filled by timed slices.
    const Clock::time_point now = Clock::now();
    const Seconds used = now - control_.start();
    if (timed() && (used > kSearch.latest_fixed_start * *options_.time_limit ||
                    used + static_cast<double>(slice) * step_time >
                        kSearch.latest_fixed_end * *options_.time_limit)) {
      break;
    }
    AddWorkers(kSearch.fixed_workers);
    RunFixedSlice(slice, kSearch.bound_share, 1);
    step_time = Seconds(Clock::now() - now) / static_cast<double>(slice);
    left -= steps;
    Gather();
    if (last) break;
  }
  return steps;
}

bool Slices::Finished() const {
  return ClosesGap(proof_.bound(), best_.tree.cost, problem_.graph().integral_costs()) ||
         WorkLimit(control_, end_).interrupted();
}

void Slices::RunFixedSlice(int64_t steps, double proof_share, int proof_threads) {
  const auto for_proof = static_cast<int64_t>(proof_share * static_cast<double>(steps));
  const int threads = steps < kSearch.steps_worth_a_thread ? 1 : options_.threads;
  RunInParallel(kSearch.fixed_workers + 1, threads, [&](int index) {
    // The longest task goes first.
    if (index == 0)
      return proof_.Advance(best_.tree.links, WorkLimit(control_, end_, for_proof), proof_threads);
    workers_[index - 1].Search(
        WorkLimit(control_, end_, (steps - for_proof) / kSearch.fixed_workers));
  });
}

// The first worker's thread works on the proof first.
void Slices::RunTimedSlice(Clock::time_point end) {
  const int proof_threads = proof_.ThreadsOfUse();
  const int threads =
      std::min(options_.threads - proof_threads + 1, static_cast<int>(workers_.size()));
  const double wanted =
      to_the_proof_ || proof_.relies_on_flows() ? kSearch.eager_bound_share : kSearch.bound_share;
  const double share = std::min(to_the_proof_ ? 1 : kSearch.eager_bound_share, wanted * threads);
  for (Worker& worker : workers_) worker.Broaden(proof_.Prices());
  RunInParallel(threads, threads, [&](int index) {
    Worker& worker = workers_[index];
    // Setting the bound up cannot be interrupted, so it waits for a slice that has the time.
    if (index == 0 && HasTimeFor(kSearch.steps_to_bound, problem_, end)) {
      const Clock::time_point now = Clock::now();
      const auto time = std::chrono::duration_cast<Clock::duration>((end - now) * share);
      proof_.Advance(best_.tree.links, WorkLimit(control_, now + time), proof_threads);
      worker.Offer({proof_.best(), best_.prices});
      worker.set_lower_bound(proof_.bound());
    }
    worker.Search(WorkLimit(control_, end));
  });
}

void Slices::Gather() {
  for (const Worker& worker : workers_) {
    if (worker.best().tree.cost <= best_.tree.cost) best_ = worker.best();
  }
  if (proof_.best().cost < best_.tree.cost) best_.tree = proof_.best();
  for (Worker& worker : workers_) {
    worker.Offer(best_);
    worker.set_lower_bound(proof_.bound());
  }
  control_.Report({best_.tree.cost, std::min(proof_.bound(), best_.tree.cost)});
}

}  // namespace fairplan::heuristics
