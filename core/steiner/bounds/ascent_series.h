// Repeats dual ascent with other prices and orders, and keeps the best bound. A PriceSearch chooses
// the prices for the next ascent, and each takes a few shortest-path passes.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_ASCENT_SERIES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_ASCENT_SERIES_H_

#include <algorithm>
#include <optional>
#include <vector>

#include "fairplan/core/base/random.h"
#include "fairplan/core/steiner/bounds/dual_ascent.h"
#include "fairplan/core/steiner/bounds/parameters.h"
#include "fairplan/core/steiner/bounds/prices.h"
#include "fairplan/core/steiner/bounds/reduced_costs.h"

namespace fairplan::bounds {

class AscentSeries {
 public:
  explicit AscentSeries(const Problem& problem);

  // Names the cheapest known tree. Comes before the first Step().
  void SetBest(const Candidate& tree);
  // Works until the current ascent is complete or the work is spent, and says whether it is.
  bool Step(WorkLimit& work);

  Cost bound() const { return bound_; }
  // Rises from 0 to 1 with the ascents that bring the large gains.
  double maturity() const { return std::min(1.0 * completed_ / kAscent.ascents_to_settle, 1.0); }
  bool settled() const { return maturity() == 1; }
  // Whether even small gains have ceased.
  bool exhausted() const { return fruitless_ >= kAscent.ascents_to_give_up; }
  // Those of the best complete ascent.
  const AscentSettings& best_settings() const { return best_settings_; }
  // Those of the last ascent, from when it is complete until the next Step(). See likely_links.h.
  std::vector<LinkId> LikelyLinksFor(const Candidate& best, double breadth, WorkLimit& work) const;

 private:
  enum class Stage { kIdle, kAscending, kSearching };

  void Begin(WorkLimit& work);
  void Conclude(Cost bound);

  const Problem& problem_;
  Cost upper_ = kInfiniteCost;
  std::vector<LinkId> new_tree_;  // The best tree, until guide_ has been made from it.
  std::vector<NodeId> guide_;
  std::optional<PriceSearch> prices_;
  Random random_{1};

  Stage stage_ = Stage::kIdle;
  AscentSettings settings_;
  UnitScale scale_;
  DualAscent ascent_;
  Units ascent_bound_ = 0;
  ReducedCostBall search_;

  Cost bound_ = 0;
  int completed_ = 0;
  int fruitless_ = 0;  // Ascents since the last real gain.
  Cost best_complete_ = -1;
  AscentSettings best_settings_;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_ASCENT_SERIES_H_
