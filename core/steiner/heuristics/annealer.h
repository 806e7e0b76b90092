// Improves a tree by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with the ruin,
// insert and swap moves. Each searches only as far as it could gain, so its cost does not grow with
// the graph. The groups' prices follow the shortages as it runs, so the tree keeps crossing the
// line between meeting and missing the quotas.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_ANNEALER_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_ANNEALER_H_

#include <span>
#include <vector>

#include "fairplan/core/steiner/heuristics/insert_move.h"
#include "fairplan/core/steiner/heuristics/parameters.h"
#include "fairplan/core/steiner/heuristics/ruin_move.h"
#include "fairplan/core/steiner/heuristics/search_state.h"
#include "fairplan/core/steiner/heuristics/swap_move.h"

namespace fairplan::heuristics {

class Annealer {
 public:
  explicit Annealer(SearchState& state)
      : state_(state), ruin_(state), insert_(state), swap_(state) {}

  // Cools for `steps`, or by the clock if neither they nor the state's work limit the steps. Starts
  // from the state's tree and prices, and returns the cheapest tree on the way that met the quotas.
  // Stops early at `lower_bound`. Moves start at the nodes of `focus`, or anywhere if it is empty.
  Candidate Run(const AnnealingSchedule& schedule, int64_t steps, Cost lower_bound,
                std::span<const NodeId> focus = {});

 private:
  void ListSites(std::span<const NodeId> focus);
  void MoveAt(NodeId site, Cost temperature);
  InsertMove::Request InsertionNear(NodeId site, Cost threshold);
  void UpdatePenalties(double progress);
  void RecordIfBest();

  SearchState& state_;
  RuinMove ruin_;
  InsertMove insert_;
  SwapMove swap_;
  AnnealingSchedule schedule_;
  std::vector<NodeId> sites_;
  bool swaps_ = false;
  Cost scale_ = 0;
  int64_t steps_per_insertion_ = 0;
  Candidate best_;
  int64_t next_snapshot_ = 0;
};

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_ANNEALER_H_
