// When a standing plan of any kind switches links that still work, and when it searches in full.
#ifndef FAIRPLAN_CORE_STEINER_PROBLEM_REPAIR_POLICY_H_
#define FAIRPLAN_CORE_STEINER_PROBLEM_REPAIR_POLICY_H_

#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "fairplan/core/model/graph.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan {

struct RepairPolicy {
  // Switching links is worth it if it saves this share of what the links that it wakes cost, or
  // this share of the whole plan.
  double gain_of_woken = 0.04;
  double gain_of_plan = 0.02;
  // Under a budget, it is worth it if it serves this share more.
  double gain_of_service = 0.02;
  // A full search gives this share of its time to a fresh plan. The rest looks for one near the
  // plan in force, whose links then count for this share of their cost.
  double fresh_share = 0.6;
  double discount = 0.8;

  // A search around the changes waits while the plan is within this share of what the last
  // search would find now, unless it would have more nodes to look at.
  double negligible_loss = 0.003;
  size_t most_waiting_nodes = 64;

  // A link whose cost has grown by this factor is repaired as if it had failed, and may come back.
  double breaking_rise = 2;

  // A full search is due when, since the last one and as shares of the plan's cost, the cost has
  // risen or the optimum may have fallen by this much, or when more links have changed than the
  // plan has plus `few_links`.
  double tolerable_rise = 0.02;
  double tolerable_fall = 0.04;
  int few_links = 64;
  // A caller that would have to wait for the search gets it only for those links, or this fall.
  double urgent_fall = 0.12;
  // A stored plan needs no full search after a restart if its bound is within this share of it.
  double trusted_gap = 0.1;

  bool HasRisen(Cost cost, Cost searched) const { return cost > (1 + tolerable_rise) * searched; }

  // Whether to give up the plan `current`.
  bool IsRealGain(const Graph& graph, const Candidate& current, const Candidate& proposed) const {
    const Cost saving = current.cost - proposed.cost;
    if (saving <= 1e-9 * proposed.cost) return false;
    const absl::flat_hash_set<LinkId> awake(current.links.begin(), current.links.end());
    Cost woken = 0;
    for (const LinkId id : proposed.links) {
      const Link& link = graph.link(id);
      if (!awake.contains(id)) woken += std::min(link.cost, link.CostFrom(link.b));
    }
    return saving >= gain_of_woken * woken || saving > gain_of_plan * proposed.cost;
  }
};

inline constexpr RepairPolicy kRepairPolicy;

}  // namespace fairplan

#endif  // FAIRPLAN_CORE_STEINER_PROBLEM_REPAIR_POLICY_H_
