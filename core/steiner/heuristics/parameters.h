// The tuning numbers of the search. They affect how good a tree is, never whether it is valid.
#ifndef FAIRPLAN_CORE_STEINER_HEURISTICS_PARAMETERS_H_
#define FAIRPLAN_CORE_STEINER_HEURISTICS_PARAMETERS_H_

#include <cstddef>
#include <cstdint>

#include "fairplan/core/steiner/problem/price_step.h"

namespace fairplan::heuristics {

// How one run of the annealer behaves.
struct AnnealingSchedule {
  // The first and last temperature, as shares of TypicalPathCost().
  double hot = 0;
  double cold = 0;
  // Scale how fast the penalties follow shortages, and how far an insertion may search.
  double penalty_rate = 1;
  double breadth = 2;
};

struct SearchParameters {
  // Without a time limit the work is split this many ways, however many threads share it.
  int fixed_workers = 2;
  // That work, in steps: a floor that solves a backbone well, and beyond it in proportion to size.
  double floor_per_member = 2e4;
  double most_floor = 3e6;
  double steps_per_node = 300;
  double steps_per_link = 100;
  double steps_per_member = 4000;
  double most_member_steps = 1e6;
  double most_member_steps_per_node = 100;
  // Overlapping groups make choosing members a set cover, which takes more starts.
  double steps_per_overlap = 400;
  double most_overlap_steps = 4e6;
  // Each slice of the search is this many times as long as the last; the bound gets a share of it.
  int slice_growth = 3;
  double bound_share = 0.5;
  // Its share after the fixed work in `exact`, and where it relies on flows. In `auto` it never
  // gets more of a thread.
  double eager_bound_share = 0.9;
  int64_t most_proof_slice = 30'000'000;
  // Under a time limit, a slice of the fixed work starts and is expected to end within these
  // shares.
  double latest_fixed_start = 0.3;
  double latest_fixed_end = 0.55;
  // A thread takes longer to start than a slice of fewer steps to run.
  int64_t steps_worth_a_thread = 100'000;
  // Stages that cannot be interrupted start only with this many steps left for each node and link.
  int steps_to_search = 10;
  int steps_to_bound = 15;
  int steps_to_open = 35;
  int steps_to_contract = 70;
  size_t worker_bytes_per_node = 110;
};
inline constexpr SearchParameters kSearch;

// A sweep is about the work of one move at each member and fork of the tree.
struct WorkerParameters {
  AnnealingSchedule opening = {.hot = 0.1, .cold = 0.02};
  int opening_sweeps = 4;
  AnnealingSchedule long_run = {.hot = 0.16, .cold = 0.02};
  // No one schedule suits backbones, social graphs and set covers alike, so each short run draws
  // its own from between these, and lasts from 1 to `most_length` times `short_sweeps`.
  AnnealingSchedule mildest = {.hot = 0.04, .cold = 0.012, .penalty_rate = 0.5, .breadth = 1};
  AnnealingSchedule wildest = {.hot = 0.6, .cold = 0.03, .penalty_rate = 8, .breadth = 6};
  // The short runs' share of the work, and the same once their results are recombined.
  double short_share = 0.5;
  double broad_short_share = 0.85;
  int short_sweeps = 8;
  double most_length = 6;
  int sweep_steps_per_member = 100;
  int sweep_steps_per_link = 10;
};
inline constexpr WorkerParameters kWorker;

struct PrunedGraphParameters {
  // A pruned graph has so many arcs for each link of the best tree, drawn from this range.
  double least_size = 2;
  double most_size = 5.5;
  // It is searched if it has at most this share of the links, for so many times the work of a short
  // run on the whole, or of finding it.
  double most_links = 0.9;
  int length = 2;
  // Their share of the short runs' work, in which that without a result counts so many times.
  double share = 0.75;
  int failure_weight = 8;
};
inline constexpr PrunedGraphParameters kPrunedGraphs;

struct RecombinationParameters {
  // It keeps the results of so many runs, and gets this share of their work.
  int pool = 24;
  double share = 0.4;
  // The limits of one program: its width, its steps in all and for each link of the tree, and
  // bytes.
  int most_width = 7;
  int most_width_under_quotas = 4;
  int64_t least_steps = 500'000;
  int64_t steps_per_link = 1500;
  size_t most_bytes = size_t{16} << 20;
};
inline constexpr RecombinationParameters kRecombination;

struct StartParameters {
  // The range of the noise on the costs of a new start.
  double least_noise = 0.2;
  double most_noise = 0.9;
  // This share of the links of a known tree counts for `discount` of its cost.
  double favoured_share = 0.9;
  double discount = 0.4;
  // The chances to open a new region first, and to drop the next larger branch instead.
  double new_region_chance = 0.7;
  double larger_branch_chance = 0.6;
  // A first price, as a share of MarginalCost().
  double first_price = 0.7;
  // The exact tree program may take this many steps and so many more a node, at so many cells a
  // step. Otherwise prices are searched for about so many passes.
  size_t exact_steps = 100'000;
  size_t exact_steps_per_node = 4;
  int cells_per_step = 64;
  int price_passes = 20;
  PriceRule price_rule = {.first = 0.5, .growth = 1.2, .most = 1};
};
inline constexpr StartParameters kStart;

struct MoveParameters {
  // The clock is read and the penalties are updated after each batch of at least so many moves,
  // and one more for so many groups.
  int least_batch = 16;
  int groups_per_move = 4;
  // A walk to a seed takes one of so many nearest links, doubled fewer than so many times. A piece
  // is rejoined from two nodes more than the move has edited, doubled likewise.
  int nearest_links = 4;
  int link_doublings = 4;
  int source_doublings = 5;
  // A best tree of n nodes is copied at most once in n * n steps divided by this.
  int snapshot_size = 256;
  // The share of the moves in the tree that are ruin moves, and the most noise on a move's costs.
  double ruin_share = 0.45;
  double most_noise = 0.2;
  // For each key node of the tree, so many members outside it are tried in a sweep.
  size_t members_per_site = 4;
  // More sites than this are visited in order of their ids, which keeps the moves in the cache.
  size_t many_sites = 4096;
  // An insertion may search this many steps, and so many more for each node that the graph has for
  // each member. One that fetches a member gets a multiple of that.
  double insertion_steps = 100;
  double insertion_steps_per_node = 10;
  int fetch_factor = 4;
  int most_cycles = 32;
  // A short group's price rises by this much in a sweep, and by at most `most_rise` in a batch.
  double rise_per_sweep = 4;
  double most_rise = 0.05;
  // The range of a price, in typical paths.
  double least_price = 1.0 / 64;
  double most_price = 1e9;
  // Quotas are soft for this share of a run, so that whole branches can move, and then hard.
  double soft_share = 0.77;
  // A ruin move cuts only one path, removes a member, or widens its cut, with these chances. It
  // leaves alone a hub whose many pieces would hardly ever all find another way.
  double one_path_chance = 0.35;
  double drop_member_chance = 0.3;
  double widening_chance = 0.3;
  int most_pieces = 16;
  // Where a typical member's group is at most this large, this share of the moves in the tree
  // are swap moves, with up to this much noise.
  size_t members_to_swap = 32;
  double swap_share = 0.3;
  double most_swap_noise = 0.6;
  // A swap gives up at most so many members, and mostly may not take its last one back. It may
  // spend this share more than that frees, which dropping spare members may make up for.
  size_t most_swapped = 4;
  double ban_chance = 0.7;
  double swap_slack = 0.5;
  // Completing a run's last tree may overrun the time by this many steps, and so many a node.
  int grace_steps = 16'000;
  int grace_steps_per_node = 60;
};
inline constexpr MoveParameters kMoves;

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_HEURISTICS_PARAMETERS_H_
