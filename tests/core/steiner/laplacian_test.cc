#include "fairplan/core/steiner/bounds/flows/laplacian.h"

#include <cmath>
#include <vector>

#include "gtest/gtest.h"
#include "tests/support/generators.h"

namespace fairplan::bounds {
namespace {

constexpr double kLeak = 0.001;

// It pauses all the time, as one in short slices would.
Laplacian Factored(int nodes, const std::vector<Conductor>& conductors) {
  Laplacian laplacian(nodes, conductors, kLeak, 1);
  for (bool complete = false; !complete;) {
    WorkLimit little = WorkLimit().Part(50);
    complete = laplacian.Resume(little);
  }
  return laplacian;
}

TEST(LaplacianTest, IsExactOnAPathInEveryColumn) {
  // Widths of one to nine blocks take every turn of the inner loops.
  for (int columns = 1; columns < 140; columns += 16) {
    const Laplacian laplacian = Factored(4, {{NodeId(0), NodeId(1), 2}, {NodeId(1), NodeId(2), 4}});
    CommodityTable<float> table(4, columns, 0);
    for (int column = 0; column < columns; ++column) {
      table.at(0, column) = table.at(3, column) = 1 + static_cast<float>(column);
      table.at(2, column) = -table.at(0, column);
    }
    laplacian.Solve(table);
    for (int column = 0; column < columns; ++column) {
      EXPECT_NEAR((table.at(0, column) - table.at(2, column)) / (1 + column), 0.75, 0.005);
      EXPECT_EQ(table.at(3, column), 0);  // It has no conductor.
    }
  }
}

// Each correction takes away a good part of the error, which one that overshot would not.
TEST(LaplacianTest, RepeatedCorrectionsFindThePotentials) {
  Random random(1);
  for (const Graph& graph :
       {testing::MeshGraph(25, random), testing::AttachmentGraph(600, 4, random)}) {
    const int nodes = graph.node_count();
    std::vector<Conductor> conductors;
    for (LinkId id{0}; id < graph.link_count(); ++id) {
      conductors.push_back(
          {graph.link(id).a, graph.link(id).b, static_cast<float>(random.LogBetween(0.01, 100))});
    }
    const Laplacian laplacian = Factored(nodes, conductors);
    EXPECT_LT(laplacian.terms(), 4 * conductors.size());
    std::vector<double> errors(nodes);
    for (double& error : errors) error = random.Fraction();
    for (int correction = 0; correction < 30; ++correction) {
      CommodityTable<float> table(nodes, 1, 0);
      for (const auto& [a, b, conductance] : conductors) {
        table.at(a, 0) += static_cast<float>(conductance * ((1 + kLeak) * errors[a] - errors[b]));
        table.at(b, 0) += static_cast<float>(conductance * ((1 + kLeak) * errors[b] - errors[a]));
      }
      laplacian.Solve(table);
      for (int node = 0; node < nodes; ++node) errors[node] -= 1.5 * table.at(node, 0);
    }
    for (const double error : errors) ASSERT_LT(std::abs(error), 1e-4);
  }
}

TEST(LaplacianTest, StaysNearTheSizeOfALargeRandomNetwork) {
  constexpr int kNodes = 8000;
  Random random(1);
  std::vector<Conductor> conductors;
  for (NodeId node{1}; node < kNodes; ++node) {
    for (int link = 0; link < 5; ++link)
      conductors.push_back({node, NodeId(random.Below(static_cast<int>(node))), 1});
  }
  EXPECT_LT(Factored(kNodes, conductors).terms(), 3 * conductors.size());
}

}  // namespace
}  // namespace fairplan::bounds
