// The variables of the flow relaxation, and its two inner loops. Those are compiled for each vector
// instruction set and chosen at run time.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_

#include <cstddef>
#include <vector>

namespace fairplan::bounds {

// A table has a row for each arc or node, and a column for each group. Costs and potentials are in
// multiples of `unit`, which keeps them well within a float's range.
struct FlowTables {
  // A row is a whole number of the widest vectors.
  static constexpr size_t kLanes = 16;
  // Is added to what may die out, since some processors crawl on subnormal numbers.
  static constexpr float kTrickle = 1e-12F;

  struct Arc {
    int tail = 0;
    int head = 0;
    int index = 0;  // Its ArcIndex().
    float step = 0;
    float step_cost = 0;  // The step times the cost.
    float load = 0;       // The largest of its flows.
  };

  size_t at(size_t row, size_t group = 0) const { return row * width + group; }

  double unit = 1;
  size_t width = 0;
  std::vector<Arc> arcs;
  std::vector<float> flows;  // By arc.
  // By node.
  std::vector<float> node_steps;
  std::vector<float> potentials;
  std::vector<float> excesses;  // What would flow in and not out, were the flows to move on.
};

// Moves each flow towards the higher potential, cuts an arc's largest flows back until that has
// taken its cost, and adds to the excesses. Both go `overshoot` times as far as a plain step.
void MoveFlows(FlowTables& tables, float overshoot);
// Lowers the potentials where there is an excess, raises them where there is a lack, and clears
// the excesses.
void MovePotentials(FlowTables& tables, float overshoot);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_
