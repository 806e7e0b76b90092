#include "fairplan/core/steiner/bounds/flows/flow_tables.h"

#include <algorithm>
#include <cmath>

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
        flows(tables.flows.row(pipe)),
        at_a(tables.potentials.row(tables.pipes[pipe].a)),
        at_b(tables.potentials.row(tables.pipes[pipe].b)) {}

  // The flows at which both ends would have the same potentials.
  HWY_INLINE auto Wanted(size_t block, size_t lane) const {
    const Tag tag;
    const auto rise =
        hn::Load(tag, &at_b[block].lanes[lane]) - hn::Load(tag, &at_a[block].lanes[lane]);
    return hn::MulAdd(hn::Set(tag, 0.5F), rise, hn::Load(tag, &flows[block].lanes[lane]));
  }

  size_t width;
  Table::Block* flows;
  Table::Block* at_a;
  Table::Block* at_b;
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

// The right load is the one at which the excess is `scale` times the cost. This takes a step of
// Newton's method towards it, and says whether that was small enough to be the last.
HWY_INLINE bool MoveLoads(Pipe& pipe, const Excess& excess, float scale) {
  constexpr float kTolerance = 0.02F;
  float error = 0;
  for (const int way : {0, 1}) {
    const auto count = static_cast<float>(std::max(excess.counts[way], 1));
    const float load =
        std::max(pipe.loads[way] + (excess.sums[way] - scale * pipe.costs[way]) / count, 0.0F);
    error += std::abs(load - pipe.loads[way]) * count;
    pipe.loads[way] = load;
  }
  return error <= kTolerance * scale * std::min(pipe.costs[0], pipe.costs[1]);
}

HWY_INLINE void MoveUpToLoads(const Rows& rows, std::array<float, 2> loads) {
  const Tag tag;
  const auto most = hn::Set(tag, loads[0]);
  const auto least = hn::Set(tag, -loads[1]);
  for (size_t block = 0; block < rows.width; ++block) {
    for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
      float* const flow = &rows.flows[block].lanes[lane];
      float* const at_a = &rows.at_a[block].lanes[lane];
      float* const at_b = &rows.at_b[block].lanes[lane];
      const auto moved = hn::Max(hn::Min(rows.Wanted(block, lane), most), least);
      const auto change = moved - hn::Load(tag, flow);
      const auto raised = hn::Load(tag, at_a) + change;
      const auto lowered = hn::Load(tag, at_b) - change;
      hn::Store(moved, tag, flow);
      hn::Store(raised, tag, at_a);
      hn::Store(lowered, tag, at_b);
    }
  }
}

void MoveSomeFlows(FlowTables& tables, std::span<const int> pipes) {
  constexpr size_t kAhead = 3;
  constexpr int kMostSteps = 8;
  const float scale = 0.5F / tables.stiffness;
  for (size_t i = 0; i < pipes.size(); ++i) {
    const Rows coming(tables, pipes[std::min(i + kAhead, pipes.size() - 1)]);
    for (size_t block = 0; block < coming.width; ++block) {
      __builtin_prefetch(coming.flows + block);
      __builtin_prefetch(coming.at_a + block);
      __builtin_prefetch(coming.at_b + block);
    }
    Pipe& pipe = tables.pipes[pipes[i]];
    const Rows rows(tables, pipes[i]);
    for (int step = 0; step < kMostSteps; ++step) {
      if (MoveLoads(pipe, ExcessOver(rows, pipe.loads), scale)) break;
    }
    MoveUpToLoads(rows, pipe.loads);
  }
}

void MoveAllAnchors(FlowTables& tables, float softening) {
  const Tag tag;
  const auto ground = hn::Set(tag, FlowTables::kGround);
  const auto stretch = hn::Set(tag, 1 / softening);
  Table::Block* const potentials = tables.potentials.row(0);
  Table::Block* const anchors = tables.anchors.row(0);
  const size_t blocks = tables.nodes * tables.anchors.width();
  for (size_t block = 0; block < blocks; ++block) {
    for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
      const auto potential = hn::Load(tag, &potentials[block].lanes[lane]);
      const auto anchor = hn::Load(tag, &anchors[block].lanes[lane]);
      const auto is_source = anchor == hn::Set(tag, FlowTables::kSource);
      const auto moved = hn::MulAdd(potential - ground, stretch, ground);
      hn::Store(hn::IfThenElse(is_source, anchor, moved), tag, &anchors[block].lanes[lane]);
      hn::Store(hn::IfThenElse(is_source, ground, moved + (potential - anchor)), tag,
                &potentials[block].lanes[lane]);
    }
  }
  tables.stiffness *= softening;
}

}  // namespace fairplan::bounds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fairplan::bounds {

HWY_EXPORT(MoveSomeFlows);
HWY_EXPORT(MoveAllAnchors);

void MoveFlows(FlowTables& tables, std::span<const int> pipes) {
  HWY_DYNAMIC_DISPATCH(MoveSomeFlows)(tables, pipes);
}
void MoveAnchors(FlowTables& tables, float softening) {
  HWY_DYNAMIC_DISPATCH(MoveAllAnchors)(tables, softening);
}

}  // namespace fairplan::bounds
#endif  // HWY_ONCE
