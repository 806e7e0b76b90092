#include "fairplan/core/schedule/timetable.h"

#include <algorithm>
#include <bit>

namespace fairplan {
namespace {

template <typename Slots>
auto FirstSlotFrom(Slots& slots, int round) {
  return std::partition_point(slots.begin(), slots.end(),
                              [&](const auto& slot) { return slot.round < round; });
}

}  // namespace

std::span<const Timetable::Slot> Timetable::SlotsFrom(NodeId node, int round) const {
  const std::span<const Slot> slots = SlotsOf(node);
  return {FirstSlotFrom(slots, round), slots.end()};
}

bool Timetable::IsBusy(const Activation& wish) const {
  const auto is_busy = [&](NodeId end) {
    const std::span<const Slot> slots = SlotsFrom(end, wish.round);
    return !slots.empty() && slots.front().round == wish.round;
  };
  return is_busy(wish.source) || is_busy(wish.target);
}

void Timetable::SkipBusyRounds(Activation& wish) const {
  // A node's rounds are distinct, so bisection finds the end of a run of them.
  const auto skip = [&](NodeId end) {
    const std::span<const Slot> slots = SlotsFrom(end, wish.round);
    const auto run = std::partition_point(slots.begin(), slots.end(), [&](const Slot& slot) {
      return slot.round - (&slot - slots.data()) == wish.round;
    });
    wish.round += static_cast<int>(run - slots.begin());
    return run != slots.begin();
  };
  do {
    skip(wish.source);
  } while (skip(wish.target));
}

void Timetable::Listen(const Activation& wish, int first, int last) {
  for (const int round : noisy_) heard_[round] = 0;
  noisy_.clear();
  if (first > last_round_ || !conflicts_.TakesChannel(wish.link)) return;
  heard_.resize(last_round_ + 1);
  for (const NodeId end : {wish.source, wish.target}) {
    steps_ += std::ssize(conflicts_.arcs(end));
    for (const Arc& arc : conflicts_.arcs(end)) {
      std::span<const Slot> slots = SlotsOf(arc.head);
      if (slots.empty() || slots.back().round < first || !conflicts_.TakesChannel(arc.link))
        continue;
      if (slots.front().round < first) slots = SlotsFrom(arc.head, first);
      for (const auto& [round, channel] : slots) {
        if (round > last) break;
        if (channel == 0) continue;
        if (heard_[round] == 0) noisy_.push_back(round);
        heard_[round] |= uint64_t{1} << (channel - 1);
        ++steps_;
      }
    }
  }
}

bool Timetable::Tune(Activation& wish, int wanted) const {
  if (!conflicts_.TakesChannel(wish.link)) {
    wish.channel = 0;
    return true;
  }
  const int channels = std::min(conflicts_.channels(), kMostChannels);
  const uint64_t heard = wish.round < std::ssize(heard_) ? heard_[wish.round] : 0;
  const bool is_free = wanted >= 1 && wanted <= channels && (heard >> (wanted - 1) & 1) == 0;
  const int channel = is_free ? wanted : std::countr_one(heard) + 1;
  if (channel <= channels) wish.channel = channel;
  return channel <= channels;
}

Activation Timetable::SearchFirstFree(Activation wish) {
  steps_ += 2;
  SkipBusyRounds(wish);
  Listen(wish, wish.round, last_round_);
  for (const int wanted = wish.channel; !Tune(wish, wanted);) {
    for (++wish.round; !Tune(wish, wanted);) ++wish.round;
    SkipBusyRounds(wish);
  }
  return wish;
}

Activation Timetable::LastFree(Activation wish) {
  Listen(wish, 1, wish.round);
  for (const int wanted = wish.channel; wish.round > 0; --wish.round, ++steps_) {
    if (Tune(wish, wanted) && !IsBusy(wish)) break;
  }
  return wish;
}

bool Timetable::Fits(const Activation& activation) {
  if (IsBusy(activation)) return false;
  Listen(activation, activation.round, activation.round);
  Activation tuned = activation;
  return Tune(tuned, activation.channel) && tuned.channel == activation.channel;
}

void Timetable::Book(const Activation& activation) {
  if (!conflicts_.any()) return;
  last_round_ = std::max(last_round_, activation.round);
  for (const NodeId end : {activation.source, activation.target}) {
    if (end >= std::ssize(places_)) places_.resize(end + 1 + end / 2);
    if (places_[end] == 0) {
      places_[end] = static_cast<int>(slots_.size());
      slots_.emplace_back();
    }
    std::vector<Slot>& slots = slots_[places_[end]];
    slots.insert(FirstSlotFrom(slots, activation.round), {activation.round, activation.channel});
  }
}

void Timetable::Release(const Activation& activation) {
  if (!conflicts_.any()) return;
  for (const NodeId end : {activation.source, activation.target}) {
    std::vector<Slot>& slots = slots_[places_[end]];
    slots.erase(FirstSlotFrom(slots, activation.round));
  }
}

}  // namespace fairplan
