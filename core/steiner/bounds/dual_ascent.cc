#include "fairplan/core/steiner/bounds/dual_ascent.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "fairplan/core/base/random.h"
#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {

DualAscent::DualAscent(const Problem& problem)
    : problem_(problem),
      graph_(problem.graph()),
      cover_(problem),
      marks_(graph_.node_count()),
      forcing_(problem.Forcing()) {
  const std::span<const NodeId> members = problem.members();
  for (size_t i = 0; i < members.size(); ++i) {
    marks_[members[i]].component = static_cast<int>(i);
    components_.push_back(
        {.sources = members.subspan(i, 1), .needed = problem.Requires(members[i])});
  }
  for (GroupId group{0}; group < problem.group_count(); ++group) {
    if (problem.needs_one(group) && !problem.needs_all(group)) {
      components_.push_back({.sources = problem.members(group), .needed = true});
    }
  }
}

void DualAscent::Start(const AscentSettings& settings, UnitScale scale, WorkLimit& work,
                       std::vector<Cut>* cuts) {
  settings_ = settings;
  scale_ = scale;
  cuts_ = cuts;
  recorded_nodes_ = 0;
  forced_ = 0;
  regrowth_reserve_ = kAscent.regrowth_reserve_per_link * graph_.link_count();
  charges_.assign(problem_.members().size(), 0);
  reduced_costs_.clear();
  reduced_costs_.reserve(2 * static_cast<size_t>(graph_.link_count()));
  assert(growth_.over);
  for (Mark& mark : marks_) mark.stamp = 0;
  stamp_ = 0;

  Random random(settings.seed);
  queue_.Clear();
  for (int i = 0; i < std::ssize(components_); ++i) {
    Component& component = components_[i];
    Cost prize = 0;
    if (!component.needed) {
      problem_.ForEachGroupOf(component.sources[0], [&](GroupId group, Amount amount) {
        prize += settings.prices[group] * static_cast<double>(amount) / problem_.typical(group);
      });
    }
    component.prize = scale.ToUnits(prize);
    component.stage = component.needed || component.prize > 0 ? Stage::kActive : Stage::kRetired;
    component.leader = component.next = i;
    component.cluster_size = 1;
    component.bias =
        settings.seed == 0 ? 1 : static_cast<float>(1 + kAscent.rank_noise * random.Fraction());
    if (component.stage != Stage::kActive) continue;
    size_t entering = 0;
    for (const NodeId node : component.sources) entering += graph_.arcs(node).size();
    queue_.Push(component.bias * static_cast<double>(entering), i);
  }
  work.Spend(graph_.node_count() / 8 + 2 * std::ssize(components_));
}

bool DualAscent::Resume(WorkLimit& work) {
  LoadCosts(work);
  while (!work.spent()) {
    if (growth_.over) {
      if (queue_.empty()) return true;
      BeginGrowth(queue_.Pop().value);
      work.Spend(8 + std::ssize(set_));
    }
    Grow(work);
    if (growth_.over) Settle();
  }
  return false;
}

// In blocks, since this alone takes long on a large graph.
void DualAscent::LoadCosts(WorkLimit& work) {
  constexpr int kBlock = 4096;
  for (LinkId link(reduced_costs_.size() / 2); link < graph_.link_count() && !work.spent();) {
    const int end = std::min(graph_.link_count(), link + kBlock);
    work.Spend((end - link) / 4);
    reduced_costs_.resize(2 * static_cast<size_t>(end));
    for (; link < end; ++link) {
      // A direction that does not exist costs as much as the best tree, which is as good.
      const Link& ends = graph_.link(link);
      reduced_costs_[2 * link] = scale_.ToUnits(CostOfArc(ends, 0));
      reduced_costs_[2 * link + 1] = scale_.ToUnits(CostOfArc(ends, 1));
    }
  }
}

Units DualAscent::Bound(WorkLimit& work) const {
  std::vector<double> prices;
  for (GroupId group{0}; group < problem_.group_count(); ++group) {
    prices.push_back(static_cast<double>(scale_.ToUnits(settings_.prices[group])) /
                     problem_.typical(group));
  }
  return forced_ + cover_.LeastCharge(charges_, std::move(prices), work);
}

void DualAscent::BeginGrowth(int component) {
  assert(components_[component].stage == Stage::kActive);
  const double limit = queue_.empty() ? kInfiniteCost : settings_.patience * queue_.top().key;
  growth_ = {.component = component, .rank_limit = limit, .over = false};
  stamp_ += 3;
  set_.clear();
  frontier_.Clear();
  payers_.clear();
  for (const NodeId node : components_[component].sources) Join(node);
}

void DualAscent::Grow(WorkLimit& work) {
  while (!growth_.over && !work.spent()) {
    if (growth_.scanned < set_.size()) {
      const NodeId node = set_[growth_.scanned++];
      Scan(node);
      work.Spend(std::ssize(graph_.arcs(node)) + std::ssize(problem_.groups_of(node)));
    } else if (Rank() <= growth_.rank_limit) {
      Raise(work);
    } else {
      queue_.Push(Rank(), growth_.component);
      growth_.over = true;
    }
  }
}

void DualAscent::Join(NodeId node) {
  Mark& mark = marks_[node];
  mark.time = growth_.now;
  mark.stamp = stamp_ + 1;
  set_.push_back(node);
  __builtin_prefetch(graph_.arcs(node).data());
  if (mark.component >= 0) {
    forcing_.Add(node);
    if (!growth_.over) Meet(mark.component);
  } else if (node == problem_.root() && !growth_.over) {
    components_[growth_.component].stage = Stage::kRooted;
    growth_.over = true;
  }
}

void DualAscent::Meet(int other) {
  const int leader = LeaderOf(other);
  if (leader == growth_.component) {
    if (components_[other].prize > 0) payers_.push_back(other);
    return;
  }
  Component& self = components_[growth_.component];
  Component& head = components_[leader];
  if (head.stage == Stage::kRetired) return;
  self.stage = Stage::kWaiting;
  self.leader = leader;
  std::swap(self.next, head.next);
  head.cluster_size += self.cluster_size;
  growth_.over = true;
}

void DualAscent::Scan(NodeId node) {
  const std::span<const Arc> arcs = graph_.arcs(node);
  const std::span<const NodeId> guide = settings_.guide;
  marks_[node].stamp = stamp_ + 2;
  growth_.volume += std::ssize(arcs);
  growth_.entering += static_cast<int>(arcs.size());
  if (!guide.empty() && guide[node].valid() && marks_[guide[node]].stamp != stamp_ + 2) {
    ++growth_.guide_entering;
  }
  // Copies, because the compiler would read the members again after every write to a mark.
  const uint32_t stamp = stamp_;
  const Units now = growth_.now;
  const std::span<Mark> marks = marks_;
  const std::span<const Units> reduced_costs = reduced_costs_;
  // In a large graph the loop below would wait for each of these in turn.
  for (const Arc& arc : arcs) {
    __builtin_prefetch(&marks[arc.head]);
    __builtin_prefetch(&reduced_costs[ArcInto(node, arc)]);
  }
  int inner = 0;
  for (const Arc& arc : arcs) {
    Mark& mark = marks[arc.head];
    if (mark.stamp > stamp) {
      if (mark.stamp == stamp + 1) continue;
      ++inner;
      if (!guide.empty() && guide[arc.head] == node) --growth_.guide_entering;
      continue;
    }
    const Units time = now + reduced_costs[ArcInto(node, arc)];
    if (time == now) {
      Join(arc.head);
      if (growth_.over) return;
    } else if (mark.stamp < stamp || time < mark.time) {
      mark.time = time;
      mark.stamp = stamp;
      frontier_.Push(time, arc.head);
    }
  }
  growth_.entering -= 2 * inner;
}

double DualAscent::Rank() const {
  const double detours = std::max(growth_.guide_entering - 1, 0);
  return components_[growth_.component].bias * std::max(growth_.entering, 1) *
         (1 + kAscent.detour_weight * detours);
}

// Gives the set a value, until an arc has no reduced cost left or a payer no prize.
void DualAscent::Raise(WorkLimit& work) {
  // The root is outside and connected, so the frontier is never empty.
  while (Inside(frontier_.top().value)) frontier_.Pop();
  Units step = frontier_.top().key - growth_.now;
  NodeId witness;
  if (forcing_.meets_any()) {
    forced_ += step;
  } else if (payers_.empty()) {
    FindPayer();
    return;
  } else {
    Component& payer = components_[payers_.back()];
    witness = payer.sources[0];
    step = std::min(step, payer.prize);
    charges_[payers_.back()] += step;
    payer.prize -= step;
    if (payer.prize == 0) payers_.pop_back();
  }
  if (cuts_ != nullptr && recorded_nodes_ < kAscent.most_recorded_nodes) {
    cuts_->push_back({set_, witness});
    recorded_nodes_ += set_.size();
  }
  growth_.now += step;
  while (!frontier_.empty() && frontier_.top().key <= growth_.now) {
    const NodeId node = frontier_.Pop().value;
    if (!Inside(node)) Join(node);
    work.Spend(2);
  }
}

// Nobody in the set can pay, so the components that wait for it take over.
void DualAscent::FindPayer() {
  Component& self = components_[growth_.component];
  const int64_t steps = self.cluster_size * growth_.volume;
  if (steps > kAscent.regrowth_steps && steps <= regrowth_reserve_) {
    regrowth_reserve_ -= steps;
  } else if (steps > kAscent.regrowth_steps) {
    while (self.next != growth_.component) {
      Component& waiting = components_[self.next];
      if (waiting.needed || waiting.prize > 0) {
        for (const NodeId node : waiting.sources) {
          if (!Inside(node)) Join(node);
        }
        return;
      }
      waiting.stage = Stage::kRetired;
      self.next = waiting.next;
      --self.cluster_size;
    }
  }
  Disband();
}

void DualAscent::Disband() {
  int index = growth_.component;
  do {
    Component& component = components_[index];
    component.leader = index;
    component.cluster_size = 1;
    component.stage = component.needed || component.prize > 0 ? Stage::kActive : Stage::kRetired;
    if (component.stage == Stage::kActive) queue_.Push(component.bias * growth_.entering, index);
    index = std::exchange(component.next, index);
  } while (index != growth_.component);
  growth_.over = true;
}

// An arc entered the set from when its head joined until its tail did.
void DualAscent::Settle() {
  if (!entered_.empty()) {
    Units& value = values_[growth_.component];
    for (const NodeId node : set_) {
      Units& entered = entered_[node * values_.size() + growth_.component];
      entered = std::min(entered, value + marks_[node].time);
    }
    value += growth_.now;
  }
  const uint32_t stamp = stamp_;
  const Units now = growth_.now;
  const std::span<const Mark> marks = marks_;
  const std::span<Units> reduced_costs = reduced_costs_;
  for (const NodeId node : set_) {
    if (marks_[node].component >= 0) forcing_.Remove(node);
    const Units since = marks_[node].time;
    if (since == now) continue;
    for (const Arc& arc : graph_.arcs(node)) {
      const Mark& tail = marks[arc.head];
      // By arithmetic, since a branch here could not be predicted.
      const Units until = now + (tail.stamp > stamp) * (tail.time - now);
      Units& reduced = reduced_costs[ArcInto(node, arc)];
      reduced -= std::max<Units>(until - since, 0);
      assert(reduced >= 0);
    }
  }
}

int DualAscent::LeaderOf(int component) {
  while (components_[component].leader != component) {
    int& leader = components_[component].leader;
    leader = components_[leader].leader;
    component = leader;
  }
  return component;
}

}  // namespace fairplan::bounds
