// Shares the search's threads between workers, who improve the tree, and the proof, in slices of
// growing length after each of which they exchange what they have found.
//
// Every search begins with the same fixed amount of work, which is all that one without a time
// limit does. So a search with a few times as long never ends with a dearer tree or a weaker bound.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_SLICES_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_SLICES_H_

#include <deque>
#include <optional>

#include "fairplan/core/steiner/exact/proof_search.h"
#include "fairplan/core/steiner/heuristics/worker.h"

namespace fairplan::heuristics {

// Whether the time until `end` allows this many steps for each node and link.
bool HasTimeFor(int steps, const Problem& problem, Clock::time_point end);

class Slices {
 public:
  // With `to_the_proof` it goes on beyond the fixed work, and gives most of the rest to the proof.
  // The arguments outlive it.
  Slices(const Problem& problem, ArcOrder order, const SolveOptions& options, bool to_the_proof,
         Clock::time_point end, const Control& control);

  Solution Run(Candidate first);

 private:
  bool timed() const { return options_.time_limit.has_value(); }
  bool Finished() const;
  void AddWorkers(size_t count);
  // Returns the steps of the last slice.
  int64_t RunFixedWork();
  void RunFixedSlice(int64_t steps, double proof_share, int proof_threads);
  void RunTimedSlice(Clock::time_point end);
  void Gather();

  const Problem& problem_;
  const ArcOrder order_;
  const SolveOptions& options_;
  const bool to_the_proof_;
  const Clock::time_point end_;
  const Control& control_;
  Random seeds_;
  exact::ProofSearch proof_;
  std::deque<Worker> workers_;
  Incumbent best_;
};

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_SLICES_H_
