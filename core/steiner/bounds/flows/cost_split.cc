#include "fairplan/core/steiner/bounds/flows/cost_split.h"

#include <algorithm>
#include <cassert>

namespace fairplan::bounds {

CostSplit::CostSplit(const Problem& problem, const FlowTables& tables, Cost upper, WorkLimit& work)
    : problem_(problem),
      tables_(tables),
      scale_(upper),
      left_(2 * static_cast<size_t>(problem.graph().link_count())),
      // An arc that no tree can use is as long as the best tree for every group.
      lengths_(left_.size(), scale_.ToUnits(upper)) {
  const auto unit = static_cast<double>(scale_.ToUnits(tables.unit));
  for (size_t i = 0; i < tables.arcs.size(); ++i) {
    const int index = tables.arcs[i].index;
    left_[index] = scale_.ToUnits(CostOfArc(problem.graph().link(LinkId(index / 2)), index % 2));
    const auto cost = static_cast<double>(left_[index]);
    double wishes = 0;
    for (GroupId group{0}; group < problem.group_count(); ++group) wishes += Wish(i, group);
    const double factor = wishes > 0 ? std::min(unit / tables.arcs[i].step, cost / wishes) : 0;
    shares_.push_back({factor, (cost - factor * wishes) / problem.group_count(), cost});
  }
  work.Spend(std::ssize(tables.flows) / 4);
}

// What the next step would cut off the group's flow. At the optimum that is the step times its
// share.
double CostSplit::Wish(size_t arc, GroupId group) const {
  const FlowTables::Arc& own = tables_.arcs[arc];
  const float rise = tables_.potentials[tables_.at(own.head, group)] -
                     tables_.potentials[tables_.at(own.tail, group)];
  return std::max(0.0F, tables_.flows[tables_.at(arc, group)] + own.step * rise - own.load);
}

bool CostSplit::Resume(WorkLimit& work) {
  for (; next_ < problem_.group_count(); ++next_) {
    if (work.spent()) return false;
    Measure(next_);
    work.Spend(4 * std::ssize(shares_));
  }
  return true;
}

// A group may use what the earlier ones have left of their shares, and leaves what it does not
// need.
void CostSplit::Measure(GroupId group) {
  for (size_t i = 0; i < shares_.size(); ++i) {
    Shares& shares = shares_[i];
    shares.reserved =
        std::max(0.0, shares.reserved - shares.factor * Wish(i, group) - shares.extra);
    const int index = tables_.arcs[i].index;
    lengths_[index] = std::max<Units>(left_[index] - static_cast<Units>(shares.reserved), 0);
  }
  const Graph& graph = problem_.graph();
  paths_.Reset(graph.node_count());
  for (const NodeId member : problem_.members(group)) paths_.AddSource(member);
  for (NodeId node; (node = paths_.Pop()) != problem_.root();) {
    paths_.Scan(node, graph.arcs(node),
                [&](const Arc& arc) { return lengths_[ArcInto(node, arc)]; });
  }
  const Units reach = paths_.distance(problem_.root());
  bound_ += reach;
  const auto height = [&](int node) { return std::min(paths_.distance(NodeId(node)), reach); };
  for (const FlowTables::Arc& arc : tables_.arcs) {
    left_[arc.index] -= std::max<Units>(height(arc.tail) - height(arc.head), 0);
    assert(left_[arc.index] >= 0);
  }
}

}  // namespace fairplan::bounds
