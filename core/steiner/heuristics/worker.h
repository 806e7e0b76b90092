// One thread's share of the search: many short runs from new starts, which find where the tree
// should go, and one long run from the best tree, which perfects it.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_WORKER_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_WORKER_H_

#include <cstdint>
#include <optional>

#include "fairplan/core/steiner/heuristics/annealer.h"
#include "fairplan/core/steiner/heuristics/multistart.h"
#include "fairplan/core/steiner/heuristics/parameters.h"
#include "fairplan/core/steiner/heuristics/recombination.h"
#include "fairplan/core/steiner/heuristics/search_state.h"
#include "fairplan/core/steiner/presolve/contraction.h"

namespace fairplan::heuristics {

class Worker {
 public:
  Worker(const Problem& problem, ArcOrder order, uint64_t seed);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  // The steps of the last Open() or Search().
  int64_t steps() const { return state_.work.used(); }
  const Incumbent& best() const { return best_; }

  // Takes the tree if it is cheaper than its own best.
  void Offer(const Incumbent& other);
  // Stops a run early at a tree of this cost.
  void set_lower_bound(Cost bound) { lower_bound_ = bound; }

  // From now on it also recombines the results of its runs, and searches on pruned graphs if it has
  // the `prices` of a good dual ascent. Both pay only in a long search.
  void Broaden(std::vector<Cost> prices);

  // One quick run on routes at their true costs. A best tree must have been offered.
  void Open(WorkLimit work);
  // Searches until `work` is spent.
  void Search(WorkLimit work);

 private:
  void RunFromNewStart(int64_t shortest, int64_t last_step);
  void RunOnPruned(int64_t shortest);
  void Anneal(const AnnealingSchedule& schedule, int64_t steps);
  // `found` took the steps since `first_step`.
  void Keep(Candidate found, int64_t first_step);
  AnnealingSchedule DrawSchedule();
  int64_t StepsPerSweep() const;
  bool Finished();

  SearchState state_;
  Multistart multistart_{state_};
  Annealer annealer_{state_};
  std::optional<Recombiner> recombiner_;
  std::vector<Cost> dual_prices_;
  double pruned_credit_ = 0;  // The work that runs on pruned graphs are owed.
  Incumbent best_;
  Cost lower_bound_ = 0;
  int64_t steps_per_start_ = 0;
};

// The greedy tree from `start`, which is part of one. Nothing if interrupted.
std::optional<Candidate> FirstTree(const Problem& problem, std::span<const LinkId> start,
                                   WorkLimit work);

// That tree, and one worker's search from it for the steps of `work`. None if interrupted at once.
Candidate SearchBriefly(const Problem& problem, std::span<const LinkId> start, uint64_t seed,
                        WorkLimit& work);

// The same on the pruned graph that has only these links. None if they cannot meet the quotas, or
// are nearly all that there are.
Candidate SearchAmong(const Problem& problem, std::span<const LinkId> links, uint64_t seed,
                      WorkLimit& work);

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_WORKER_H_
