#include "fairplan/core/steiner/exact/completion_bound.h"

#include <algorithm>
#include <bit>

#include "fairplan/core/steiner/bounds/dual_ascent.h"
#include "fairplan/core/steiner/bounds/parameters.h"
#include "fairplan/core/steiner/bounds/reduced_costs.h"
#include "fairplan/core/steiner/presolve/reductions.h"

namespace fairplan::exact {

CompletionBound::CompletionBound(const Problem& problem, int root, Cost upper, uint64_t seed,
                                 WorkLimit& work)
    : nodes_(problem.members().begin(), problem.members().end()), root_(root) {
  nodes_.push_back(problem.root());
  const Problem rooted = AsSteinerTreeProblem(problem, nodes_[root]);
  const size_t members = rooted.members().size();
  const auto node_count = static_cast<size_t>(rooted.graph().node_count());
  const bounds::UnitScale scale(upper);
  const double patience = std::lerp(bounds::kAscent.least_patience, bounds::kAscent.most_patience,
                                    Random(seed).Fraction());

  WorkLimit whole;  // An ascent on a kernel is short, and is of use only when complete.
  bounds::DualAscent ascent(rooted);
  std::vector<bounds::Units> entered(node_count * members, INT64_MAX);
  const std::vector<bounds::Units>& values = ascent.RecordEntries(entered);
  ascent.Start({.prices = {0}, .patience = patience, .seed = seed}, scale, whole);
  ascent.Resume(whole);
  for (const bounds::Units distance :
       bounds::ReducedDistances(rooted, ascent.reduced_costs(), whole))
    from_root_.push_back(scale.ToCost(distance));
  work.Spend(whole.used() + std::ssize(entered) / 2);

  entered_.resize(node_count * nodes_.size());
  arrivals_.resize(nodes_.size());
  for (size_t i = 0; i < members; ++i) {
    const auto bit = std::find(nodes_.begin(), nodes_.end(), rooted.members()[i]) - nodes_.begin();
    value_ += scale.ToCost(values[i]);
    for (size_t node = 0; node < node_count; ++node) {
      entered_[node * nodes_.size() + bit] =
          scale.ToCost(std::min(entered[node * members + i], values[i]));
    }
    for (int other = 0; other < std::ssize(nodes_); ++other) {
      if (other != bit)
        arrivals_[bit].push_back({this->entered(nodes_[other], static_cast<int>(bit)), other});
    }
    std::stable_sort(arrivals_[bit].begin(), arrivals_[bit].end(),
                     [](Entry a, Entry b) { return a.value < b.value; });
  }
}

void CompletionBound::Select(MemberSet set) {
  set_ = set;
  inner_.clear();
  untouched_.clear();
  selected_value_ = 0;
  for (MemberSet left = set; left != 0; left &= left - 1) {
    const int bit = std::countr_zero(left);
    const Entry* outsider = arrivals_[bit].data();
    while ((set >> outsider->bit & 1) != 0) ++outsider;
    inner_.push_back({outsider->value, bit});
    selected_value_ += outsider->value;
  }
}

Cost CompletionBound::Rest(NodeId node) const {
  Cost rest = Floor(node);
  for (const Entry& inner : inner_) rest -= std::min(inner.value, entered(node, inner.bit));
  return rest;
}

Cost CompletionBound::Excess(NodeId node, Cost cost) {
  const int bits = static_cast<int>(nodes_.size());
  if (untouched_.empty()) {
    untouched_.assign(bits, kInfiniteCost);
    for (MemberSet left = set_; left != 0; left &= left - 1) {
      const NodeId member = nodes_[std::countr_zero(left)];
      for (int bit = 0; bit < bits; ++bit)
        untouched_[bit] = std::min(untouched_[bit], entered(member, bit));
    }
  }
  for (int bit = 0; bit < bits; ++bit)
    cost -= std::max(Cost{0}, entered(node, bit) - untouched_[bit]);
  return cost;
}

}  // namespace fairplan::exact
