// An anytime lower bound on a problem's optimum, which in the end proves a tree optimal.
//
// Dual ascents come first. With the best known tree they cut the problem down to a kernel, on which
// the exact methods take turns (kernel_search.h). Where it suits, the flow relaxation runs beside
// them. Each bound also points to a few links, and a search of those alone often finds the best
// tree. All but those searches can pause and go on, and the best bound and tree are always at hand.
#ifndef FAIRPLAN_CORE_STEINER_EXACT_PROOF_SEARCH_H_
#define FAIRPLAN_CORE_STEINER_EXACT_PROOF_SEARCH_H_

#include <cmath>
#include <optional>

#include "fairplan/core/steiner/bounds/ascent_series.h"
#include "fairplan/core/steiner/bounds/kernel.h"
#include "fairplan/core/steiner/exact/flow_search.h"
#include "fairplan/core/steiner/exact/kernel_search.h"
#include "fairplan/core/steiner/exact/parameters.h"
#include "fairplan/core/steiner/exact/polisher.h"

namespace fairplan::exact {

struct ProofOptions {
  // Larger graphs get no kernel, and larger kernels only ascents.
  int most_links = kProof.most_links;
  size_t memory_limit = kProof.most_bytes;
  Polisher polisher = Polisher();
  // If not null, it is asked for the memory that the proof holds.
  const Control* claims_from = nullptr;
  int most_threads = 1;
  // When the whole solve must be done.
  Clock::time_point end = Clock::time_point::max();
};

class ProofSearch {
 public:
  // Does next to no work. `problem` outlives the search.
  explicit ProofSearch(const Problem& problem, ProofOptions options = {})
      : problem_(problem), options_(std::move(options)) {
    if (problem.group_count() == 0) best_.cost = 0;
  }

  // Works until `work` is spent or the search is exhausted(). Unless it is interrupted or short of
  // time, the result depends only on the calls so far. `known` is the cheapest tree that the caller
  // has.
  void Advance(std::span<const LinkId> known, WorkLimit work, int threads = 1);
  // How many threads it could keep busy at present.
  int ThreadsOfUse() const;
  // Whether the bound rests on flows, which repay more time better than the search for trees does.
  bool relies_on_flows() const { return flows_.has_value() && IsGapWide(); }
  // Until this is called it stops after the first linear program, and does not start on flows.
  void AllowBranching();

  // Never above the optimum, and rounded up where all costs are whole numbers.
  Cost bound() const { return problem_.graph().integral_costs() ? std::ceil(bound_) : bound_; }
  // The cheapest tree that it was given or has found.
  const Candidate& best() const { return best_; }
  bool proved() const { return ClosesGap(bound_, best_.cost, problem_.graph().integral_costs()); }
  // Whether further work would not raise the bound.
  bool exhausted() const;
  // Those of the best ascent. Empty before the first, and for a graph too large for a kernel.
  std::vector<Cost> Prices() const;

 private:
  bool KernelHasWork() const;
  bool AscentsHaveWork() const;
  bool HasWorkOutsideKernel() const { return flows_.has_value() || AscentsHaveWork(); }
  bool IsGapWide() const;
  double KernelShare() const;
  void StartOrDropFlows();
  void StepInAscents(WorkLimit& work);
  void StepInFlows(WorkLimit& work);
  void StepInKernel(int threads, WorkLimit& work);
  void Prepare(WorkLimit& work);
  void FollowBranching(bool first, WorkLimit& work);
  void RestartIfSmaller();
  bool MayPolish() const { return options_.polisher.due() && !proved(); }
  void Polish(std::span<const LinkId> links, int64_t steps, WorkLimit& work);
  void Offer(std::span<const LinkId> kernel_links);
  // `bound` holds for the kernel's trees that are cheaper than the best one.
  void RaiseBound(Cost bound);
  Cost KernelUpper() const { return best_.cost - kernel_->fixed_cost(); }
  bool Affords(size_t bytes) const;
  void DropKernel();

  const Problem& problem_;
  ProofOptions options_;
  bool may_branch_ = false;
  Random random_{1};
  Candidate best_;
  Cost bound_ = 0;
  bool has_linear_bound_ = false;

  std::optional<bounds::AscentSeries> ascents_;
  bool may_start_flows_ = false;
  std::optional<FlowSearch> flows_;
  std::optional<bounds::Kernel> kernel_;
  // When the kernel was begun.
  Cost first_cost_ = 0;
  Cost first_bound_ = 0;
  Cost cost_at_step_ = 0;  // Of the best tree, when branching last took a step.
  bool kernel_fits_ = true;
  std::optional<KernelSearch> search_;  // Once the kernel is complete.
  double kernel_credit_ = 0;            // The work that it is owed.
};

}  // namespace fairplan::exact

#endif  // FAIRPLAN_CORE_STEINER_EXACT_PROOF_SEARCH_H_
