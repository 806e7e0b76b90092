#include "fairplan/core/steiner/bounds/flows/deliveries.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {

template <typename Visit>
void Deliveries::ForEachUnit(int rank, int skipped, Visit visit) {
  const int columns = own_.spare() + 1;
  visit(outlets_[rank * columns + skipped]);
  if (own_.cell_commodities > 0) visit(outlets_[own_.ranks * columns + rank + skipped]);
}

// A later rank skips at least as many members as an earlier one.
double Deliveries::FindCheapest() {
  const int columns = own_.spare() + 1;
  prices_.assign(columns, 0);
  skips_.resize(own_.ranks * columns);
  for (const Window& window : windows_) {
    double least = kInfiniteCost;
    int best = 0;
    for (int skipped = 0; skipped < columns; ++skipped) {
      if (skipped >= window.least && skipped <= window.most) {
        double sum = prices_[skipped];
        ForEachUnit(window.rank, skipped, [&](const Outlet& outlet) { sum += outlet.price; });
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

Deliveries::Deliveries(GroupId group, GroupCommodities commodities, NodeId root)
    : group_(group), own_(std::move(commodities)), root_(root), cheapest_(own_.ranks) {
  for (int rank = 0; rank < own_.ranks; ++rank) {
    for (int skipped = 0; skipped <= own_.spare(); ++skipped)
      outlets_.push_back({own_.members[rank + skipped], own_.first + rank});
  }
  for (int i = 0; own_.cell_commodities > 0 && i < std::ssize(own_.members); ++i)
    outlets_.push_back({own_.members[i], own_.cell_commodity(i)});
  const int choices = own_.spare() + 1;
  const int count = std::min(choices, kFlows.first_choices);
  for (int part = 0; part < count; ++part) {
    parts_.push_back({Choice(own_.ranks, part * choices / count), 1 / static_cast<float>(count)});
    Deliver(parts_.back().choice, parts_.back().weight);
  }
  Restrict({});
}

void Deliveries::Probe(CommodityTable<float>& currents) const {
  for (const Outlet& outlet : outlets_) currents.at(outlet.node, outlet.commodity) = 1;
}

void Deliveries::SetSteps(const CommodityTable<float>& responses) {
  for (Outlet& outlet : outlets_)
    outlet.stiffness = responses.at(outlet.node, outlet.commodity) / kFlows.delivery_step;
}

void Deliveries::Restrict(std::span<const Window> windows) {
  windows_.clear();
  for (int rank = 0; rank < own_.ranks; ++rank) windows_.push_back({group_, rank, 0, own_.spare()});
  for (const Window& window : windows) {
    if (window.group != group_) continue;
    Window& own = windows_[window.rank];
    own.least = std::max(own.least, window.least);
    own.most = std::min(own.most, window.most);
  }
  FindCheapest();
  for (size_t part = parts_.size(); part-- > 0;) {
    const auto excludes = [&](const Window& window) {
      const int skipped = parts_[part].choice[window.rank];
      return skipped < window.least || skipped > window.most;
    };
    if (std::ranges::any_of(windows_, excludes)) Shift(part, parts_[part].weight);
  }
}

void Deliveries::Move(FlowTables& tables) {
  for (Outlet& outlet : outlets_) {
    outlet.price = tables.potentials.at(outlet.node, outlet.commodity) +
                   outlet.stiffness * (outlet.amount - outlet.origin);
  }
  for (int step = 0; step < kFlows.delivery_moves && EvenOut();) ++step;
  for (Outlet& outlet : outlets_) {
    tables.lacks.at(outlet.node, outlet.commodity) += 2 * outlet.amount - outlet.origin;
    outlet.origin += kFlows.stride * (outlet.amount + kTrifle - outlet.origin);
  }
}

// A pairwise step of the Frank-Wolfe method, from the dearest part to the cheapest choice.
bool Deliveries::EvenOut() {
  const double least = FindCheapest();
  double most = least;
  size_t dearest = 0;
  for (size_t part = 0; part < parts_.size(); ++part) {
    double sum = 0;
    for (int rank = 0; rank < own_.ranks; ++rank) {
      ForEachUnit(rank, parts_[part].choice[rank],
                  [&](const Outlet& outlet) { sum += outlet.price; });
    }
    dearest = sum > most ? part : dearest;
    most = std::max(most, sum);
  }
  double stiffness = 0;
  for (int rank = 0; rank < own_.ranks; ++rank) {
    if (parts_[dearest].choice[rank] == cheapest_[rank]) continue;
    for (const int skipped : {parts_[dearest].choice[rank], cheapest_[rank]})
      ForEachUnit(rank, skipped, [&](const Outlet& outlet) { stiffness += outlet.stiffness; });
  }
  if (!(most > least && stiffness > 0)) return false;
  Shift(dearest, std::min(parts_[dearest].weight, static_cast<float>((most - least) / stiffness)));
  return true;
}

void Deliveries::Shift(size_t part, float weight) {
  Deliver(parts_[part].choice, -weight);
  Deliver(cheapest_, weight);
  auto same = std::ranges::find(parts_, cheapest_, &Part::choice);
  if (same == parts_.end()) same = parts_.insert(same, {cheapest_});
  same->weight += weight;
  parts_[part].weight -= weight;
  if (parts_[part].weight <= 0) parts_.erase(parts_.begin() + static_cast<ptrdiff_t>(part));
}

void Deliveries::Deliver(const Choice& choice, float weight) {
  for (int rank = 0; rank < own_.ranks; ++rank) {
    ForEachUnit(rank, choice[rank], [&](Outlet& outlet) {
      outlet.amount += weight;
      outlet.price += outlet.stiffness * weight;
    });
  }
}

double Deliveries::LeastPotential(const FeasiblePotentials& feasible) {
  for (Outlet& outlet : outlets_) outlet.price = feasible.at(outlet.node, outlet.commodity);
  return FindCheapest();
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
