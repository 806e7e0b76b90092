// The tuning numbers of the lower bounds. No value of theirs can make a bound false.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_PARAMETERS_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_PARAMETERS_H_

#include <cstdint>

#include "fairplan/core/steiner/problem/price_step.h"

namespace fairplan::bounds {

struct AscentParameters {
  // When the prizes in a set run out, the components that wait for it grow on their own again if
  // that takes at most this many steps, or while a reserve lasts. Otherwise they go on as one set,
  // which keeps the ascent near linear but may leave some of them cut off from the root.
  int64_t regrowth_steps = 20'000;
  int64_t regrowth_reserve_per_link = 20;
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
  // Scales the longest detour that LikelyLinks() takes for the sake of a wide gap.
  double likely_room = 1.5;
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
  // Every step is made this many times as long. That saves iterations, and must stay below 2.
  float stride = 1.8F;
  // The steps, as shares of the longest that each would be safe at on its own.
  float potential_step = 0.8F;
  float supply_step = 0.5F;
  float delivery_step = 0.35F;
  // Deliveries start with at most so many choices, and find a step in so many moves of weight.
  int first_choices = 32;
  int delivery_moves = 8;
  // The conductances are set anew after so many iterations, and then at ever so many times as many.
  int64_t first_span = 16;
  int64_t span_growth = 3;
  int64_t longest_span = 400;
  // An iteration's weight in a pipe's mean load.
  float load_smoothing = 0.1F;
  // Empty pipes are looked at once in so many iterations.
  int idle_interval = 4;
  // Either side of a fork has at least this weight.
  double least_fork_weight = 0.01;
};
inline constexpr FlowParameters kFlows;

// See conductances.cc.
struct ConductanceParameters {
  double scale = 4;
  // As a share of the typical cost.
  double least_cost = 0.3;
  // In units of load.
  double first_use = 0.0125;
  double least_use = 3e-7;
  double use_if_tight = 0.003;
  // The power of its tightness at which an empty pipe gets that.
  int sharpness = 12;
  // The leak is this divided by the square of the mean hops from the root, up to a limit.
  double leak = 5;
  double most_leak = 0.03;
  // Within so many iterations they grow by so many times what they were.
  double youth = 30;
  double growth = 2.2;
};
inline constexpr ConductanceParameters kConductance;

struct LaplacianParameters {
  // In an elimination, each neighbour is joined to at most so many stronger ones. The weakest, with
  // up to this share of the conductance, are joined to the strongest alone.
  size_t samples = 2;
  double weak_share = 0.1;
  // Networks that lie in a plane need up to about 5 joins for each conductor. Beyond this many,
  // only nodes with few neighbours are eliminated properly.
  double joins_per_conductor = 5.5;
  size_t few_neighbours = 5;
  // Of the power method, which measures the sample's error.
  int passes = 16;
};
inline constexpr LaplacianParameters kLaplacian;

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
