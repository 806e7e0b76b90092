#include "fairplan/core/steiner/bounds/flows/feasible_potentials.h"

#include <algorithm>

#include "fairplan/core/steiner/bounds/cut_model.h"

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fairplan/core/steiner/bounds/flows/feasible_potentials.cc"
#include "hwy/foreach_target.h"
// The header above must come first.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace fairplan::bounds::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Table = CommodityTable<int32_t>;
using Tag = hn::CappedTag<float, Table::kLanes>;
using WholeTag = hn::RebindToSigned<Tag>;

HWY_INLINE auto RiseBeyond(float cut, const Table::Block& tail, const Table::Block& head,
                           size_t lane) {
  const Tag tag;
  const auto rise =
      hn::Load(WholeTag(), &head.lanes[lane]) - hn::Load(WholeTag(), &tail.lanes[lane]);
  return hn::Max(hn::ConvertTo(tag, rise) - hn::Set(tag, cut), hn::Zero(tag));
}

// Returns whether the arc was overdrawn. All its rises are then cut by the same amount, which
// Newton's method finds. That costs much less of the bound than to shrink them in proportion.
bool LowerHead(Table& potentials, NodeId tail, NodeId head, float cost) {
  constexpr int kMostSteps = 8;
  // It aims a little low, or the sweeps would go on and on over trifles.
  const float aim = 0.99998F * cost;
  const Tag tag;
  const size_t width = potentials.width();
  const Table::Block* const at_tail = potentials.row(tail);
  Table::Block* const at_head = potentials.row(head);
  float cut = 0;
  float sum = 0;
  for (int step = 0;; ++step) {
    auto sums = hn::Zero(tag);
    size_t count = 0;
    for (size_t block = 0; block < width; ++block) {
      for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
        const auto rise = RiseBeyond(cut, at_tail[block], at_head[block], lane);
        sums += rise;
        count += hn::CountTrue(tag, rise > hn::Zero(tag));
      }
    }
    sum = hn::GetLane(hn::SumOfLanes(tag, sums));
    if (sum <= cost && step == 0) return false;
    if (sum <= cost || step == kMostSteps) break;
    cut += (sum - aim) / static_cast<float>(count);
  }
  const auto factor = hn::Set(tag, sum > aim ? aim / sum : 1);
  for (size_t block = 0; block < width; ++block) {
    for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
      const auto rise = factor * RiseBeyond(cut, at_tail[block], at_head[block], lane);
      const auto most =
          hn::Load(WholeTag(), &at_tail[block].lanes[lane]) + hn::ConvertTo(WholeTag(), rise);
      int32_t* const potential = &at_head[block].lanes[lane];
      hn::Store(hn::Min(hn::Load(WholeTag(), potential), most), WholeTag(), potential);
    }
  }
  return true;
}

}  // namespace fairplan::bounds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fairplan::bounds {

HWY_EXPORT(LowerHead);

FeasiblePotentials::FeasiblePotentials(const Graph& graph, const FlowTables& tables,
                                       std::span<const float> grounds, WorkLimit& work)
    : graph_(graph),
      costs_(2 * static_cast<size_t>(graph.link_count())),
      potentials_(tables.nodes, tables.commodities, 0),
      lowered_(tables.nodes, 1) {
  // Each sum and product of floats may be off by one part in 2^24.
  const auto margin = static_cast<float>(1 - (tables.commodities + 8) * 0x1p-23);
  for (const Pipe& pipe : tables.pipes) {
    costs_[ArcIndex(pipe.link, pipe.a, pipe.b)] = margin * pipe.costs[0];
    costs_[ArcIndex(pipe.link, pipe.b, pipe.a)] = margin * pipe.costs[1];
  }
  for (NodeId node{0}; node < tables.nodes; ++node) {
    for (int commodity = 0; commodity < tables.commodities; ++commodity) {
      const float height = tables.potentials.at(node, commodity) - grounds[commodity];
      // One that has ceased to be a number becomes 0 too.
      potentials_.at(node, commodity) =
          static_cast<int32_t>(std::min(std::max(0.0F, height), kUpperCost));
    }
  }
  work.Spend(std::ssize(costs_) + int64_t{tables.nodes} * tables.commodities / 8);
}

bool FeasiblePotentials::Resume(WorkLimit& work) {
  const int nodes = graph_.node_count();
  for (; quiet_ < 2 * nodes; ++quiet_, position_ = (position_ + 1) % (2 * nodes)) {
    const NodeId node(position_ < nodes ? position_ : 2 * nodes - 1 - position_);
    if (lowered_[node] == 0) continue;
    if (work.spent()) return false;
    quiet_ = lowered_[node] = 0;
    for (const Arc& arc : graph_.arcs(node)) {
      lowered_[arc.head] |=
          HWY_DYNAMIC_DISPATCH(LowerHead)(potentials_, node, arc.head, costs_[ArcOutOf(node, arc)]);
    }
    work.Spend(std::ssize(graph_.arcs(node)) * (2 + static_cast<int64_t>(potentials_.width())) * 2 /
               3);
  }
  return true;
}

}  // namespace fairplan::bounds
#endif  // HWY_ONCE
