#include "fairplan/core/steiner/bounds/ascent_series.h"

#include <algorithm>
#include <utility>

#include "fairplan/core/steiner/bounds/likely_links.h"
#include "fairplan/core/steiner/tree_dp/rooted_tree.h"

namespace fairplan::bounds {

AscentSeries::AscentSeries(const Problem& problem)
    : problem_(problem), ascent_(problem), search_(problem) {}

void AscentSeries::SetBest(const Candidate& tree) {
  const Cost cost = tree.cost;
  if (cost >= upper_) return;
  // Prices that began from a far dearer tree would take long to come down.
  if (cost < upper_ / 2) prices_.emplace(problem_, cost);
  upper_ = cost;
  new_tree_ = tree.links;
}

bool AscentSeries::Step(WorkLimit& work) {
  if (stage_ == Stage::kIdle) {
    if (completed_ == 0) bound_ = CountingBound(problem_, upper_);
    Begin(work);
    stage_ = Stage::kAscending;
  }
  if (stage_ == Stage::kAscending) {
    const bool complete = ascent_.Resume(work);
    ascent_bound_ = ascent_.Bound(work);
    bound_ = std::max(bound_, scale_.ToCost(ascent_bound_));
    if (!complete) return false;
    search_.Start(ascent_.reduced_costs());
    stage_ = Stage::kSearching;
  }
  const bool complete = search_.Resume(work);
  const Cost bound = scale_.ToCost(ascent_bound_ + search_.radius());
  bound_ = std::max(bound_, bound);
  if (complete) Conclude(bound);
  return complete;
}

std::vector<LinkId> AscentSeries::LikelyLinksFor(const Candidate& best, double breadth,
                                                 WorkLimit& work) const {
  return LikelyLinks(problem_, ascent_.reduced_costs(), best.links.size(),
                     scale_.ToUnits(best.cost - bound_), breadth, work);
}

// The first ascent is quick and rough. Of the others, every second one follows the best tree.
void AscentSeries::Begin(WorkLimit& work) {
  settings_ = {.prices = prices_->prices()};
  if (completed_ > 0) {
    settings_.patience =
        std::lerp(kAscent.least_patience, kAscent.most_patience, random_.Fraction());
    settings_.seed = random_.Next();
  }
  if (completed_ % 2 == 1) {
    if (!new_tree_.empty()) {
      const LinkTree tree = RootForest(problem_, std::exchange(new_tree_, {}));
      guide_.assign(problem_.graph().node_count(),
                    NodeId());  // In place: best_settings_ points here.
      for (int position = 1; position < tree.shape.size(); ++position) {
        guide_[tree.nodes[position]] = tree.nodes[tree.shape.parent(position)];
      }
    }
    settings_.guide = guide_;
  }
  scale_ = UnitScale(upper_);
  ascent_.Start(settings_, scale_, work);
}

void AscentSeries::Conclude(Cost bound) {
  stage_ = Stage::kIdle;
  ++completed_;
  ++fruitless_;
  prices_->Update(bound, search_.paid_for());
  if (bound <= best_complete_) return;
  if (bound - best_complete_ > kAscent.real_gain * (upper_ - bound)) fruitless_ = 0;
  best_complete_ = bound;
  best_settings_ = settings_;
}

}  // namespace fairplan::bounds
