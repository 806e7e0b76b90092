// The tree of a standing plan. After a change it is repaired and improved where the change was, and
// the RepairPolicy says when to switch links and when to search in full.
#ifndef FAIRPLAN_CORE_STEINER_REPAIR_STANDING_TREE_H_
#define FAIRPLAN_CORE_STEINER_REPAIR_STANDING_TREE_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "fairplan/core/steiner/problem/solver.h"
#include "fairplan/core/steiner/repair/full_search.h"
#include "fairplan/core/steiner/repair/repairer.h"

namespace fairplan::heuristics {

// The memory of a repair that is as large as the graph. Many trees can take turns with one.
struct RepairScratch {
  // Claims that memory, which takes about a pass, unless it has done so before.
  Repairer& Prepare(const Problem& problem) {
    return repairer.has_value() ? *repairer : repairer.emplace(problem);
  }

  std::optional<Repairer> repairer;
  Dijkstra<> detours;
};

// Ids mean the same from one problem to the next, as for an IncrementalSolver. It stays usable
// after an error.
class StandingTree {
 public:
  // A full search is that of `auto`, from the tree in force, unless another `strategy` is given. If
  // that `is_exact`, any saving is a real gain.
  explicit StandingTree(const SolveOptions& options, SolveFunction* strategy = nullptr,
                        bool is_exact = false)
      : options_(options), strategy_(strategy), is_exact_(is_exact) {}

  // Names the links in use. They need not be usable or connected.
  void Adopt(std::span<const LinkId> links) { links_.assign(links.begin(), links.end()); }
  // The same for a tree that meets the quotas of `problem`. It counts as a full search's if its
  // bound is close.
  void Resume(const Problem& problem, std::span<const LinkId> links, Cost lower_bound);

  // As their namesakes in Replanner.
  absl::StatusOr<Solution> Repair(const Problem& problem, RepairScratch& scratch, Control& control);
  absl::StatusOr<Solution> Improve(const Problem& problem, RepairScratch& scratch,
                                   Control& control);
  absl::StatusOr<Solution> Update(const Problem& problem, RepairScratch& scratch, Control& control);
  bool wants_improvement() const { return search_is_due_ || has_drifted_; }

  // Without the pages that it shares with `latest`.
  size_t memory_bytes(const Graph& latest) const;

 private:
  // Keeps the tree in force, which must meet the quotas, unless `may_keep` is false.
  absl::StatusOr<Solution> Search(const Problem& problem, bool may_keep, RepairScratch& scratch,
                                  Control& control);
  // `relief` is that of the drift since the last full search.
  absl::StatusOr<Candidate> RepairLocally(const Problem& problem, Cost relief, Repairer& repairer,
                                          Control& control);
  // Whether it has searched the whole network for a better `tree`.
  bool Reconsider(const Problem& problem, Candidate& tree, const Control& control);
  Problem WithRelaxedQuotas(const Problem& problem) const;

  const SolveOptions options_;
  SolveFunction* const strategy_;
  const bool is_exact_;
  std::vector<LinkId> links_;  // Those in use.
  std::optional<Problem> last_;
  // Since the last search of any kind: where there were changes, and what the tree cost then.
  std::vector<NodeId> unsearched_;
  Cost cost_after_search_ = 0;
  std::optional<FullSearch> full_search_;
  std::vector<Spare> spares_;  // Of its tree.
  bool search_is_due_ = false;
  // That is worth a search in the background, but not one that the caller of Update() waits for.
  bool has_drifted_ = false;
  // A resumed tree with a weak bound is searched anew once a change reaches it.
  bool is_doubted_ = false;
  uint64_t repairs_ = 0;
};

}  // namespace fairplan::heuristics

#endif  // FAIRPLAN_CORE_STEINER_REPAIR_STANDING_TREE_H_
