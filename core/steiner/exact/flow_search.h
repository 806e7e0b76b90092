// Branch and bound on the flow relaxation. A branch confines the served member of some rank to one
// part of its group. All branches share one relaxation, which goes on from wherever the last one
// left it, and the branch with the least bound is always next.
#ifndef FAIRPLAN_CORE_STEINER_EXACT_FLOW_SEARCH_H_
#define FAIRPLAN_CORE_STEINER_EXACT_FLOW_SEARCH_H_

#include <map>
#include <optional>
#include <vector>

#include "fairplan/core/steiner/bounds/flows/flow_relaxation.h"
#include "fairplan/core/steiner/exact/parameters.h"

namespace fairplan::exact {

class FlowSearch {
 public:
  // As many commodities as there is time for. None if they cannot be expected to beat dual ascent
  // before `end`.
  static std::vector<bounds::GroupCommodities> CommoditiesFor(const Problem& problem,
                                                              Clock::time_point end);

  // Does next to no work. `problem` has groups, and outlives the search.
  FlowSearch(const Problem& problem, std::vector<bounds::GroupCommodities> groups);

  // Works among the trees cheaper than `upper`, until it has a new bound or the work is spent.
  void Step(Cost upper, WorkLimit& work);

  // No tree is cheaper than both this and the last `upper`.
  Cost bound() const;
  // Whether the first relaxation is still far from solved, so that the bound says little yet.
  bool is_young() const { return is_young_; }
  // Whether further work would not raise the bound.
  bool exhausted() const { return turns_ >= kFlowSearch.most_turns; }
  size_t bytes() const { return bytes_; }
  bool has_bound() const { return last_bound_at_ > 0; }
  // At most `count` of the links that the flows use most, once it has a bound.
  std::vector<LinkId> LoadedLinks(size_t count) const { return flows_->LoadedLinks(count); }

 private:
  using Windows = std::vector<bounds::Window>;

  bool IsBoundDue(const WorkLimit& work) const;
  void Conclude(Cost bound, Cost upper);
  void Fork();
  void TakeBranch();

  const Problem& problem_;
  std::vector<bounds::GroupCommodities> groups_;  // Until the relaxation takes them.
  size_t bytes_;
  std::optional<bounds::FlowRelaxation> flows_;
  std::multimap<Cost, Windows> open_;

  bool is_young_ = true;

  // The branch in hand. Its bound may still be its parent's.
  Windows windows_;
  Cost bound_ = 0;
  int turns_ = 0;

  // In iterations of the relaxation.
  int64_t last_bound_at_ = 0;
  int64_t next_bound_at_ = kFlowSearch.first_iterations;
  Seconds iteration_time_ = std::chrono::hours(1);  // The least so far.
};

}  // namespace fairplan::exact

#endif  // FAIRPLAN_CORE_STEINER_EXACT_FLOW_SEARCH_H_
