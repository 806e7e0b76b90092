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
using Tag = hn::CappedTag<float, FlowTables::kLanes>;

// The level above which the flows add up to `amount`, by Newton's method from the last one.
HWY_INLINE float LevelFor(const float* flows, size_t width, float amount, float level) {
  constexpr int kMostTries = 12;
  constexpr float kTolerance = 1e-3F;
  const Tag tag;
  for (int tries = 0; tries < kMostTries; ++tries) {
    auto above = hn::Zero(tag);
    size_t count = 0;
    for (size_t i = 0; i < width; i += hn::Lanes(tag)) {
      const auto part = hn::Max(hn::LoadU(tag, flows + i) - hn::Set(tag, level), hn::Zero(tag));
      above += part;
      count += hn::CountTrue(tag, part > hn::Zero(tag));
    }
    const float surplus = hn::GetLane(hn::SumOfLanes(tag, above)) - amount;
    if (std::abs(surplus) <= kTolerance * amount || (level == 0 && surplus <= 0)) break;
    level = std::max(0.0F, level + surplus / static_cast<float>(std::max<size_t>(count, 1)));
  }
  return level;
}

void MoveAllFlows(FlowTables& tables, float overshoot) {
  const Tag tag;
  const size_t width = tables.width;
  const auto trickle = hn::Set(tag, FlowTables::kTrickle);
  std::vector<float> scratch(width);
  float* const wanted = scratch.data();
  float* flows = tables.flows.data();
  for (FlowTables::Arc& arc : tables.arcs) {
    const float* const at_tail = &tables.potentials[tables.at(arc.tail)];
    const float* const at_head = &tables.potentials[tables.at(arc.head)];
    float* const leaving = &tables.excesses[tables.at(arc.tail)];
    float* const arriving = &tables.excesses[tables.at(arc.head)];
    const auto step = hn::Set(tag, arc.step);
    for (size_t i = 0; i < width; i += hn::Lanes(tag)) {
      const auto rise = hn::LoadU(tag, at_head + i) - hn::LoadU(tag, at_tail + i);
      hn::StoreU(hn::Max(hn::MulAdd(step, rise, hn::LoadU(tag, flows + i)), hn::Zero(tag)), tag,
                 wanted + i);
    }
    arc.load = LevelFor(wanted, width, arc.step_cost, arc.load);
    const auto load = hn::Set(tag, arc.load);
    for (size_t i = 0; i < width; i += hn::Lanes(tag)) {
      const auto flow = hn::LoadU(tag, flows + i);
      const auto change = hn::Min(hn::LoadU(tag, wanted + i), load) - flow;
      const auto ahead = flow + change + change;
      hn::StoreU(hn::MulAdd(hn::Set(tag, overshoot), change, flow) + trickle, tag, flows + i);
      hn::StoreU(hn::LoadU(tag, arriving + i) + ahead, tag, arriving + i);
      hn::StoreU(hn::LoadU(tag, leaving + i) - ahead, tag, leaving + i);
    }
    flows += width;
  }
}

void MoveAllPotentials(FlowTables& tables, float overshoot) {
  const Tag tag;
  float* potentials = tables.potentials.data();
  float* excesses = tables.excesses.data();
  for (const float node_step : tables.node_steps) {
    const auto step = hn::Set(tag, -overshoot * node_step);
    for (size_t i = 0; i < tables.width; i += hn::Lanes(tag)) {
      hn::StoreU(hn::MulAdd(step, hn::LoadU(tag, excesses + i), hn::LoadU(tag, potentials + i)),
                 tag, potentials + i);
      hn::StoreU(hn::Zero(tag), tag, excesses + i);
    }
    potentials += tables.width;
    excesses += tables.width;
  }
}

}  // namespace fairplan::bounds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fairplan::bounds {

HWY_EXPORT(MoveAllFlows);
HWY_EXPORT(MoveAllPotentials);

void MoveFlows(FlowTables& tables, float overshoot) {
  HWY_DYNAMIC_DISPATCH(MoveAllFlows)(tables, overshoot);
}
void MovePotentials(FlowTables& tables, float overshoot) {
  HWY_DYNAMIC_DISPATCH(MoveAllPotentials)(tables, overshoot);
}

}  // namespace fairplan::bounds
#endif  // HWY_ONCE
