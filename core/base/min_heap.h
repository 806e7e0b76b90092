// A four-ary min-heap without decrease-key: push a value again, and skip stale entries on the way
// out. Equal keys come out in an order that depends only on the operations so far.
#ifndef FAIRPLAN_CORE_BASE_MIN_HEAP_H_
#define FAIRPLAN_CORE_BASE_MIN_HEAP_H_

#include <cstddef>
#include <vector>

namespace fairplan {

template <typename Key, typename Value>
class MinHeap {
 public:
  struct Entry {
    Key key;
    Value value;
  };

  bool empty() const { return entries_.empty(); }
  size_t size() const { return entries_.size(); }
  const Entry& top() const { return entries_.front(); }
  void Clear() { entries_.clear(); }

  [[gnu::always_inline]] void Push(Key key, Value value) {
    entries_.emplace_back();
    SiftUp(entries_.size() - 1, {key, value});
  }

  Entry Pop() {
    const Entry top = entries_.front();
    const Entry last = entries_.back();
    entries_.pop_back();
    const size_t size = entries_.size();
    if (size == 0) return top;
    // The hole sinks to the bottom by arithmetic on comparisons, which costs no mispredicted
    // branches; the last entry, which belongs near there, then rises from it.
    Entry* heap = entries_.data();
    size_t hole = 0;
    size_t child = 1;
    for (; child + 3 < size; child = 4 * hole + 1) {
      const size_t left = child + static_cast<size_t>(heap[child + 1].key < heap[child].key);
      const size_t right =
          child + 2 + static_cast<size_t>(heap[child + 3].key < heap[child + 2].key);
      const size_t least = left + (right - left) * (heap[right].key < heap[left].key);
      heap[hole] = heap[least];
      hole = least;
    }
    if (child < size) {
      size_t least = child;
      while (++child < size) least = heap[child].key < heap[least].key ? child : least;
      heap[hole] = heap[least];
      hole = least;
    }
    SiftUp(hole, last);
    return top;
  }

 private:
  void SiftUp(size_t hole, const Entry& entry) {
    while (hole > 0 && entry.key < entries_[(hole - 1) / 4].key) {
      entries_[hole] = entries_[(hole - 1) / 4];
      hole = (hole - 1) / 4;
    }
    entries_[hole] = entry;
  }

  std::vector<Entry> entries_;
};

}  // namespace fairplan

#endif  // FAIRPLAN_CORE_BASE_MIN_HEAP_H_
