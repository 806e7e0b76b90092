// Completes the working tree greedily, and cuts it back. The methods and their costs are those of
// GrowTree() and PruneLeaves(). Growing returns false if interrupted.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_GROWTH_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_GROWTH_H_

#include "fairplan/core/steiner/heuristics/search_state.h"

namespace fairplan::heuristics {

// Joins members of the groups that are short until none is.
bool GrowToQuotas(SearchState& state, Noise noise = {});

// The same, by shortest paths from these nodes of the tree alone.
bool GrowToQuotasFrom(SearchState& state, std::span<const NodeId> sources, Noise noise = {});

// Joins one member by a shortest path.
bool GrowTo(SearchState& state, NodeId member, Noise noise);

// The costs that GrowToAllMembers() goes by.
struct Guide {
  Noise noise;
  // By link, or null: these cost only a part of their price.
  const std::vector<bool>* favoured = nullptr;
};

// Joins every member.
bool GrowToAllMembers(SearchState& state, const Guide& guide);

// Removes leaves for as long as the quotas stay met, the dearest branch first.
void TrimToQuotas(SearchState& state);

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_GROWTH_H_
