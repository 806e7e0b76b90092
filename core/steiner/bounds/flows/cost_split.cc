#include "fairplan/core/steiner/bounds/flows/cost_split.h"

#include <algorithm>

#include "fairplan/core/steiner/bounds/cut_model.h"

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fairplan/core/steiner/bounds/flows/cost_split.cc"
#include "hwy/foreach_target.h"
// The header above must come first.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace fairplan::bounds::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Table = CommodityTable<float>;
using Distances = CommodityTable<int32_t>;
using Tag = hn::CappedTag<float, Table::kLanes>;

// From 0 to a limit, even if the potentials have ceased to be numbers.
HWY_INLINE auto RiseBeyond(float cut, const Table::Block& tail, const Table::Block& head,
                           size_t lane) {
  const Tag tag;
  const auto rise =
      hn::Load(tag, &head.lanes[lane]) - hn::Load(tag, &tail.lanes[lane]) - hn::Set(tag, cut);
  return hn::Min(hn::IfThenElseZero(rise > hn::Zero(tag), rise), hn::Set(tag, 1e9F));
}

// Rises that exceed the cost are all cut by the same amount, which Newton's method finds. That
// costs less of the bound than to shrink them in proportion.
CostSplit::Shares SharesOf(const FlowTables& tables, NodeId tail, NodeId head, double cost) {
  constexpr int kMostSteps = 3;
  const Tag tag;
  const Table::Block* const at_tail = tables.potentials.row(tail);
  const Table::Block* const at_head = tables.potentials.row(head);
  float cut = 0;
  for (int step = 0;; ++step) {
    auto sums = hn::Zero(tag);
    size_t count = 0;
    for (size_t block = 0; block < tables.potentials.width(); ++block) {
      for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
        const auto rise = RiseBeyond(cut, at_tail[block], at_head[block], lane);
        sums += rise;
        count += hn::CountTrue(tag, rise > hn::Zero(tag));
      }
    }
    const double sum = hn::GetLane(hn::SumOfLanes(tag, sums));
    if (sum <= cost) return {cut, 1, static_cast<float>((cost - sum) / tables.commodities)};
    if (step == kMostSteps) return {cut, static_cast<float>(cost / sum), 0};
    cut += static_cast<float>((sum - cost) / static_cast<double>(count));
  }
}

// Returns whether a distance of the head has fallen.
bool RelaxArc(const Table& potentials, NodeId tail, NodeId head, CostSplit::Shares shares,
              Distances& distances) {
  const Tag tag;
  const hn::RebindToSigned<Tag> whole;
  const size_t width = potentials.width();
  const Table::Block* const at_tail = potentials.row(tail);
  const Table::Block* const at_head = potentials.row(head);
  const Distances::Block* const to_tail = distances.row(tail);
  Distances::Block* const to_head = distances.row(head);
  auto fall = hn::Zero(whole);
  for (size_t block = 0; block < width; ++block) {
    for (size_t lane = 0; lane < Table::kLanes; lane += hn::Lanes(tag)) {
      const auto share = hn::MulAdd(RiseBeyond(shares.cut, at_tail[block], at_head[block], lane),
                                    hn::Set(tag, shares.factor), hn::Set(tag, shares.extra));
      const auto known = hn::Load(whole, &to_head[block].lanes[lane]);
      const auto least = hn::Min(
          known, hn::Load(whole, &to_tail[block].lanes[lane]) + hn::ConvertTo(whole, share));
      hn::Store(least, whole, &to_head[block].lanes[lane]);
      fall = hn::Or(fall, known - least);
    }
  }
  return !hn::AllTrue(whole, fall == hn::Zero(whole));
}

}  // namespace fairplan::bounds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fairplan::bounds {

HWY_EXPORT(SharesOf);
HWY_EXPORT(RelaxArc);

CostSplit::CostSplit(const Graph& graph, NodeId root, const FlowTables& tables, WorkLimit& work)
    : graph_(graph),
      tables_(tables),
      shares_(2 * static_cast<size_t>(graph.link_count())),
      distances_(tables.nodes, tables.commodities, kFar),
      lowered_(tables.nodes, 1) {
  // Each sum and product of floats may be off by one part in 2^24.
  const double margin = 1 - (tables.commodities + 8) * 0x1p-23;
  for (const Pipe& pipe : tables.pipes) {
    for (const int way : {0, 1}) {
      const NodeId tail = way == 0 ? pipe.a : pipe.b;
      const NodeId head = way == 0 ? pipe.b : pipe.a;
      shares_[ArcIndex(pipe.link, tail, head)] =
          HWY_DYNAMIC_DISPATCH(SharesOf)(tables, tail, head, margin * pipe.costs[way]);
    }
  }
  for (int commodity = 0; commodity < tables.commodities; ++commodity) AddSource(root, commodity);
  work.Spend(2 * std::ssize(shares_) * static_cast<int64_t>(distances_.width()));
}

bool CostSplit::Resume(WorkLimit& work) {
  const int nodes = tables_.nodes;
  for (; quiet_ < 2 * nodes; ++quiet_, position_ = (position_ + 1) % (2 * nodes)) {
    const NodeId node(position_ < nodes ? position_ : 2 * nodes - 1 - position_);
    if (lowered_[node] == 0) continue;
    if (work.spent()) return false;
    quiet_ = lowered_[node] = 0;
    for (const Arc& arc : graph_.arcs(node)) {
      lowered_[arc.head] |= HWY_DYNAMIC_DISPATCH(RelaxArc)(
          tables_.potentials, node, arc.head, shares_[ArcOutOf(node, arc)], distances_);
    }
    work.Spend(std::ssize(graph_.arcs(node)) * (4 + static_cast<int64_t>(distances_.width())) / 4);
  }
  return true;
}

}  // namespace fairplan::bounds
#endif  // HWY_ONCE
