#include "fairplan/core/temporal/routing/reach_routing.h"

#include <algorithm>

#include "fairplan/core/graph/hops.h"
#include "fairplan/core/schedule/activations.h"

namespace fairplan::temporal {
namespace {

template <typename Entries>
auto PlaceOfRoute(Entries& entries, NodeId terminal) {
  return std::partition_point(entries.begin(), entries.end(),
                              [&](const auto& entry) { return entry.route.terminal < terminal; });
}

}  // namespace

ReachRouting::ReachRouting(const Task& task, int horizon, const Control& control)
    : Routing(task, horizon, control),
      stations_(task.graph().node_count()),
      timetable_(task.conflicts()),
      counted_(stations_.size()),
      search_(task.graph().node_count()) {
  if (task.goal.terminals.size() > kRouting.most_hop_tables) return;
  for (const NodeId& terminal : task.goal.terminals) {
    terminal_hops_.push_back(HopsFrom(graph(), {&terminal, 1}, horizon));
  }
}

ReachRouting::Entry* ReachRouting::Find(NodeId node, NodeId terminal) {
  std::vector<Entry>& entries = stations_[node].entries;
  const auto place = PlaceOfRoute(entries, terminal);
  return place != entries.end() && place->route.terminal == terminal ? &*place : nullptr;
}

Routing::Route ReachRouting::Exchange(NodeId node, const Route& route) {
  Station& station = stations_[node];
  auto place = PlaceOfRoute(station.entries, route.terminal);
  if (place == station.entries.end() || place->route.terminal != route.terminal) {
    place = station.entries.insert(place, {.route = {.terminal = route.terminal}});
  }
  const Route before = std::exchange(place->route, route);
  station.pins += static_cast<int>(route.pinned) - static_cast<int>(before.pinned);
  if (route.link != before.link || route.round != before.round) {
    if (route.link.valid()) Ride(node, route, 1);
    if (before.link.valid()) Ride(node, before, -1);
  }
  if (!route.link.valid()) station.entries.erase(place);
  return before;
}

void ReachRouting::Ride(NodeId node, const Route& route, int step) {
  const Link& link = graph().link(route.link);
  if (const NodeId next = link.Other(node); next != route.terminal) {
    Find(next, route.terminal)->feeders += step;
  }
  const auto [place, added] = riders_.try_emplace({route.link, route.round});
  std::array<int, 2>& riders = place->second.from;
  riders[node == link.a ? 0 : 1] += step;
  if (!added && riders[0] + riders[1] > 0) return;
  const Activation activation{route.link, link.a, link.b, route.round, false, route.channel};
  if (added) {
    place->second.channel = route.channel;
    timetable_.Book(activation);
  } else {
    riders_.erase(place);
    timetable_.Release(activation);
  }
  CountActivation(route.link, link.Other(node), step);
  for (const NodeId end : {link.a, link.b}) {
    std::vector<Departure>& departures = stations_[end].departures;
    if (added) {
      departures.push_back({link.Other(end), route.link, route.round});
      continue;
    }
    *std::find_if(departures.rbegin(), departures.rend(), [&](const Departure& departure) {
      return departure.link == route.link && departure.round == route.round;
    }) = departures.back();
    departures.pop_back();
  }
}

void ReachRouting::SetPinned(NodeId node, NodeId terminal, bool pinned) {
  Route route = Find(node, terminal)->route;
  if (std::exchange(route.pinned, pinned) != pinned) SetRoute(node, route);
}

void ReachRouting::Prune(NodeId node, NodeId terminal) {
  for (const Entry* entry = Find(node, terminal);
       entry != nullptr && entry->feeders == 0 && !entry->route.pinned;
       entry = Find(node, terminal)) {
    const NodeId next = graph().link(entry->route.link).Other(node);
    SetRoute(node, {.terminal = terminal});
    node = next;
  }
}

void ReachRouting::Release(NodeId member) {
  const std::vector<Entry>& entries = stations_[member].entries;
  for (size_t i = entries.size(); i-- > 0;) {
    const NodeId terminal = entries[i].route.terminal;
    SetPinned(member, terminal, false);
    Prune(member, terminal);
  }
}

bool ReachRouting::HasReach(NodeId member) const {
  return stations_[member].pins + (hops(member) == 0 ? 1 : 0) >= task().goal.reach;
}

bool ReachRouting::Lacks(NodeId member, NodeId terminal) const {
  return terminal != member && !counted_[terminal];
}

int ReachRouting::HopsLeft(NodeId member, NodeId node) const {
  if (terminal_hops_.empty()) return hops(node);
  int least = kOutOfRange;
  for (size_t i = 0; i < terminal_hops_.size(); ++i) {
    if (Lacks(member, task().goal.terminals[i])) least = std::min(least, terminal_hops_[i][node]);
  }
  return least;
}

std::optional<Cost> ReachRouting::Connect(NodeId member, const CostPerturbation& perturbation,
                                          Cost limit) {
  SetServed(member, true);
  const auto mark_pins = [&](bool counted) {
    for (const Entry& entry : stations_[member].entries) {
      counted_[entry.route.terminal] = counted && entry.route.pinned;
    }
  };
  mark_pins(true);
  std::optional<Cost> total = 0;
  while (total.has_value() && !HasReach(member)) {
    const std::optional<Cost> price = Extend(member, perturbation, limit - *total);
    total = price.has_value() ? std::optional(*total + *price) : std::nullopt;
  }
  mark_pins(false);
  return total;
}

std::optional<Cost> ReachRouting::Extend(NodeId member, const CostPerturbation& perturbation,
                                         Cost limit) {
  const int spare_rounds = horizon() - HopsLeft(member, member);
  if (spare_rounds < 0) return std::nullopt;
  // A coarse search is sure to find a route only if it knows which paths can still arrive.
  search_.Reset(terminal_hops_.empty() ? 1 : 1 + spare_rounds / kRouting.reach_paths);
  search_.Push({.node = member});
  std::optional<Cost> paid;
  for (int index = search_.Pop(limit); index >= 0 && !work().spent(); index = search_.Pop(limit)) {
    const RoundSearch::Step step = search_.step(index);
    // The search goes on after a route that woke nothing, since its other paths still hold.
    const auto ends_with = [&](NodeId terminal, int latest) {
      if (step.round > latest || !Lacks(member, terminal)) return false;
      const bool woke = Lay(index, terminal, latest, perturbation.lateness);
      SetPinned(member, terminal, true);
      counted_[terminal] = true;
      paid = step.price;
      return woke || HasReach(member);
    };
    if (hops(step.node) == 0 && ends_with(step.node, horizon())) break;
    const std::vector<Entry>& entries = stations_[step.node].entries;
    work().Spend(std::ssize(entries));
    for (size_t i = 0; i < entries.size(); ++i) {  // NOLINT(modernize-loop-convert): Lay() edits.
      if (ends_with(entries[i].route.terminal, entries[i].route.round - 1)) return paid;
    }
    Expand(member, index, perturbation, limit);
  }
  return paid;
}

void ReachRouting::Expand(NodeId member, int index, const CostPerturbation& perturbation,
                          Cost limit) {
  const RoundSearch::Step step = search_.step(index);
  const std::span<const Arc> arcs = graph().in_arcs(step.node);
  work().Spend(2 * std::ssize(arcs) + degree(step.node) + 4);
  for (const auto& [head, link, round] : stations_[step.node].departures) {
    if (round <= step.round || round + HopsLeft(member, head) > horizon()) continue;
    // Directed costs are paid for one way only.
    if (graph().directed() && riders_.at({link, round}).from[graph().link(link).a == head] == 0)
      continue;
    search_.Push({head, link, round, index, step.price});
  }
  for (const Arc& arc : arcs) {
    const Cost price = step.price + perturbation.Price(arc);
    // The tests come in order of their cost, and listening for a free channel is by far the
    // dearest.
    if (price > limit || price == kInfiniteCost ||
        search_.IsBeaten({arc.head, arc.link, step.round + 1, index, price}))
      continue;
    const int latest = horizon() - HopsLeft(member, arc.head);
    if (step.round >= latest) continue;
    const int round = timetable_.FirstFree({arc.link, step.node, arc.head, step.round + 1}).round;
    if (round <= latest) search_.Push({arc.head, arc.link, round, index, price});
    if (!work().Spend(timetable_.TakeSteps())) return;
  }
}

// A route that the path replaces left before the path arrived, so what feeds it is still in time.
bool ReachRouting::Lay(int last_step, NodeId terminal, int latest, double lateness) {
  bool woke = false;
  int delay = -1;  // Of the present run of new activations, if there is one.
  std::vector<NodeId> deserted;
  for (int index = last_step; index > 0; index = search_.step(index).previous) {
    const RoundSearch::Step step = search_.step(index);
    const NodeId node = search_.step(step.previous).node;
    Activation way{step.link, node, step.node, step.round};
    if (const auto awake = riders_.find({step.link, step.round}); awake != riders_.end()) {
      way.channel = awake->second.channel;
      delay = -1;
    } else {
      woke = true;
      if (delay < 0) delay = static_cast<int>(lateness * (latest - step.round));
      way.round = std::min(step.round + delay, latest);
      way = timetable_.LastFree(way);
    }
    const Entry* old = Find(node, terminal);
    if (old != nullptr) deserted.push_back(graph().link(old->route.link).Other(node));
    // The member's own route is pinned at once, so that it is not pruned.
    const bool pinned = step.previous == 0 || (old != nullptr && old->route.pinned);
    SetRoute(node, {terminal, step.link, way.round, pinned, way.channel});
    latest = way.round - 1;
  }
  for (const NodeId node : deserted) Prune(node, terminal);
  return woke;
}

void ReachRouting::Evict(NodeId node, NodeId terminal, std::vector<NodeId>& members) {
  std::vector<NodeId> branch = {node};
  for (size_t i = 0; i < branch.size(); ++i) {
    work().Spend(degree(branch[i]));
    for (const Departure& departure : stations_[branch[i]].departures) {
      const Entry* feeder = Find(departure.head, terminal);
      if (feeder != nullptr && feeder->route.link == departure.link &&
          feeder->route.round == departure.round) {
        branch.push_back(departure.head);
      }
    }
  }
  for (const NodeId member : branch) {
    const Entry* entry = Find(member, terminal);
    if (entry == nullptr || !entry->route.pinned) continue;
    SetPinned(member, terminal, false);
    Prune(member, terminal);
    members.push_back(member);
  }
}

bool ReachRouting::Reroute(std::span<const NodeId> nodes, const CostPerturbation& perturbation,
                           Cost ceiling) {
  Random random(perturbation.salt);
  std::vector<NodeId> members;
  for (const NodeId node : nodes) {
    if (degree(node) == 0) continue;
    const Departure doomed = random.Pick(stations_[node].departures);
    for (const NodeId end : {node, doomed.head}) {
      for (const Entry& entry : std::vector(stations_[end].entries)) {
        if (entry.route.link != doomed.link || entry.route.round != doomed.round) continue;
        if (Find(end, entry.route.terminal) != nullptr) Evict(end, entry.route.terminal, members);
        if (members.size() > kRouting.most_evicted) return false;
      }
    }
  }
  if (random.Chance(0.5)) random.Shuffle(members);
  return std::all_of(members.begin(), members.end(), [&](NodeId member) {
    return Connect(member, perturbation, ceiling - cost()).has_value();
  });
}

void ReachRouting::Fill(std::span<const Activation> activations) {
  const auto wants_more = [&](NodeId node) { return is_wanted(node) && !HasReach(node); };
  std::vector<NodeId> members;
  for (const NodeId& terminal : task().goal.terminals) {
    for (const Activation& way : Trace({&terminal, 1}, activations, wants_more)) {
      const bool pinned = wants_more(way.source);
      if (pinned && stations_[way.source].pins == 0) members.push_back(way.source);
      SetRoute(way.source, {terminal, way.link, way.round, pinned, way.channel});
    }
  }
  for (const NodeId member : members) {
    if (HasReach(member)) {
      SetServed(member, true);
    } else {
      Release(member);
    }
  }
}

std::vector<Transfer> ReachRouting::Sequence() const {
  std::vector<std::pair<int, int>> order;
  for (const auto& [key, riders] : riders_) order.emplace_back(key.second, key.first);
  std::sort(order.begin(), order.end());
  std::vector<Transfer> sequence;
  for (const auto& [round, id] : order) {
    const auto& [riders, channel] = riders_.at({id, round});
    const Link& link = graph().link(LinkId(id));
    const NodeId source = riders[0] > 0 ? link.a : link.b;
    sequence.push_back(
        {LinkId(id), source, link.Other(source), riders[0] > 0 && riders[1] > 0, round, channel});
  }
  return sequence;
}

std::vector<Activation> ReachRouting::Activations() {
  std::vector<Activation> plan = ScheduleEarly(Sequence(), task().conflicts());
  if (task().goal.reach > 1 || task().goal.terminals.size() == 1) return plan;
  // A relay may have routes to several terminals, of which the latest serves for all.
  plan = Trace(task().goal.terminals, plan, [&](NodeId node) { return serves(node); });
  for (Activation& activation : plan) activation.both_ways = false;
  return ScheduleEarly(SequenceOf(InPlanOrder(plan)), task().conflicts());
}

void ReachRouting::Retime(Random& random) {
  if (size() == 0) return;
  work().Spend(10 * int64_t{size()});
  const bool late = random.Chance(kRouting.late_chance);
  std::vector<Activation> activations =
      late ? ScheduleLate(Sequence(), task().conflicts()) : Activations();
  // The spare rounds go before the plan, after it, or between its rounds.
  const int last = LastRound(activations);
  const bool spread = random.Chance(0.5);
  for (Activation& activation : activations) {
    if (spread) {
      activation.round = static_cast<int>(int64_t{activation.round} * (horizon() + 1) / (last + 1));
    } else if (late) {
      activation.round += horizon() - last;
    }
  }
  Load(activations);
}

}  // namespace fairplan::temporal
