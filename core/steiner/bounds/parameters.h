// The tuning numbers of the lower bounds. No value of theirs can make a bound false.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_PARAMETERS_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_PARAMETERS_H_

#include <cstdint>

#include "fairplan/core/steiner/problem/price_step.h"

namespace fairplan::bounds {

struct AscentParameters {
  // When the prizes in a set run out, the components that wait for it grow on their own again if
  // that takes at most this many steps. Otherwise they go on as one set, which keeps the ascent
  // near linear.
  int64_t regrowth_steps = 20'000;
  // How much noise scales a component's rank, and how much each extra entry of the guide does.
  double rank_noise = 0.3;
  double detour_weight = 4;
  // The range of AscentSettings::patience after the first ascent.
  double least_patience = 1.1;
  double most_patience = 1.5;
  // The large gains are made after so many ascents. The series ends after so many in a row that
  // close less than `real_gain` of the gap.
  int ascents_to_settle = 12;
  int ascents_to_give_up = 300;
  double real_gain = 0.002;
  size_t most_recorded_nodes = 2'000'000;
};
inline constexpr AscentParameters kAscent;

struct PriceParameters {
  // Prices follow the surplus for this many trials, and then until so many in a row bring nothing.
  int surplus_trials = 8;
  int surplus_patience = 6;
  // The first step is this times the share of the quota that was missed, within the limits.
  double first_step = 0.72;
  double least_first_step = 0.144;
  double most_first_step = 0.36;
  // Steps grow only after `surplus_trials`, for prices that are far from the common first guess.
  PriceRule rule = {.growth = 1.3, .most = 1};
  // The random search moves all prices together with this chance, and else up to about one in
  // `groups_per_move`, by a factor whose logarithm is at most a width from this range.
  double common_chance = 0.25;
  int groups_per_move = 8;
  double least_width = 1.0 / 32;
  double most_width = 0.5;
};
inline constexpr PriceParameters kPrices;

struct FlowParameters {
  // The step of a flow for a rise in potential of one group's part of the tree's cost. It is scaled
  // by an arc's cost as a share of the mean, to which `least_cost` is added.
  float step = 1.0F / 6;
  double least_cost = 0.05;
  // Any value between 0 and 2 converges.
  float overshoot = 1.8F;
  int iterations_to_pay_off = 500;
  // A bound is made after at least so many further iterations, or those so far divided by this.
  int least_interval = 125;
  int intervals_so_far = 4;
  // It ends after so many bounds in a row that close less than `real_gain` of the gap.
  int bounds_to_give_up = 2;
  double real_gain = 0.02;
  int most_iterations = 20'000;
  float notable_load = 0.1F;
};
inline constexpr FlowParameters kFlows;

struct RelaxationParameters {
  // A kernel is reduced again while that leaves at most this share of its links.
  double worthwhile_shrinkage = 0.9;
  // Where the root can change, the share is larger, and several roots in a row must fail.
  double worthwhile_with_any_root = 0.98;
  int roots_to_give_up = 4;
  // Forced links are looked for again at once if more than this share of the members had one.
  double worthwhile_merges = 0.03;
  // The weighted groups whose counts of members can be branched on.
  int most_counted_groups = 8;
  // A cut is added if it is violated by this much, and dropped after so many solves without force.
  double least_violation = 1e-4;
  int idle_solves = 4;
  // Cuts for one sink in one iteration, each around the last. They save iterations.
  int nested_cuts = 4;
};
inline constexpr RelaxationParameters kRelaxation;

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_PARAMETERS_H_
