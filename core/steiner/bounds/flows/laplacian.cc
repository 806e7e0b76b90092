#include "fairplan/core/steiner/bounds/flows/laplacian.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "fairplan/core/steiner/bounds/parameters.h"

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fairplan/core/steiner/bounds/flows/laplacian.cc"
#include "hwy/foreach_target.h"
// The header above must come first.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace fairplan::bounds::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Table = CommodityTable<float>;
using Tag = hn::CappedTag<float, Table::kLanes>;
using Terms = std::span<const Factors::Term>;

// Multiplies so many vectors of a row by `factor`, and adds the same vectors of the terms' rows.
// The sums have names, because not every instruction set allows arrays of vectors.
template <int Count>
HWY_INLINE void AddTerms(float* table, size_t row_length, NodeId node, float factor, Terms terms) {
  const Tag tag;
  const size_t lanes = hn::Lanes(tag);
  const auto part = [&](NodeId row, int index) HWY_ATTR {
    return index < Count ? hn::Load(tag, table + row * row_length + index * lanes) : hn::Zero(tag);
  };
  auto first = part(node, 0) * hn::Set(tag, factor);
  auto second = part(node, 1) * hn::Set(tag, factor);
  auto third = part(node, 2) * hn::Set(tag, factor);
  auto fourth = part(node, 3) * hn::Set(tag, factor);
  for (const auto [row, share] : terms) {
    first = hn::MulAdd(part(row, 0), hn::Set(tag, share), first);
    second = hn::MulAdd(part(row, 1), hn::Set(tag, share), second);
    third = hn::MulAdd(part(row, 2), hn::Set(tag, share), third);
    fourth = hn::MulAdd(part(row, 3), hn::Set(tag, share), fourth);
  }
  float* const sums = table + node * row_length;
  hn::Store(first, tag, sums);
  if (Count > 1) hn::Store(second, tag, sums + lanes);
  if (Count > 2) hn::Store(third, tag, sums + 2 * lanes);
  if (Count > 3) hn::Store(fourth, tag, sums + 3 * lanes);
}

HWY_INLINE void AddRows(Table& table, NodeId node, float factor, Terms terms) {
  const size_t lanes = hn::Lanes(Tag());
  const size_t length = table.width() * Table::kLanes;
  float* start = table.row(0)->lanes.data();
  size_t left = length / lanes;
  for (; left > 3; left -= 4, start += 4 * lanes) AddTerms<4>(start, length, node, factor, terms);
  if (left == 3) AddTerms<3>(start, length, node, factor, terms);
  if (left == 2) AddTerms<2>(start, length, node, factor, terms);
  if (left == 1) AddTerms<1>(start, length, node, factor, terms);
}

void Substitute(const Factors& factors, Table& currents) {
  Terms terms = factors.from_earlier;
  for (const Factors::Pivot& pivot : factors.pivots) {
    if (pivot.from_earlier > 0) AddRows(currents, pivot.node, 1, terms.first(pivot.from_earlier));
    terms = terms.subspan(pivot.from_earlier);
  }
  terms = factors.to_later;
  for (size_t i = factors.pivots.size(); i-- > 0;) {
    const Factors::Pivot& pivot = factors.pivots[i];
    AddRows(currents, pivot.node, pivot.resistance, terms.last(pivot.to_later));
    terms = terms.first(terms.size() - pivot.to_later);
  }
}

}  // namespace fairplan::bounds::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fairplan::bounds {

HWY_EXPORT(Substitute);

Laplacian::Laplacian(int nodes, std::vector<Conductor> conductors, double leak, uint64_t seed)
    : conductors_(std::move(conductors)), leaks_(nodes), worst_(nodes) {
  for (const auto& [a, b, conductance] : conductors_) {
    for (const NodeId end : {a, b}) leaks_[end] += leak * conductance;
  }
  Random random(seed);
  for (double& potential : worst_) potential = random.Fraction() - 0.5;
  elimination_.emplace(conductors_, leaks_, random.Next());
}

bool Laplacian::Resume(WorkLimit& work) {
  if (elimination_.has_value()) {
    if (!elimination_->Resume(work)) return false;
    factors_ = (*std::exchange(elimination_, std::nullopt)).Finish();
  }
  while (passes_ < kLaplacian.passes && !work.spent()) {
    const auto overshoot = static_cast<float>(std::max(AmplifyError(), 1.0));
    work.Spend(std::ssize(conductors_) / 2 + std::ssize(factors_.to_later) / 2);
    if (++passes_ < kLaplacian.passes) continue;
    for (Factors::Pivot& pivot : factors_.pivots) pivot.resistance /= overshoot;
  }
  return passes_ == kLaplacian.passes;
}

// A pass of the power method, from potentials to their true currents and back. It scales them to a
// norm of 1 first, and so the norm that it returns is what the pass before it multiplied them by.
double Laplacian::AmplifyError() {
  std::vector<double> currents(worst_.size());
  for (size_t node = 0; node < worst_.size(); ++node) currents[node] = leaks_[node] * worst_[node];
  for (const auto& [a, b, conductance] : conductors_) {
    const double current = conductance * (worst_[a] - worst_[b]);
    currents[a] += current;
    currents[b] -= current;
  }
  const double norm =
      std::sqrt(std::inner_product(currents.begin(), currents.end(), worst_.begin(), 0.0));
  if (!(norm > 0)) return 0;
  CommodityTable<float> table(worst_.size(), 1, 0);
  for (size_t node = 0; node < worst_.size(); ++node)
    table.at(node, 0) = static_cast<float>(currents[node] / norm);
  Solve(table);
  for (size_t node = 0; node < worst_.size(); ++node) worst_[node] = table.at(node, 0);
  return norm;
}

void Laplacian::Solve(CommodityTable<float>& currents) const {
  HWY_DYNAMIC_DISPATCH(Substitute)(factors_, currents);
}

}  // namespace fairplan::bounds
#endif  // HWY_ONCE
