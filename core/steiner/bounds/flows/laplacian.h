// Finds the potentials at which given currents flow into a network of conductors, for many columns
// of currents at once. They are rough, and are scaled down so as to err on the low side.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_LAPLACIAN_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_LAPLACIAN_H_

#include <optional>
#include <vector>

#include "fairplan/core/steiner/bounds/flows/commodity_table.h"
#include "fairplan/core/steiner/bounds/flows/elimination.h"

namespace fairplan::bounds {

class Laplacian {
 public:
  // Conductances are above 0. Each node also leaks to the ground, by `leak` times those around it.
  Laplacian(int nodes, std::vector<Conductor> conductors, double leak, uint64_t seed);

  // Whether it is complete, which the other methods require.
  bool Resume(WorkLimit& work);

  // Replaces the currents, which are by node, with their potentials.
  void Solve(CommodityTable<float>& currents) const;
  size_t terms() const { return factors_.to_later.size(); }

 private:
  double AmplifyError();

  std::vector<Conductor> conductors_;
  std::vector<double> leaks_;
  std::optional<Elimination> elimination_;
  Factors factors_;
  // Potentials that the factors get ever more wrong.
  std::vector<double> worst_;
  int passes_ = 0;
};

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_LAPLACIAN_H_
