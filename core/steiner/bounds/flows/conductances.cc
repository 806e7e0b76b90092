#include "fairplan/core/steiner/bounds/flows/conductances.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "fairplan/core/graph/hops.h"
#include "fairplan/core/steiner/bounds/parameters.h"

namespace fairplan::bounds {
namespace {

double LesserCost(const Pipe& pipe) { return std::min(pipe.costs[0], pipe.costs[1]); }

// What a link costs where the flows spend most. Nothing if they have spent nothing yet.
std::optional<double> TypicalCost(std::span<const Pipe> pipes) {
  double spent = 0;
  double weighted = 0;
  for (const Pipe& pipe : pipes) {
    spent += pipe.mean_load * LesserCost(pipe);
    weighted += pipe.mean_load * LesserCost(pipe) * LesserCost(pipe);
  }
  return spent > 0 ? std::optional(std::max(weighted / spent, 1.0)) : std::nullopt;
}

// Its load, or if it has none a little that grows as it comes close to having one.
double UseOf(const Pipe& pipe) {
  return pipe.mean_load + kConductance.least_use +
         kConductance.use_if_tight * std::pow(pipe.tightness, kConductance.sharpness);
}

}  // namespace

// Pipes that are cheap and in use conduct best. A unit of flow goes with a rise somewhere between
// a link's cost and a commodity's part of the tree's. Higher conductances let the potentials exceed
// the costs less, but slow their rise, and so they grow with time.
void SetConductances(FlowTables& tables, int64_t iterations) {
  const double part = double{kUpperCost} / tables.commodities;
  const double typical = TypicalCost(tables.pipes).value_or(part);
  const double age = std::min(static_cast<double>(iterations) / kConductance.youth, 1.0);
  const double scale =
      kConductance.scale * (1 + kConductance.growth * age) / std::sqrt(typical * part);
  for (Pipe& pipe : tables.pipes) {
    const double use = iterations == 0 ? kConductance.first_use : UseOf(pipe);
    pipe.conductance = static_cast<float>(scale * std::sqrt(use) /
                                          (LesserCost(pipe) / typical + kConductance.least_cost));
  }
}

// With this leak, a lack is felt about as far as a typical node is from the root.
double LeakFor(const Problem& problem) {
  const NodeId root = problem.root();
  double sum = 0;
  int count = 0;
  for (const int hops : HopsFrom(problem.graph(), {&root, 1}, kOutOfRange - 1)) {
    if (hops == kOutOfRange) continue;
    sum += hops;
    ++count;
  }
  return std::min(kConductance.leak / std::pow(sum / count, 2), kConductance.most_leak);
}

}  // namespace fairplan::bounds
