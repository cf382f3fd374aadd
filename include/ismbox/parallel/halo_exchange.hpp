#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/parallel/grid.hpp"

namespace ismbox::detail {

/// The two ends of an axis: the lower and the upper.
inline constexpr std::array<int, 2> sides{-1, 1};

/// The index of the ghost cell `layer` = 1, 2, … beyond an end of `count` cells. Layers 0, −1, …
/// are the cells inside.
constexpr int beyond(int side, int layer, int count) {
  return side < 0 ? -layer : count - 1 + layer;
}

/// Which ghost cells to fill.
struct HaloPart {
  int depth = 0;
  int first_variable = 0;
  int variables = 0;
};

/// In the place of a rank, beyond a top or bottom that is not periodic.
inline constexpr int nobody = -1;

/// The ranks beyond the block's two ends along x (`axis` 0) or z (2).
inline std::array<int, 2> neighbours_along(int axis, const Domain& domain, bool periodic_z) {
  const auto neighbour = [&](int side) {
    if (axis == 0) return domain.neighbour(side, 0);
    return !periodic_z && domain.at_z_edge(side) ? nobody : domain.neighbour(0, side);
  };
  return {neighbour(-1), neighbour(1)};
}

/// Sends `count` values to each neighbour, and gets as many. The `buffers` are the outgoing ones of
/// each end, and then the incoming.
template <class Real>
ISMBOX_COLD void trade_with(const Communicator& ranks, std::array<int, 2> neighbours,
                            std::array<std::vector<Real>, 4>& buffers, std::size_t count) {
  std::array<Transfer, 2> transfers;
  std::size_t used = 0;
  for (int end = 0; end < 2; ++end) {
    if (neighbours[end] == nobody) continue;
    transfers[used++] = {
        .rank = neighbours[end],
        .outgoing = std::as_bytes(std::span{buffers[end]}.first(count)),
        .incoming = std::as_writable_bytes(std::span{buffers[2 + end]}.first(count)),
        .outgoing_tag = end,
        .incoming_tag = 1 - end};
  }
  ranks.exchange(std::span{transfers}.first(used));
}

/// Copies ghost rows from the neighbouring blocks, or from the block's own far end. It knows
/// nothing of shear: rows that cross the box's x edge arrive unshifted.
template <class Real>
class HaloExchange {
 public:
  /// `largest` bounds the layouts of the fields that will be exchanged.
  ISMBOX_COLD HaloExchange(Domain domain, bool periodic_z, const FieldLayout& largest, int threads)
      : domain_{std::move(domain)}, periodic_z_{periodic_z}, threads_{threads} {
    if (domain_.communicator().size() == 1) return;
    const auto row = static_cast<std::size_t>(Field<Real>::pitch_for(largest));
    const int rows = std::max(largest.cells.x + 2 * largest.halo, largest.cells.z) * largest.halo;
    for (auto& buffer : buffers_) buffer.resize(row * largest.variables * rows);
  }

  /// Fills the ghost columns of some of the block's own planes.
  void along_x(Field<Real>& field, HaloPart part, std::span<const int> planes) {
    const int count = field.cells().x;
    exchange(field, part, neighbours_along(0, domain_, periodic_z_),
             static_cast<int>(planes.size()), [&](int side, int layer, int n) {
               return field.row(beyond(side, layer, count), planes[n]);
             });
  }

  /// Fills the ghost planes, with `x_depth` ghost columns at each end, but not beyond an open top.
  void along_z(Field<Real>& field, HaloPart part, int x_depth) {
    const Index cells = field.cells();
    exchange(field, part, neighbours_along(2, domain_, periodic_z_), cells.x + 2 * x_depth,
             [&](int side, int layer, int i) {
               return field.row(i - x_depth, beyond(side, layer, cells.z));
             });
  }

 private:
  // `row_at(side, layer, line)` gives the rows of each of `lines` lines across the block's ends.
  template <class RowAt>
  ISMBOX_COLD void exchange(const Field<Real>& field, HaloPart part, std::array<int, 2> neighbours,
                            int lines, const RowAt& row_at) {
    const std::ptrdiff_t length = field.row(0).pitch * part.variables;
    const auto start = [&](int side, int layer, int line) {
      return row_at(side, layer, line)[part.first_variable] -
             (field.layout().y_halo ? RowShape<Real>::halo : 0);
    };
    // Calls `copy(end, side, layer, line, place in a message)` for each ghost row with a source.
    const auto for_each_row = [&](const auto& copy) {
      parallel_for(lines, threads_, [&](int line, int /*thread*/) {
        for (std::size_t end = 0; end < 2; ++end) {
          for (int layer = 1; layer <= part.depth && neighbours[end] != nobody; ++layer) {
            copy(end, sides[end], layer, line, (line * part.depth + layer - 1) * length);
          }
        }
      });
    };

    if (neighbours[0] == nobody && neighbours[1] == nobody) return;
    if (neighbours[0] == domain_.communicator().rank()) {
      for_each_row([&](std::size_t, int side, int layer, int line, std::ptrdiff_t) {
        std::copy_n(start(-side, 1 - layer, line), length, start(side, layer, line));
      });
      return;
    }
    for_each_row([&](std::size_t end, int side, int layer, int line, std::ptrdiff_t place) {
      std::copy_n(start(side, 1 - layer, line), length, buffers_[end].data() + place);
    });
    trade_with(domain_.communicator(), neighbours, buffers_,
               static_cast<std::size_t>(length * lines * part.depth));
    for_each_row([&](std::size_t end, int side, int layer, int line, std::ptrdiff_t place) {
      std::copy_n(buffers_[2 + end].data() + place, length, start(side, layer, line));
    });
  }

  Domain domain_;
  bool periodic_z_;
  int threads_;
  std::array<std::vector<Real>, 4> buffers_;  // Outgoing at each end, then incoming.
};

}  // namespace ismbox::detail
