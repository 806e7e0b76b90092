// A plan's links lie all over a large graph, and fetching them is most of the work of a walk
// through them. So this one asks for each a little ahead of time.
#ifndef FAIRPLAN_CORE_MODEL_FOR_EACH_LINK_H_
#define FAIRPLAN_CORE_MODEL_FOR_EACH_LINK_H_

#include <span>

#include "fairplan/core/model/graph.h"

namespace fairplan {

// Calls `visit(id)` for each of `links`, which may have ids that the graph lacks.
template <typename Visit>
void ForEachLink(const Graph& graph, std::span<const LinkId> links, Visit visit) {
  constexpr size_t kLookAhead = 12;
  for (size_t i = 0; i < links.size(); ++i) {
    if (i + kLookAhead < links.size() && links[i + kLookAhead] < graph.link_count())
      __builtin_prefetch(&graph.link(links[i + kLookAhead]));
    visit(links[i]);
  }
}

}  // namespace fairplan

#endif  // FAIRPLAN_CORE_MODEL_FOR_EACH_LINK_H_
