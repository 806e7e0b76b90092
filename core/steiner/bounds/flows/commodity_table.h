// Numbers for all commodities at once, laid out for vector instructions.
#ifndef FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COMMODITY_TABLE_H_
#define FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COMMODITY_TABLE_H_

#include <array>
#include <cstddef>
#include <vector>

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

}  // namespace fairplan::bounds

#endif  // FAIRPLAN_CORE_STEINER_BOUNDS_FLOWS_COMMODITY_TABLE_H_
