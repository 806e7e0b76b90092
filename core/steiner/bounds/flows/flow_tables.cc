#include "fairplan/core/steiner/bounds/flows/flow_tables.h"

#include <algorithm>
#include <cmath>

#include "fairplan/core/steiner/bounds/parameters.h"

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fairplan/core/steiner/bounds/flows/flow_tables.cc"
#include "hwy/foreach_target.h"
// The header above must come first.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace fairplan::bounds::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Table = CommodityTable<float>;
using Tag = hn::CappedTag<float, Table::kLanes>;

// One pipe's rows.
struct Rows {
  Rows(FlowTables& tables, int pipe)
      : width(tables.flows.width()),
        conductance(tables.pipes[pipe].conductance),
        flows(tables.flows.row(pipe)),
        at_a(tables.potentials.row(tables.pipes[pipe].a)),
        at_b(tables.potentials.row(tables.pipes[pipe].b)),
        lack_a(tables.lacks.row(tables.pipes[pipe].a)),
        lack_b(tables.lacks.row(tables.pipes[pipe].b)) {}

  // The flows after a step, if the pipe were free.
  HWY_INLINE auto Wanted(size_t block, size_t lane) const {
    const Tag tag;
    const auto rise =
        hn::Load(tag, &at_b[block].lanes[lane]) - hn::Load(tag, &at_a[block].lanes[lane]);
    return hn::MulAdd(hn::Set(tag, conductance), rise, hn::Load(tag, &flows[block].lanes[lane]));
  }

  size_t width;
  float conductance;
  Table::Block* flows;
  const Table::Block* at_a;
  const Table::Block* at_b;
  Table::Block* lack_a;
  Table::Block* lack_b;
};

// For each way: by how much the wanted flows exceed the load together, and how many do.
struct Excess {
  std::array<float, 2> sums;
  std::array<int, 2> counts;
};

HWY_INLINE Excess ExcessOver(const Rows& rows, std::array<float, 2> loads) {
  const Tag tag;
  const auto zero = hn::Zero(tag);
  auto forward = zero;
  auto backward = zero;
  std::array<int, 2> counts{};
  for (size_t block = 0; block < rows.width; ++block) {
    for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
      const auto wanted = rows.Wanted(block, lane);
      const auto above = wanted - hn::Set(tag, loads[0]);
      const auto below = hn::Set(tag, -loads[1]) - wanted;
      forward += hn::Max(above, zero);
      backward += hn::Max(below, zero);
      counts[0] += static_cast<int>(hn::CountTrue(tag, above > zero));
      counts[1] += static_cast<int>(hn::CountTrue(tag, below > zero));
    }
  }
  return {{hn::GetLane(hn::SumOfLanes(tag, forward)), hn::GetLane(hn::SumOfLanes(tag, backward))},
          counts};
}

// The right load is the one at which the excess is the conductance times the cost. This takes a
// step of Newton's method towards it, and says whether that was small enough to be the last.
HWY_INLINE bool MoveLoads(Pipe& pipe, const Excess& excess) {
  constexpr float kTolerance = 0.005F;
  float error = 0;
  for (const int way : {0, 1}) {
    const auto count = static_cast<float>(std::max(excess.counts[way], 1));
    const float surplus = excess.sums[way] - pipe.conductance * pipe.costs[way];
    const float load = std::max(pipe.loads[way] + surplus / count, 0.0F);
    error += std::abs(load - pipe.loads[way]) * count;
    pipe.loads[way] = load;
  }
  return error <= kTolerance * pipe.conductance * std::min(pipe.costs[0], pipe.costs[1]);
}

HWY_INLINE void MoveUpToLoads(const Rows& rows, std::array<float, 2> loads, float stride) {
  const Tag tag;
  const auto most = hn::Set(tag, loads[0] + kTrifle);
  const auto least = hn::Set(tag, -loads[1] - kTrifle);
  for (size_t block = 0; block < rows.width; ++block) {
    for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
      float* const flow = &rows.flows[block].lanes[lane];
      float* const lack_a = &rows.lack_a[block].lanes[lane];
      float* const lack_b = &rows.lack_b[block].lanes[lane];
      const auto before = hn::Load(tag, flow);
      const auto moved = hn::Max(hn::Min(rows.Wanted(block, lane), most), least);
      const auto change = moved - before;
      hn::Store(hn::MulAdd(change, hn::Set(tag, stride), before), tag, flow);
      hn::Store(hn::Load(tag, lack_a) + (moved + change), tag, lack_a);
      hn::Store(hn::Load(tag, lack_b) - (moved + change), tag, lack_b);
    }
  }
}

void MoveSomeFlows(FlowTables& tables, std::span<const int> pipes) {
  constexpr size_t kAhead = 3;
  constexpr int kMostSteps = 8;
  for (size_t i = 0; i < pipes.size(); ++i) {
    const Rows coming(tables, pipes[std::min(i + kAhead, pipes.size() - 1)]);
    for (size_t block = 0; block < coming.width; ++block) {
      __builtin_prefetch(coming.flows + block);
      __builtin_prefetch(coming.at_b + block);
      __builtin_prefetch(coming.lack_b + block);
    }
    Pipe& pipe = tables.pipes[pipes[i]];
    const Rows rows(tables, pipes[i]);
    const bool was_loaded = pipe.load() > 0;
    Excess excess{};
    for (int step = 0; step < kMostSteps; ++step) {
      excess = ExcessOver(rows, pipe.loads);
      if (MoveLoads(pipe, excess)) break;
    }
    // The caps keep these two finite, and so fit to sort by, even if the flows should swing up.
    const float load = std::min(1.0F, pipe.load() + kTrifle);
    pipe.mean_load += kFlows.load_smoothing * (load - pipe.mean_load);
    if (pipe.load() > 0) {
      pipe.tightness = 1;
      MoveUpToLoads(rows, pipe.loads, kFlows.stride);
    } else if (was_loaded) {
      MoveUpToLoads(rows, pipe.loads, 1);  // This empties it, so that it can be left alone.
    } else {
      const auto share = [&](int way) { return excess.sums[way] / (pipe.costs[way] + 1); };
      pipe.tightness = std::min(1.0F, std::max(share(0), share(1)) / pipe.conductance);
    }
  }
}

void AddLacks(FlowTables& tables, float factor) {
  const Tag tag;
  Table::Block* const lacks = tables.lacks.row(0);
  Table::Block* const potentials = tables.potentials.row(0);
  const size_t blocks = tables.nodes * tables.lacks.width();
  for (size_t block = 0; block < blocks; ++block) {
    for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
      float* const lack = &lacks[block].lanes[lane];
      float* const potential = &potentials[block].lanes[lane];
      hn::Store(hn::MulAdd(hn::Load(tag, lack), hn::Set(tag, factor), hn::Load(tag, potential)),
                tag, potential);
      hn::Store(hn::Set(tag, kTrifle), tag, lack);
    }
  }
}

}  // namespace fairplan::bounds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fairplan::bounds {

HWY_EXPORT(MoveSomeFlows);
HWY_EXPORT(AddLacks);

void MoveFlows(FlowTables& tables, std::span<const int> pipes) {
  HWY_DYNAMIC_DISPATCH(MoveSomeFlows)(tables, pipes);
}
void MovePotentials(FlowTables& tables, float factor) {
  HWY_DYNAMIC_DISPATCH(AddLacks)(tables, factor);
}

}  // namespace fairplan::bounds
#endif  // HWY_ONCE
