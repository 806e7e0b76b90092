// The tuning numbers of the proofs. They affect how long one takes, never whether it holds.
#ifndef FAIRPLAN_CORE_STEINER_EXACT_PARAMETERS_H_
#define FAIRPLAN_CORE_STEINER_EXACT_PARAMETERS_H_

#include <array>
#include <cstddef>
#include <cstdint>

namespace fairplan::exact {

struct ProofParameters {
  // Beyond these sizes, building a kernel or starting the simplex method would overrun a slice of
  // `auto`. `exact` is limited by memory alone.
  int most_links = 200'000;
  size_t most_bytes = size_t{96} << 20;
  // While both can go on, the kernel gets this many times the work of the ascents. In it, each
  // dynamic program gets this many times the work of branch and cut, and so many steps before it.
  int kernel_share = 2;
  int program_share = 2;
  int64_t head_start = 3'000'000;
  // Flows start if settled ascents leave this gap, or at any gap if the groups need so few members
  // on average. While it lasts, the kernel gets no work until their first relaxation is solved, and
  // then only this many times theirs.
  double wide_gap = 0.02;
  double few_members = 3;
  double kernel_share_beside_flows = 0.25;
  // The steps of one turn, on one thread and on several. A turn of branch and cut takes at least
  // its steps so far divided by `turns_of_a_program`.
  int64_t turn_steps = 200'000;
  int64_t parallel_turn_steps = 1'000'000;
  int turns_of_a_program = 8;
  // Setting a linear program up cannot be interrupted, so it needs this many steps left for each
  // link.
  int steps_to_cut = 100;
  // The kernel is reduced again once reduced costs leave at most this share of its links.
  double restart_share = 0.6;
};
inline constexpr ProofParameters kProof;

// The local search of the links that a bound points to. Sizes and steps are for each link of the
// best tree, and shares are of the bound's own work.
struct PolishParameters {
  double ascent_size = 2.5;
  int ascent_steps = 300;
  // A small tree in a large graph gets more: so many for each link of the graph, up to a limit.
  int ascent_steps_per_graph_link = 30;
  int64_t most_graph_steps = 3'000'000;
  double least_flow_size = 3.5;
  double most_flow_size = 10;
  int flow_steps = 16'000;
  double flow_share = 0.5;
  // These steps are for each node that the fractional tree uses.
  int program_steps = 3000;
  double program_share = 0.15;
};
inline constexpr PolishParameters kPolish;

struct FlowSearchParameters {
  // No group may need more members.
  int most_ranks = 32;
  // It starts if there is time for so many iterations, and gives each group a second commodity of
  // cells if there is time for so many with that.
  int iterations_to_pay_off = 150;
  int iterations_for_more_cells = 450;
  // The first relaxation is bounded after so many iterations, and then after ever so many times as
  // many. It counts as solved once their doubling would close about `real_gain` of the gap.
  int first_iterations = 35;
  double growth = 3;
  double real_gain = 0.5;
  // A bound is also made when time is left for only so many, if half as many have passed.
  int last_iterations = 50;
  // A branch's turn has so many. Short turns lose more of each bound than their extra branches
  // gain. The search ends if a branch cannot be forked in so many turns.
  int turn_iterations = 120;
  int most_turns = 20;
};
inline constexpr FlowSearchParameters kFlowSearch;

struct BranchingParameters {
  // A branch stops adding cuts after this many iterations in a row that each close less than
  // `slow_share` of its gap. The first branch is given longer, since all others build on its cuts.
  int slow_iterations = 2;
  int slow_iterations_at_first = 12;
  double slow_share = 0.01;
  // The search goes on with a child of the last branch, which the solver finds nearly solved, while
  // its bound is within this share of the gap from the least one.
  double plunge_share = 0.3;
  // Before anything is known of its gains, a count is worth as much as a node with so many links.
  double count_weight = 12;
  // A variable that has never gained still counts for this share of the mean.
  double least_gain = 0.01;
  // After a turn, each thread gives so many of its best open branches to be dealt out.
  int dealt_branches = 64;
};
inline constexpr BranchingParameters kBranching;

struct SubsetParameters {
  // So many dual ascents are run, and the best few of them prune the labels.
  int ascents = 16;
  size_t kept_ascents = 4;
  // The first ceiling lies this share of the gap above the bound. Each run should then take
  // `growth` times the work of the last, rise at most `most_scale` times as far, and at least by a
  // share.
  double first_share = 0.1;
  double growth = 3;
  double most_scale = 1.5;
  double least_share = 0.02;
};
inline constexpr SubsetParameters kSubsets;

struct DecompositionParameters {
  // The widest decomposition that is tried where every member is required, and under quotas.
  int most_width = 13;
  int most_width_under_quotas = 8;
  // Under quotas each trial of prices is a pass over all rules, so there may be only so many.
  size_t most_rules = 6'000'000;
  // Elimination orders are drawn for `ordering_share` of the work that the best one predicts, and
  // at most `most_orders` times. While all are too wide it stops after `orders_to_give_up`, or at
  // once if the first exceeds the width by more than `hopeful_excess`.
  double ordering_share = 0.1;
  int most_orders = 100;
  int orders_to_give_up = 8;
  int hopeful_excess = 2;
  // The search for prices ends after so many trials for each group, or when it cannot close more
  // than this share of the gap.
  int trials_per_group = 12;
  double price_tolerance = 0.01;
  double widest_bound = 1e9;
  // The first search for labels goes this share of the gap above the bound, and each of the others
  // this many times as far as the last.
  double first_share = 0.1;
  double deepening = 1.25;
  // Labels are also tested with one group's price times each of these, the greatest last.
  std::array<double, 6> test_factors = {0, 0.7, 0.9, 1.1, 1.4, 100};

  constexpr double most_factor() const { return test_factors.back(); }
};
inline constexpr DecompositionParameters kDecomposition;

}  // namespace fairplan::exact

#endif  // FAIRPLAN_CORE_STEINER_EXACT_PARAMETERS_H_
