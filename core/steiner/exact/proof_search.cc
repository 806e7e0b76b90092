#include "fairplan/core/steiner/exact/proof_search.h"

#include <algorithm>

#include "fairplan/core/steiner/exact/rounding.h"
#include "fairplan/core/steiner/presolve/reductions.h"

namespace fairplan::exact {

void ProofSearch::Advance(std::span<const LinkId> known, WorkLimit work, int threads) {
  if (const Cost cost = problem_.CostOf(known); cost < best_.cost)
    best_ = {{known.begin(), known.end()}, cost};
  while (!proved() && !work.spent()) {
    // A much cheaper tree leaves a much smaller kernel, or needs a finer scale for its costs.
    const bool branched = search_.has_value() && search_->has_branched();
    const Cost floor = branched ? 0 : first_bound_;
    if (kernel_.has_value() && best_.cost - floor < (first_cost_ - floor) / 2) DropKernel();
    if (exhausted()) return;
    if (!ascents_.has_value()) ascents_.emplace(problem_);

    const int64_t before = work.used();
    if (ascents_->settled() && KernelHasWork() &&
        (kernel_credit_ >= 0 || !HasWorkOutsideKernel())) {
      StepInKernel(threads, work);
      kernel_credit_ -= static_cast<double>(work.used() - before);
    } else {
      StepOutsideKernel(work);
      const double share =
          flows_.has_value() ? kProof.kernel_share_beside_flows : kProof.kernel_share;
      kernel_credit_ += share * static_cast<double>(work.used() - before);
    }
  }
}

void ProofSearch::AllowBranching() {
  if (std::exchange(may_branch_, true) || !bounds::FlowRelaxation::Suits(problem_)) return;
  const Seconds needed =
      bounds::FlowRelaxation::StepsToPayOff(problem_) * WorkLimit::kTypicalStepTime;
  flows_have_work_ = needed < kProof.flows_time_share * Seconds(options_.end - Clock::now());
}

void ProofSearch::StepOutsideKernel(WorkLimit& work) {
  if (!flows_have_work_ || !ascents_->settled()) {
    ascents_->SetBest(best_);
    ascents_->Step(work);
    bound_ = std::max(bound_, ascents_->bound());
    return;
  }
  if (!flows_.has_value()) {
    if (!Affords(bounds::FlowRelaxation::BytesFor(problem_))) return DropFlows();
    flows_.emplace(problem_, best_.cost);
  }
  flows_->Step(best_.cost, work);
  if (flows_->bound() > bound_) {
    bound_ = flows_->bound();
    used_links_ = flows_->LoadedLinks();
  }
  if (flows_->exhausted()) DropFlows();
}

void ProofSearch::DropFlows() {
  flows_.reset();
  flows_have_work_ = false;
}

bool ProofSearch::exhausted() const {
  return proved() || (!KernelHasWork() && !HasWorkOutsideKernel());
}

bool ProofSearch::KernelHasWork() const {
  if (problem_.graph().link_count() > options_.most_links) return false;
  return search_.has_value() ? search_->HasWork(may_branch_) : kernel_fits_;
}

int ProofSearch::ThreadsOfUse() const {
  return search_.has_value() ? std::clamp(search_->ThreadsOfUse(), 1, options_.most_threads) : 1;
}

// Ascents cannot be expected to beat the linear program. Without prices to look for, those that
// reduce the kernel are as good as they are.
bool ProofSearch::AscentsHaveWork() const {
  if (!ascents_.has_value() || !ascents_->settled()) return true;
  if (!used_links_.empty() || (IsSteinerTreeProblem(problem_) && KernelHasWork())) return false;
  return !ascents_->exhausted();
}

bool ProofSearch::Affords(size_t bytes) const {
  return bytes <= options_.memory_limit &&
         (options_.claims_from == nullptr || options_.claims_from->ClaimTables(bytes).ok());
}

void ProofSearch::DropKernel() {
  search_.reset();
  kernel_.reset();
  kernel_fits_ = true;
}

void ProofSearch::StepInKernel(int threads, WorkLimit& work) {
  if (!search_.has_value()) return Prepare(work);
  // Flows prove little in the end, so they give way to the methods that can.
  if (flows_.has_value() && !Affords(search_->bytes() + bounds::FlowRelaxation::BytesFor(problem_)))
    DropFlows();
  if (!Affords(search_->bytes())) return search_->Shed();
  const bool had_branched = search_->has_branched();
  const int64_t before = search_->branching_steps();
  const Candidate tree = search_->Step(KernelUpper(), may_branch_, threads, work);
  if (tree.cost < kInfiniteCost) Offer(tree.links);
  RaiseBound(search_->bound());
  const int64_t steps = search_->branching_steps() - before;
  polish_credit_ += kProof.polish_share * static_cast<double>(steps);
  if (steps > 0 && !proved() && search_->has_branched()) FollowBranching(!had_branched, work);
}

void ProofSearch::Prepare(WorkLimit& work) {
  kernel_fits_ = Affords(bounds::Kernel::BytesFor(problem_.graph()));
  if (!kernel_fits_) return;
  if (!kernel_.has_value()) {
    kernel_.emplace(problem_, best_.cost, ascents_->best_settings());
    first_cost_ = best_.cost;
    first_bound_ = bound_;
  }
  const bool complete = kernel_->Resume(work);
  bound_ = std::max(bound_, std::min(kernel_->bound(), bounds::BelowRounding(best_.cost)));
  if (!complete) return;
  if (kernel_->empty() || kernel_->problem().group_count() == 0) {
    if (!kernel_->empty()) Offer({});
    return RaiseBound(kInfiniteCost);
  }
  search_.emplace(*kernel_, options_.memory_limit, options_.most_threads, options_.end);
}

// `first` says that the first linear program has just been solved.
void ProofSearch::FollowBranching(bool first, WorkLimit& work) {
  const bool tighter = std::exchange(cost_at_step_, best_.cost) != best_.cost;
  const std::vector<double>& arcs = search_->relaxation().solution().arcs;
  if (arcs.empty()) return;
  if (may_branch_ && options_.polish != nullptr && (first || polish_credit_ >= 0)) Polish(work);
  if (first) {
    std::vector<LinkId> used;
    for (LinkId link{0}; 2 * link < std::ssize(arcs); ++link) {
      if (arcs[2 * link] + arcs[2 * link + 1] > bounds::kNegligible) used.push_back(link);
    }
    used_links_ = kernel_->Expand(used);
  }
  if (first || tighter) RestartIfSmaller();
}

// The first linear program's reduced costs rule out more links as the best tree gets cheaper.
void ProofSearch::RestartIfSmaller() {
  const std::vector<bool> left = search_->relaxation().LinksLeft();
  if (static_cast<double>(std::count(left.begin(), left.end(), true)) >
      kProof.restart_share * static_cast<double>(left.size()))
    return;
  search_.reset();
  kernel_->Restrict(left);
}

// Searches among the nodes that the fractional tree uses.
void ProofSearch::Polish(WorkLimit& work) {
  const Problem& kernel = kernel_->problem();
  const std::vector<NodeId> nodes = bounds::FullestFirst(kernel, search_->relaxation().solution());
  std::vector<bool> kept(kernel.graph().link_count());
  for (const LinkId link : LinksAmong(kernel, nodes)) kept[link] = true;
  WorkLimit part = work.Part(kProof.polish_steps_per_node * std::ssize(nodes));
  if (const std::optional<Contraction> support = Contraction::Within(kernel, kept);
      support.has_value()) {
    const Candidate tree = options_.polish(support->problem(), part);
    if (tree.cost < kInfiniteCost) Offer(support->Expand(tree.links));
  }
  const int64_t steps = part.used() + 4 * int64_t{kernel.graph().link_count()};
  work.Spend(steps);
  polish_credit_ = -static_cast<double>(steps);
}

void ProofSearch::Offer(std::span<const LinkId> kernel_links) {
  if (kernel_->problem().CostOf(kernel_links) >= KernelUpper()) return;
  std::vector<LinkId> links = kernel_->Expand(kernel_links);
  const Cost cost = problem_.CostOf(links);
  if (cost < best_.cost) best_ = {std::move(links), cost};
}

void ProofSearch::RaiseBound(Cost bound) {
  const bool closes = ClosesGap(bound, KernelUpper(), kernel_->integral_costs());
  bound_ =
      std::max(bound_, bounds::BelowRounding(closes ? best_.cost : kernel_->fixed_cost() + bound));
}

std::vector<LinkId> ProofSearch::TightLinks() const {
  return !used_links_.empty() || !ascents_.has_value() ? used_links_ : ascents_->tight_links();
}

std::vector<Cost> ProofSearch::Prices() const {
  if (!ascents_.has_value() || problem_.graph().link_count() > kProof.most_links) return {};
  return ascents_->best_settings().prices;
}

}  // namespace fairplan::exact
