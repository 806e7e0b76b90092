// A lower bound on the cost of a goal with a limit on rounds or a reach above 1, from an easier
// problem that is one tree. Each takes a few passes and one solve of that tree.
#ifndef FAIRPLAN_CORE_TEMPORAL_COVER_RELAXATION_H_
#define FAIRPLAN_CORE_TEMPORAL_COVER_RELAXATION_H_

#include "absl/status/statusor.h"
#include "fairplan/core/steiner/problem/problem.h"
#include "fairplan/core/temporal/task/solve_context.h"
#include "fairplan/core/temporal/task/task.h"

namespace fairplan::temporal {

// For reach 1: the best tree without regard to rounds, among the links that lie on some walk of at
// most `max_rounds` hops from a member to a terminal. Its bound holds for the task.
absl::StatusOr<Solution> SolveWithoutRounds(const Task& task, const SolveContext& context);

// The greedy tree without regard to rounds, reach or channels, in a few passes. It shows roughly
// how far the best one is from a limit. Empty if there is no time for it.
std::vector<Activation> GreedyTree(const Task& task, const SolveContext& context);

// A lower bound for any reach. It is 0 if there is no time for one.
Cost BoundOf(const Task& task, const SolveContext& context);

}  // namespace fairplan::temporal

#endif  // FAIRPLAN_CORE_TEMPORAL_COVER_RELAXATION_H_
