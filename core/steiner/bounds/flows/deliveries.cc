#include "fairplan/core/steiner/bounds/flows/deliveries.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {

template <typename Visit>
void Deliveries::ForEachUnit(int rank, int skipped, Visit visit) const {
  const int position = rank + skipped;
  visit(own_.members[position], own_.first + rank);
  if (own_.cell_commodities > 0) visit(own_.members[position], own_.cell_commodity(position));
}

// A later rank skips at least as many members as an earlier one.
template <typename Price>
double Deliveries::FindCheapest(Price price) {
  const int columns = own_.spare() + 1;
  prices_.assign(columns, 0);
  skips_.resize(own_.ranks * columns);
  for (const Window& window : windows_) {
    double least = kInfiniteCost;
    int best = 0;
    for (int skipped = 0; skipped < columns; ++skipped) {
      if (skipped >= window.least && skipped <= window.most) {
        double sum = prices_[skipped];
        ForEachUnit(window.rank, skipped,
                    [&](NodeId node, int commodity) { sum += price(node, commodity); });
        best = sum < least ? skipped : best;
        least = std::min(least, sum);
      }
      prices_[skipped] = least;
      skips_[window.rank * columns + skipped] = best;
    }
  }
  for (int rank = own_.ranks - 1, most = own_.spare(); rank >= 0; --rank)
    most = cheapest_[rank] = skips_[rank * columns + most];
  return prices_.back();
}

Deliveries::Deliveries(GroupId group, GroupCommodities commodities, NodeId root, FlowTables& tables)
    : group_(group), own_(std::move(commodities)), root_(root), cheapest_(own_.ranks) {
  parts_.push_back({cheapest_, 1});
  Deliver(cheapest_, 1, tables);
  for (int rank = 0; rank < own_.ranks; ++rank) tables.potentials.at(root, own_.first + rank) -= 1;
  Restrict({}, tables);
}

void Deliveries::Restrict(std::span<const Window> windows, FlowTables& tables) {
  windows_.clear();
  for (int rank = 0; rank < own_.ranks; ++rank) windows_.push_back({group_, rank, 0, own_.spare()});
  for (const Window& window : windows) {
    if (window.group != group_) continue;
    Window& own = windows_[window.rank];
    own.least = std::max(own.least, window.least);
    own.most = std::min(own.most, window.most);
  }
  FindCheapest([&](NodeId node, int commodity) { return tables.potentials.at(node, commodity); });
  for (size_t part = parts_.size(); part-- > 0;) {
    const auto excludes = [&](const Window& window) {
      const int skipped = parts_[part].choice[window.rank];
      return skipped < window.least || skipped > window.most;
    };
    if (std::ranges::any_of(windows_, excludes)) Shift(part, parts_[part].weight, tables);
  }
}

// A pairwise step of the Frank-Wolfe method, which goes as far as evens the two out.
void Deliveries::Move(FlowTables& tables) {
  if (own_.spare() == 0) return;
  const auto potential = [&](NodeId node, int commodity) {
    return tables.potentials.at(node, commodity);
  };
  const double least = FindCheapest(potential);
  double most = least;
  size_t dearest = 0;
  for (size_t part = 0; part < parts_.size(); ++part) {
    double sum = 0;
    for (int rank = 0; rank < own_.ranks; ++rank) {
      ForEachUnit(rank, parts_[part].choice[rank],
                  [&](NodeId node, int commodity) { sum += potential(node, commodity); });
    }
    dearest = sum > most ? part : dearest;
    most = std::max(most, sum);
  }
  // Each unit that moves lowers one potential and raises another.
  const int apart = 2 * UnitsApart(parts_[dearest].choice, cheapest_);
  if (most > least && apart > 0)
    Shift(dearest, std::min(parts_[dearest].weight, static_cast<float>(most - least) / apart),
          tables);
}

int Deliveries::UnitsApart(const Choice& a, const Choice& b) const {
  int units = 0;
  for (int rank = 0; rank < own_.ranks; ++rank) {
    if (a[rank] != b[rank]) ForEachUnit(rank, a[rank], [&](NodeId, int) { ++units; });
  }
  return units;
}

void Deliveries::Shift(size_t part, float weight, FlowTables& tables) {
  Deliver(parts_[part].choice, -weight, tables);
  Deliver(cheapest_, weight, tables);
  auto same = std::ranges::find(parts_, cheapest_, &Part::choice);
  if (same == parts_.end()) same = parts_.insert(same, {cheapest_});
  same->weight += weight;
  parts_[part].weight -= weight;
  if (parts_[part].weight <= 0) parts_.erase(parts_.begin() + static_cast<ptrdiff_t>(part));
}

void Deliveries::Deliver(const Choice& choice, float weight, FlowTables& tables) const {
  for (int rank = 0; rank < own_.ranks; ++rank) {
    ForEachUnit(rank, choice[rank], [&](NodeId node, int commodity) {
      tables.potentials.at(node, commodity) += weight;
    });
  }
}

double Deliveries::LeastDistance(const CostSplit& split) {
  return FindCheapest([&](NodeId node, int commodity) { return split.distance(node, commodity); });
}

// The best rank to fork on is dear to reach, and its weight falls into two halves.
Deliveries::Fork Deliveries::BestFork(const FlowTables& tables) const {
  Fork best;
  for (int rank = 0; rank < own_.ranks; ++rank) {
    const int commodity = own_.first + rank;
    std::vector<double> weights(own_.spare() + 1);
    double height = -tables.potentials.at(root_, commodity);
    for (const auto& [choice, weight] : parts_) {
      weights[choice[rank]] += weight;
      height += weight * tables.potentials.at(own_.members[rank + choice[rank]], commodity);
    }
    double before = 0;
    for (int skipped = 0; skipped < own_.spare(); ++skipped) {
      before += weights[skipped];
      const double promise = before * (1 - before) * height;
      if (std::min(before, 1 - before) < kFlows.least_fork_weight || promise <= best.promise)
        continue;
      best = {{Window{group_, rank, 0, skipped}, Window{group_, rank, skipped + 1, own_.spare()}},
              promise};
      if (before < 0.5) std::swap(best.windows[0], best.windows[1]);
    }
  }
  return best;
}

}  // namespace fairplan::bounds
