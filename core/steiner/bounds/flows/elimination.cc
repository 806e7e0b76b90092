#include "fairplan/core/steiner/bounds/flows/elimination.h"

#include <algorithm>

#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {
namespace {

// In `places_`.
constexpr int kNowhere = -1;
constexpr int kEliminated = -2;

}  // namespace

Elimination::Elimination(std::span<const Conductor> conductors, std::vector<double> leaks,
                         uint64_t seed)
    : leaks_(std::move(leaks)),
      random_(seed),
      neighbours_(leaks_.size()),
      places_(leaks_.size(), kNowhere),
      joins_left_(static_cast<int64_t>(kLaplacian.joins_per_conductor *
                                       static_cast<double>(conductors.size()))) {
  for (const auto& [a, b, conductance] : conductors) Join(a, b, conductance);
  for (NodeId node{0}; node < std::ssize(leaks_); ++node) Enqueue(node);
}

void Elimination::Join(NodeId a, NodeId b, double conductance) {
  --joins_left_;
  neighbours_[a].push_back({b, static_cast<float>(conductance)});
  neighbours_[b].push_back({a, static_cast<float>(conductance)});
}

// Nodes with few neighbours go first, since they leave the fewest new conductors. Equals go in the
// order of their ids, so that a table's rows are read from one end to the other.
void Elimination::Enqueue(NodeId node) {
  queue_.Push(uint64_t{neighbours_[node].size()} << 32 | static_cast<uint32_t>(node), node);
}

bool Elimination::Resume(WorkLimit& work) {
  while (!queue_.empty() && !work.spent()) {
    const auto [key, node] = queue_.Pop();
    work.Spend(WorkLimit::kStepsPerNode + 3 * std::ssize(neighbours_[node]));
    Tidy(node);
    neighbours_[node].size() > key >> 32 ? Enqueue(node) : Eliminate(node);
  }
  return queue_.empty();
}

void Elimination::Tidy(NodeId node) {
  std::vector<Neighbour>& around = neighbours_[node];
  int count = 0;
  for (const Neighbour next : around) {
    int& place = places_[next.node];
    if (place == kNowhere) {
      place = count++;
      around[place] = next;
    } else if (place != kEliminated) {
      around[place].conductance += next.conductance;
    }
  }
  around.resize(count);
  for (const Neighbour& next : around) places_[next.node] = kNowhere;
}

void Elimination::Eliminate(NodeId node) {
  std::vector<Neighbour> all = std::move(neighbours_[node]);
  places_[node] = kEliminated;
  std::ranges::sort(all, {}, [](Neighbour next) { return std::pair(next.conductance, next.node); });
  std::span<const Neighbour> around = HandOverWeakest(all);
  if (joins_left_ < 0 && around.size() > kLaplacian.few_neighbours)
    Ground(node, std::exchange(around, {}));
  sums_.clear();
  double sum = 0;
  for (const Neighbour& next : around) sums_.push_back(sum += next.conductance);
  const double total = sum + leaks_[node];
  // A node without any conductor stays on the ground.
  factors_.pivots.push_back({.node = node,
                             .to_later = static_cast<int>(around.size()),
                             .resistance = total > 0 ? static_cast<float>(1 / total) : 0});
  for (size_t i = 0; i < around.size(); ++i) {
    const double share = around[i].conductance / total;
    factors_.to_later.push_back({around[i].node, static_cast<float>(share)});
    leaks_[around[i].node] += share * leaks_[node];
    JoinToStronger(around, i, share);
  }
}

// To a weak neighbour the node and its strongest one are all but the same, and that saves a term.
std::span<const Elimination::Neighbour> Elimination::HandOverWeakest(
    std::span<const Neighbour> around) {
  double room = 0;
  for (const Neighbour& next : around) room += kLaplacian.weak_share * next.conductance;
  for (; around.size() > 1 && around.front().conductance < room; around = around.subspan(1)) {
    room -= around.front().conductance;
    Join(around.front().node, around.back().node, around.front().conductance);
  }
  return around;
}

// In a random network the conductors multiply as nodes go, until each node is near all others and
// its potential depends little on any one of them. Its conductors then become leaks at both ends.
void Elimination::Ground(NodeId node, std::span<const Neighbour> around) {
  for (const Neighbour& next : around) {
    for (const NodeId end : {node, next.node}) leaks_[end] += next.conductance;
  }
}

// Each of the stronger neighbours is due `share` of its conductance. Of many, a few get it all.
void Elimination::JoinToStronger(std::span<const Neighbour> around, size_t index, double share) {
  const std::span<const Neighbour> stronger = around.subspan(index + 1);
  if (stronger.size() <= kLaplacian.samples) {
    for (const Neighbour& next : stronger)
      Join(around[index].node, next.node, share * next.conductance);
    return;
  }
  const std::span<const double> sums = std::span(sums_).subspan(index + 1, stronger.size() - 1);
  const double part = (sums_.back() - sums_[index]) / kLaplacian.samples;
  double point = sums_[index] + part * random_.Fraction();
  for (size_t sample = 0; sample < kLaplacian.samples; ++sample, point += part) {
    const Neighbour& drawn = stronger[std::ranges::lower_bound(sums, point) - sums.begin()];
    Join(around[index].node, drawn.node, share * part);
  }
}

// Files each term under its later node too.
Factors Elimination::Finish() && {
  std::vector<int> next(leaks_.size());  // By node: first its count, and then its next place.
  for (const Factors::Term& term : factors_.to_later) ++next[term.node];
  int place = 0;
  for (Factors::Pivot& pivot : factors_.pivots) {
    pivot.from_earlier = std::exchange(next[pivot.node], place);
    place += pivot.from_earlier;
  }
  factors_.from_earlier.resize(place);
  auto term = factors_.to_later.begin();
  for (const Factors::Pivot& pivot : factors_.pivots) {
    for (const auto end = term + pivot.to_later; term != end; ++term)
      factors_.from_earlier[next[term->node]++] = {pivot.node, term->share};
  }
  return std::move(factors_);
}

}  // namespace fairplan::bounds
