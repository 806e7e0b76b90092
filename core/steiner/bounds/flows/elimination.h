// Gaussian elimination on the Laplacian matrix of a network of conductors, roughly and in
// near-linear time. Eliminating a node would join all its neighbours to each other, and only a
// sample of those conductors is kept (Kyng and Sachdeva, 2016).
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_ELIMINATION_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_ELIMINATION_H_

#include <span>
#include <utility>
#include <vector>

#include "fairplan/core/base/min_heap.h"
#include "fairplan/core/base/random.h"
#include "fairplan/core/model/ids.h"
#include "fairplan/core/model/work_limit.h"

namespace fairplan::bounds {

struct Conductor {
  NodeId a;
  NodeId b;
  float conductance = 0;
};

// An eliminated node hands a share of its current on to each neighbour that is left. On the way
// back it takes the same share of that neighbour's potential.
struct Factors {
  struct Term {
    NodeId node;
    float share = 0;
  };
  // In turn, each has so many terms of either list.
  struct Pivot {
    NodeId node;
    int from_earlier = 0;
    int to_later = 0;
    float resistance = 0;
  };
  std::vector<Pivot> pivots;
  std::vector<Term> from_earlier;
  std::vector<Term> to_later;
};

class Elimination {
 public:
  // Conductances are above 0. `leaks` are by node, and are those to the ground.
  Elimination(std::span<const Conductor> conductors, std::vector<double> leaks, uint64_t seed);

  // Whether it is complete, which Finish() requires.
  bool Resume(WorkLimit& work);
  Factors Finish() &&;

 private:
  struct Neighbour {
    NodeId node;
    float conductance = 0;
  };

  void Join(NodeId a, NodeId b, double conductance);
  void Enqueue(NodeId node);
  // Lists each neighbour that is left only once.
  void Tidy(NodeId node);
  void Eliminate(NodeId node);
  void Ground(NodeId node, std::span<const Neighbour> around);
  // The lists of these two are sorted, with the weakest first. This one returns who is left.
  std::span<const Neighbour> HandOverWeakest(std::span<const Neighbour> around);
  void JoinToStronger(std::span<const Neighbour> around, size_t index, double share);

  std::vector<double> leaks_;
  Random random_;
  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<int> places_;  // By node: where it stands in the list that is being tidied.
  int64_t joins_left_;       // After these, nodes with many neighbours are grounded.
  // By the number of neighbours when it was queued, and then by id.
  MinHeap<uint64_t, NodeId> queue_;
  std::vector<double> sums_;  // Of the conductances around the node in hand, up to each.
  Factors factors_;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_ELIMINATION_H_
