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
    StartOrDropFlows();
    if (exhausted()) return;
    if (!ascents_.has_value()) ascents_.emplace(problem_);

    const int64_t before = work.used();
    if ((ascents_->settled() || flows_.has_value()) && KernelHasWork() &&
        (kernel_credit_ > 0 || !HasWorkOutsideKernel())) {
      StepInKernel(threads, work);
      kernel_credit_ -= static_cast<double>(work.used() - before);
    } else {
      flows_.has_value() ? StepInFlows(work) : StepInAscents(work);
      kernel_credit_ += KernelShare() * static_cast<double>(work.used() - before);
    }
  }
}

void ProofSearch::AllowBranching() {
  may_branch_ = may_start_flows_ = true;
  StartOrDropFlows();
}

// Early ascents leave gaps that later ones close, so those count for less.
bool ProofSearch::IsGapWide() const {
  return ascents_.has_value() &&
         ascents_->maturity() * (best_.cost - bound_) > kProof.wide_gap * best_.cost;
}

// Flows start at most once, and give way to the kernel when memory is short.
void ProofSearch::StartOrDropFlows() {
  const auto needs_few = [&] {
    return problem_.TypicalMembersNeeded() <= kProof.few_members * problem_.group_count();
  };
  if (may_start_flows_ && ascents_.has_value() &&
      (IsGapWide() || (ascents_->settled() && needs_few()))) {
    may_start_flows_ = false;
    auto commodities = FlowSearch::CommoditiesFor(problem_, options_.end);
    if (!commodities.empty()) {
      flows_.emplace(problem_, std::move(commodities));
      kernel_credit_ = 0;
    }
  }
  if (flows_.has_value() &&
      !Affords(flows_->bytes() + (search_.has_value() ? search_->bytes() : 0)))
    flows_.reset();
}

double ProofSearch::KernelShare() const {
  if (!relies_on_flows()) return kProof.kernel_share;
  return flows_->is_young() ? 0 : kProof.kernel_share_beside_flows;
}

void ProofSearch::StepInAscents(WorkLimit& work) {
  const int64_t before = work.used();
  ascents_->SetBest(best_);
  const bool complete = ascents_->Step(work);
  bound_ = std::max(bound_, ascents_->bound());
  options_.polisher.Earn(static_cast<double>(work.used() - before));
  if (!complete || !MayPolish()) return;

  const int64_t for_tree = kPolish.ascent_steps * std::ssize(best_.links);
  const int64_t for_graph =
      kPolish.ascent_steps_per_graph_link * int64_t{problem_.graph().link_count()};
  // This search cannot pause, and on a large graph it finds the best tree. So it may outlast a
  // slice.
  const bool has_end = options_.end != Clock::time_point::max();
  const Clock::duration overtime =
      has_end && work.until() < options_.end ? options_.end - work.until() : Clock::duration();
  work.Postpone(overtime);
  Polish(ascents_->LikelyLinksFor(best_, kPolish.ascent_size, work),
         std::max(for_tree, std::min(for_graph, kPolish.most_graph_steps)), work);
  work.Postpone(-overtime);
}

void ProofSearch::StepInFlows(WorkLimit& work) {
  const int64_t before = work.used();
  flows_->Step(best_.cost, work);
  options_.polisher.Earn(kPolish.flow_share * static_cast<double>(work.used() - before));
  const Cost bound = std::min(flows_->bound(), bounds::BelowRounding(best_.cost));
  const bool leads = bound >= bound_;
  bound_ = std::max(bound_, bound);
  if (MayPolish() && flows_->has_bound()) {
    const int64_t size = std::ssize(best_.links);
    const double breadth = random_.LogBetween(kPolish.least_flow_size, kPolish.most_flow_size);
    std::vector<LinkId> links =
        flows_->LoadedLinks(static_cast<size_t>(breadth * static_cast<double>(size)));
    // Thinly spread flows alone may not meet the quotas.
    links.insert(links.end(), best_.links.begin(), best_.links.end());
    Polish(links, kPolish.flow_steps * size, work);
  }
  if (flows_->exhausted() || (!leads && !flows_->is_young())) flows_.reset();
}

bool ProofSearch::exhausted() const {
  return proved() || (!KernelHasWork() && !HasWorkOutsideKernel());
}

bool ProofSearch::KernelHasWork() const {
  if (problem_.graph().link_count() > options_.most_links) return false;
  return search_.has_value() ? search_->HasWork(may_branch_) : kernel_fits_;
}

// Flows run on one thread, and would leave the kernel's others idle for most of the time.
int ProofSearch::ThreadsOfUse() const {
  if (!search_.has_value() || relies_on_flows()) return 1;
  return std::clamp(search_->ThreadsOfUse(), 1, options_.most_threads);
}

// Ascents cannot be expected to beat the linear program. Without prices to look for, those that
// reduce the kernel are as good as they are.
bool ProofSearch::AscentsHaveWork() const {
  if (!ascents_.has_value() || !ascents_->settled()) return true;
  if (has_linear_bound_ || (IsSteinerTreeProblem(problem_) && KernelHasWork())) return false;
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
  if (!Affords(search_->bytes())) return search_->Shed();
  const bool had_branched = search_->has_branched();
  const int64_t before = search_->branching_steps();
  const Candidate tree = search_->Step(KernelUpper(), may_branch_, threads, work);
  if (tree.cost < kInfiniteCost) Offer(tree.links);
  RaiseBound(search_->bound());
  const int64_t steps = search_->branching_steps() - before;
  options_.polisher.Earn(kPolish.program_share * static_cast<double>(steps));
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
  has_linear_bound_ = true;
  if (may_branch_ && MayPolish()) {
    const Problem& kernel = kernel_->problem();
    const std::vector<NodeId> nodes =
        bounds::FullestFirst(kernel, search_->relaxation().solution());
    Polish(kernel_->Expand(LinksAmong(kernel, nodes)), kPolish.program_steps * std::ssize(nodes),
           work);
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

void ProofSearch::Polish(std::span<const LinkId> links, int64_t steps, WorkLimit& work) {
  Candidate tree = options_.polisher.Search(problem_, links, steps, work);
  if (tree.cost < best_.cost) best_ = std::move(tree);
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

std::vector<Cost> ProofSearch::Prices() const {
  if (!ascents_.has_value() || problem_.graph().link_count() > kProof.most_links) return {};
  return ascents_->best_settings().prices;
}

}  // namespace fairplan::exact
