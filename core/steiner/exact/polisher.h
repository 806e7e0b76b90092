// Each kind of bound points to a few links, and a local search of those alone often finds the best
// tree. This keeps such searches to a share of the bound's own work.
#ifndef FAIRPLAN_CORE_STEINER_EXACT_POLISHER_H_
#define FAIRPLAN_CORE_STEINER_EXACT_POLISHER_H_

#include <algorithm>
#include <functional>
#include <span>
#include <utility>

#include "fairplan/core/model/work_limit.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::exact {

class Polisher {
 public:
  // Looks for a tree among the given links, and may find none.
  using LocalSearch =
      std::function<Candidate(const Problem&, std::span<const LinkId>, uint64_t seed, WorkLimit&)>;

  // Without a search it is never due.
  explicit Polisher(LocalSearch search = nullptr) : search_(std::move(search)) {}

  // Steps that are not used by the next search are lost.
  void Earn(double steps) { debt_ = std::max(debt_ - steps, 0.0); }
  bool due() const { return search_ != nullptr && debt_ == 0; }

  Candidate Search(const Problem& problem, std::span<const LinkId> links, int64_t steps,
                   WorkLimit& work) {
    WorkLimit part = work.Part(steps);
    Candidate tree = search_(problem, links, searches_++, part);
    debt_ = static_cast<double>(part.used());
    work.Count(part.used());
    work.Poll();
    return tree;
  }

 private:
  LocalSearch search_;
  uint64_t searches_ = 0;
  double debt_ = 0;
};

}  // namespace fairplan::exact

#endif  // FAIRPLAN_CORE_STEINER_EXACT_POLISHER_H_
