// A lower bound by dual ascent on the directed cut model (Wong, 1984), with a prize for each member
// in place of the quotas. One ascent takes a few shortest-path passes in practice.
//
// A tree directed away from the root enters every set that holds one of its nodes but not the root.
// The ascent gives such sets values, and takes each value off the reduced cost of all arcs into the
// set. A value is charged to the prize of a member inside, or to nobody if the set is forced (see
// Demand::Forcing()). As no reduced cost goes below zero, every tree that meets the quotas costs
// at least
//
//   the values of forced sets + the charges of its members + the reduced costs of its arcs.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_DUAL_ASCENT_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_DUAL_ASCENT_H_

#include <cstdint>
#include <span>
#include <vector>

#include "fairplan/core/base/min_heap.h"
#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/bounds/cut_model.h"
#include "fairplan/core/steiner/bounds/quota_cover.h"
#include "fairplan/core/steiner/problem/problem.h"
#include "fairplan/core/steiner/problem/quota_tracker.h"

namespace fairplan::bounds {

// What steers an ascent. Any values give a valid result.
struct AscentSettings {
  // By group, for its typical amount. A member's prize is the sum over its groups.
  std::vector<Cost> prices;
  // The set with the fewest arcs into it grows first, until it has this many times as many as the
  // next. Values near 1 give better bounds and take longer.
  double patience = 2;
  // If not 0, seeds some noise in that order.
  uint64_t seed = 0;
  // By node: its parent in a good tree. Sets that this tree enters several times grow last, since
  // an optimal dual solution gives them no value. May be empty.
  std::span<const NodeId> guide;
};

class DualAscent {
 public:
  explicit DualAscent(const Problem& problem);

  // Begins anew, once any earlier ascent is complete. If `cuts` is not null, it receives the first
  // few megabytes of sets with a value.
  void Start(const AscentSettings& settings, UnitScale scale, WorkLimit& work,
             std::vector<Cut>* cuts = nullptr);
  // For a Steiner tree problem with one group, where each member's sets are nested: from now on,
  // `entered[node * members + i]` is lowered to the value that the sets of member i had together
  // when the node joined them. Returns those values for all of each member's sets, as they grow.
  const std::vector<Units>& RecordEntries(std::span<Units> entered) {
    entered_ = entered;
    values_.assign(components_.size(), 0);
    return values_;
  }
  // Whether the ascent is complete. Bound() holds after every call.
  bool Resume(WorkLimit& work);

  // The least that the first two terms above add up to for any tree.
  Units Bound(WorkLimit& work) const;
  const QuotaCover& cover() const { return cover_; }
  // By ArcIndex(), once the ascent is complete.
  std::span<const Units> reduced_costs() const { return reduced_costs_; }

 private:
  // A component starts from a member, or from a whole group of which one member is needed. Its set
  // is all that reaches it over arcs of reduced cost 0. If that includes another component, it
  // waits in that one's cluster, because the smaller set uses up less of the costs.
  enum class Stage : uint8_t { kActive, kWaiting, kRooted, kRetired };
  struct Component {
    std::span<const NodeId> sources;
    Units prize = 0;
    bool needed = false;  // Its set is forced from the start.
    Stage stage = Stage::kRetired;
    int leader = 0;  // Leads to the head of its cluster.
    int next = 0;    // The cluster is a ring.
    int cluster_size = 1;
    float bias = 1;
  };

  // Stamps that are older than the current growth mean "not seen".
  struct Mark {
    Units time = 0;  // When the node joins the set.
    uint32_t stamp = 0;
    int component = -1;
  };

  // One spell of growth of one component's set. It grows as a shortest-path search over the reduced
  // costs does, and those are updated once, at the end.
  struct Growth {
    int component = 0;
    double rank_limit = 0;
    Units now = 0;
    size_t scanned = 0;
    int64_t volume = 0;
    int entering = 0;
    int guide_entering = 0;

    bool over = true;
  };

  void LoadCosts(WorkLimit& work);
  void BeginGrowth(int component);
  void Grow(WorkLimit& work);
  void Join(NodeId node);
  void Meet(int other);
  void Scan(NodeId node);
  double Rank() const;
  void Raise(WorkLimit& work);
  void FindPayer();
  void Disband();
  void Settle();
  int LeaderOf(int component);

  bool Inside(NodeId node) const { return marks_[node].stamp > stamp_; }

  const Problem& problem_;
  const Graph& graph_;
  QuotaCover cover_;
  AscentSettings settings_;
  UnitScale scale_;
  std::vector<Cut>* cuts_ = nullptr;
  size_t recorded_nodes_ = 0;
  std::span<Units> entered_;
  std::vector<Units> values_;

  Units forced_ = 0;
  std::vector<Units> charges_;  // By position in Problem::members(), as the first components are.
  std::vector<Units> reduced_costs_;

  std::vector<Component> components_;
  MinHeap<double, int> queue_;
  int64_t regrowth_reserve_ = 0;

  Growth growth_;
  uint32_t stamp_ = 0;  // Marks a neighbour of the set; + 1 a node in it; + 2 one that is scanned.
  std::vector<Mark> marks_;
  std::vector<NodeId> set_;
  // Not a Dijkstra: a node joins in two stages, and its time lies beside the stamp that says which.
  MinHeap<Units, NodeId> frontier_;
  std::vector<int> payers_;
  QuotaTracker forcing_;  // Counts the set towards Demand::Forcing().
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_DUAL_ASCENT_H_
