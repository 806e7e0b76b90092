// How far the flows of each pipe move in a step. The conductances decide how soon the bound comes
// near the linear program's, never whether it holds.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_CONDUCTANCES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_CONDUCTANCES_H_

#include <cstdint>

#include "fairplan/core/steiner/bounds/flows/flow_tables.h"
#include "fairplan/core/steiner/problem/problem.h"

namespace fairplan::bounds {

// Those of all pipes, after so many iterations.
void SetConductances(FlowTables& tables, int64_t iterations);

// The share of its conductances by which a node should leak to the ground. Without a leak, the many
// supplies of a cell could take only tiny steps. With too much, a lack is not felt far enough.
double LeakFor(const Problem& problem);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_CONDUCTANCES_H_
