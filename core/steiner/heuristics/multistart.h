// The trees that runs of the annealer start from, built on randomly perturbed costs (as in Ribeiro,
// Uchoa and Werneck, 2002). Each method takes a few shortest-path passes, and leaves a tree that
// meets the quotas in the state, with prices. It returns false if it was interrupted first.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_MULTISTART_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_MULTISTART_H_

#include <span>
#include <vector>

#include "fairplan/core/steiner/heuristics/growth.h"
#include "fairplan/core/steiner/heuristics/search_state.h"
#include "fairplan/core/steiner/tree_dp/sweep.h"

namespace fairplan::heuristics {

// A tree with the prices at which it was found, from which a run can go on.
struct Incumbent {
  Candidate tree;
  std::vector<Cost> prices;  // Empty if unknown.
};

class Multistart {
 public:
  explicit Multistart(SearchState& state) : state_(state) {}

  void Resume(const Incumbent& incumbent);
  // Spans all members, which decides the routes, and then selects whom to serve.
  bool SpanAndSelect(const Guide& guide);
  // Any kind of start, on perturbed costs. Some keep to the best tree.
  bool StartAtRandom(const Incumbent& best);

 private:
  Guide Favouring(std::span<const LinkId> links, const Noise& noise);
  bool GrowThroughRandomMember(const Noise& noise);
  void DropRandomBranch();
  void GuessPrices();
  bool Complete(const Noise& noise);
  // Both cut a tree that spans all members down to the quotas. The exact tree program declines if
  // it would take much longer than a pass. The other finds the prices at which the most profitable
  // subtree about meets the quotas, and may leave it a little short or over.
  bool SelectExactly(const LinkTree& spanning);
  void SelectByPrices(const LinkTree& spanning);
  void KeepOnly(const LinkTree& spanning, const std::vector<bool>& taken);

  SearchState& state_;
  TreeSweep sweep_;
  bool sweep_fits_ = !state_.tree.problem().weighted();
  std::vector<bool> favoured_;
};

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_MULTISTART_H_
