// The rounds and channels that a set of activations has taken, and where one more would fit.
//
// It keeps each node's slots in order. A question takes time in the slots of the link's ends and,
// with channels, of their neighbours.
#ifndef FAIRPLAN_CORE_SCHEDULE_TIMETABLE_H_
#define FAIRPLAN_CORE_SCHEDULE_TIMETABLE_H_

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "fairplan/core/model/plan.h"
#include "fairplan/core/schedule/conflicts.h"

namespace fairplan {

class Timetable {
 public:
  // It hands out no more channels than this, however many there are.
  static constexpr int kMostChannels = 64;

  explicit Timetable(const Conflicts& conflicts) : conflicts_(conflicts) {}

  // `wish` in the first round from its own on in which it conflicts with nothing, and in the last
  // up to its own, which is 0 if there is none. It keeps its channel if that is free there.
  Activation FirstFree(Activation wish) {
    if (conflicts_.any()) return SearchFirstFree(wish);
    wish.channel = 0;
    return wish;
  }
  Activation LastFree(Activation wish);
  // Whether it conflicts with nothing as it stands.
  bool Fits(const Activation& activation);

  void Book(const Activation& activation);
  void Release(const Activation& activation);

  // The steps taken since the last call, as WorkLimit counts them.
  int64_t TakeSteps() { return std::exchange(steps_, 0); }

 private:
  struct Slot {
    int round = 0;
    int channel = 0;
  };

  std::span<const Slot> SlotsOf(NodeId node) const {
    return slots_[node < std::ssize(places_) ? places_[node] : 0];
  }
  // Those from `round` on.
  std::span<const Slot> SlotsFrom(NodeId node, int round) const;
  bool IsBusy(const Activation& wish) const;
  Activation SearchFirstFree(Activation wish);
  // Moves the wish to the first round in which neither end is busy.
  void SkipBusyRounds(Activation& wish) const;
  // Sets `heard_` for the rounds from `first` to `last`.
  void Listen(const Activation& wish, int first, int last);
  // Gives the wish a channel that is not heard in its round, the `wanted` one if it can. False if
  // there is none.
  bool Tune(Activation& wish, int wanted) const;

  Conflicts conflicts_;
  // By node: where its slots are. The first list stays empty, for the nodes that never had one.
  std::vector<int> places_;
  std::vector<std::vector<Slot>> slots_ = {{}};
  int last_round_ = 0;  // No slot is later.
  // By round: the channels in use within earshot, a bit each. `noisy_` lists those that are not 0.
  std::vector<uint64_t> heard_;
  std::vector<int> noisy_;
  int64_t steps_ = 0;
};

}  // namespace fairplan

#endif  // FAIRPLAN_CORE_SCHEDULE_TIMETABLE_H_
