// The variables of the flow relaxation, and its inner loops. Those are compiled for each vector
// instruction set and chosen at run time.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "fairplan/core/model/ids.h"
#include "fairplan/core/steiner/bounds/flows/commodity_table.h"
#include "fairplan/core/steiner/bounds/flows/elimination.h"

namespace fairplan::bounds {

// What the best tree cost when the flows began, in the unit of the pipes. No pipe costs more.
inline constexpr float kUpperCost = 1 << 29;

// Stands in for 0, towards which numbers would dwindle through the subnormal ones. On those some
// processors crawl.
inline constexpr float kTrifle = 1e-15F;

// A link as the flows see it. Both arrays are for the way from `a` to `b`, and then the way back.
// In one step, a flow changes by the conductance times the rise of its potential.
struct Pipe : Conductor {
  LinkId link;
  std::array<float, 2> costs{};
  std::array<float, 2> loads{};  // The largest of its flows.
  float mean_load = 0;           // Over the latest iterations.
  // The share of its cost that the potentials' rises add up to. It is 1 until the pipe is empty.
  float tightness = 1;

  float load() const { return loads[0] + loads[1]; }
};

// Flows run towards the higher potential, and potentials rise where a commodity is lacking.
struct FlowTables {
  FlowTables(std::vector<Pipe> all_pipes, int node_count, int commodity_count)
      : pipes(std::move(all_pipes)),
        nodes(node_count),
        commodities(commodity_count),
        flows(pipes.size(), commodities, 0),
        potentials(nodes, commodities, 0),
        lacks(nodes, commodities, 0) {}

  std::vector<Pipe> pipes;
  int nodes;
  int commodities;
  // Beside `pipes`, and negative from `b` to `a`.
  CommodityTable<float> flows;
  // By node. Potentials are in the unit of the costs.
  CommodityTable<float> potentials;
  // What the node would lack if everything that moves in this iteration moved twice as far.
  CommodityTable<float> lacks;
};

// Moves the flows of these pipes, as far as that is worth a pipe's cost, and counts them in the
// lacks.
void MoveFlows(FlowTables& tables, std::span<const int> pipes);
// Adds `factor` times the lacks to the potentials, and clears the lacks.
void MovePotentials(FlowTables& tables, float factor);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_
