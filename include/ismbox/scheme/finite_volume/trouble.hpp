#pragma once

#include <cmath>
#include <span>

#include "ismbox/core/work_ref.hpp"
#include "ismbox/parallel/grid.hpp"

namespace ismbox::detail::fv {

/// Calls `mark(cell)` for the block's cells around each of `spots`, by local index, as the box
/// continues across its faces. A failure spreads up to two cells along each later sweep before it
/// is seen.
inline void mark_around(const Domain& domain, const Continuation& continuation,
                        std::span<const Index> spots, WorkRef<Index> mark) {
  constexpr int reach = 3;
  const Index cells = domain.box().cells();
  const auto mark_row = [&](Index spot, int i, int k) {
    const Index row{wrap(i, cells.x), 0, continuation.periodic_z ? wrap(k, cells.z) : k};
    if (!domain.block().contains(row)) return;
    const int image = (i - row.x) / cells.x;
    const double middle = spot.y - image * continuation.shear_offset / domain.box().spacing();
    const Index local = domain.block().to_local(row);
    const auto last = static_cast<int>(std::ceil(middle)) + reach;
    for (int j = static_cast<int>(std::floor(middle)) - reach; j <= last; ++j)
      mark({local.x, wrap(j, cells.y), local.z});
  };
  for (const Index spot : spots) {
    for (int k = spot.z - reach; k <= spot.z + reach; ++k) {
      for (int i = spot.x - reach; i <= spot.x + reach; ++i) mark_row(spot, i, k);
    }
  }
}

}  // namespace ismbox::detail::fv
