// The variables of the flow relaxation, and its inner loops. Those are compiled for each vector
// instruction set and chosen at run time.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_

#include <array>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "fairplan/core/model/ids.h"

namespace fairplan::bounds {

// Has a row for each link or node, and a column for each commodity.
template <typename Number>
class CommodityTable {
 public:
  // A row is a whole number of blocks, each as wide as the widest vectors.
  static constexpr size_t kLanes = 16;
  struct alignas(kLanes * sizeof(Number)) Block {
    std::array<Number, kLanes> lanes;
  };
  static size_t BlocksFor(size_t columns) { return (columns + kLanes - 1) / kLanes; }

  CommodityTable(size_t rows, size_t columns, Number value) : width_(BlocksFor(columns)) {
    Block block;
    block.lanes.fill(value);
    blocks_.assign(rows * width_, block);
  }

  size_t width() const { return width_; }  // In blocks.
  Block* row(size_t index) { return &blocks_[index * width_]; }
  const Block* row(size_t index) const { return &blocks_[index * width_]; }
  Number& at(size_t index, size_t column) {
    return row(index)[column / kLanes].lanes[column % kLanes];
  }
  Number at(size_t index, size_t column) const {
    return row(index)[column / kLanes].lanes[column % kLanes];
  }

 private:
  size_t width_;
  std::vector<Block> blocks_;
};

// A link as the flows see it. Both arrays are for the way from `a` to `b`, and then the way back.
struct Pipe {
  LinkId link;
  NodeId a;
  NodeId b;
  std::array<float, 2> costs{};
  std::array<float, 2> loads{};  // The largest of its flows.

  float load() const { return loads[0] + loads[1]; }
};

// Flows run towards the higher potential, and lower it by what they bring.
struct FlowTables {
  // Where potentials start. Around 0 they would pass through subnormal numbers, on which some
  // processors crawl.
  static constexpr float kGround = 1;
  // In `anchors`, marks a node that supplies the commodity freely, and so stays on the ground.
  static constexpr float kSource = std::numeric_limits<float>::infinity();

  FlowTables(std::vector<Pipe> all_pipes, int node_count, int commodity_count)
      : pipes(std::move(all_pipes)),
        nodes(node_count),
        commodities(commodity_count),
        flows(pipes.size(), commodities, 0),
        potentials(nodes, commodities, kGround),
        anchors(nodes, commodities, kGround) {}

  std::vector<Pipe> pipes;
  int nodes;
  int commodities;
  // The cost that a difference of 1 in potential stands for.
  float stiffness = 1;
  // Beside `pipes`, and negative from `b` to `a`.
  CommodityTable<float> flows;
  // By node. A potential is above its anchor by as much as the node lacks of the commodity.
  CommodityTable<float> potentials;
  CommodityTable<float> anchors;
};

// Evens out the potentials at the ends of each of these pipes in turn, as far as that is worth the
// pipe's cost.
void MoveFlows(FlowTables& tables, std::span<const int> pipes);
// Moves the anchors up to the potentials, and those on by the same lack. Multiplies the stiffness
// by `softening`, and leaves each anchor at the same cost.
void MoveAnchors(FlowTables& tables, float softening);

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_FLOW_TABLES_H_
