#pragma once

#include <algorithm>
#include <array>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/cosmic_rays/pointwise.hpp"
#include "ismbox/device/field.hpp"

namespace ismbox::detail::cosmic_rays {

/// The diffusion's stencil around one thread's cell. Each thread finds all six of its faces, so a
/// stage is one launch, and stores no slopes or fluxes.
template <class Real>
struct DeviceStencil {
  device::FieldRef<Real> energy;  ///< Its ghost rows are filled, and do not slide.
  device::FieldRef<Real> field;   ///< Likewise, or null.
  ShearShift<2> shift;
  Index cells;
  std::array<bool, 2> slides;  ///< Whether the block has the box's edge, at each end of x.
  std::array<bool, 2> ends;    ///< Whether it has the bottom, and the top.
  std::array<bool, 2> walls;   ///< Whether those are walls.

  /// The sum of `face_rate`.
  [[nodiscard]] ISMBOX_INLINE Real rate(Index cell) const {
    return sum_over_faces(cell, [&](int axis, int /*side*/, Index other) {
      return face_rate(weights(axis, cell, other));
    });
  }

  /// Δ²∇·(bb·∇e).
  [[nodiscard]] ISMBOX_INLINE Real net_flux(Index cell) const {
    return sum_over_faces(cell, [&](int axis, int side, Index other) {
      if (is_beyond_end(other) && walls[side < 0 ? 0 : 1]) return Real{0};
      const std::array own = profile(axis, cell);
      const std::array far = profile(axis, other);
      const std::array across = weights(axis, cell, other);
      return side < 0 ? -face_flux(across, far, own) : face_flux(across, own, far);
    });
  }

 private:
  // Each of two whole shifts pairs the cells of the sliding edges one to one.
  template <class Face>
  [[nodiscard]] ISMBOX_INLINE Real sum_over_faces(Index cell, const Face& face) const {
    Real sum{0};
    ISMBOX_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      ISMBOX_UNROLL
      for (int side = -1; side <= 1; side += 2) {
        const Index other = next_to(cell, axis, side);
        if (axis != 0 || !is_beyond_edge(other)) {
          sum += face(axis, side, other);
          continue;
        }
        for (int pairing = 0; pairing < 2; ++pairing)
          sum += Real{shift.weight(pairing)} * face(axis, side, paired(other, side, pairing));
      }
    }
    return sum;
  }

  [[nodiscard]] constexpr Index next_to(Index cell, int axis, int side) const {
    if (axis == 0) return {cell.x + side, cell.y, cell.z};
    if (axis == 2) return {cell.x, cell.y, cell.z + side};
    const int j = cell.y + side;
    return {cell.x, j < 0 || j == cells.y ? j - side * cells.y : j, cell.z};
  }
  [[nodiscard]] constexpr Index paired(Index ghost, int side, int pairing) const {
    return {ghost.x, wrap(ghost.y + shift.shift(side, pairing), cells.y), ghost.z};
  }
  [[nodiscard]] constexpr bool is_beyond_edge(Index cell) const {
    return (cell.x < 0 && slides[0]) || (cell.x == cells.x && slides[1]);
  }
  [[nodiscard]] constexpr bool is_beyond_end(Index cell) const {
    return (cell.z < 0 && ends[0]) || (cell.z == cells.z && ends[1]);
  }
  // The last plane is repeated beyond the bottom and the top.
  [[nodiscard]] constexpr Index inside(Index cell) const {
    return {cell.x, cell.y,
            is_beyond_end(cell) ? std::min(std::max(cell.z, 0), cells.z - 1) : cell.z};
  }

  // It is zero beyond an end that is not a wall.
  [[nodiscard]] ISMBOX_INLINE Real energy_at(Index cell) const {
    if (is_beyond_end(cell) && !(cell.z < 0 ? walls[0] : walls[1])) return 0;
    return energy[inside(cell)].load(0);
  }

  [[nodiscard]] ISMBOX_INLINE Real half_slope(int axis, Index cell, Real own) const {
    const auto beside = [&](int side) {
      const Index other = next_to(cell, axis, side);
      if (axis != 0 || !is_beyond_edge(other)) return energy_at(other);
      return shift.combine([&](int pairing) { return energy_at(paired(other, side, pairing)); });
    };
    return half_limited(own - beside(-1), beside(1) - own);
  }

  [[nodiscard]] ISMBOX_INLINE std::array<Real, 3> profile(int axis, Index cell) const {
    const Real own = energy_at(cell);
    return {own, half_slope((axis + 1) % 3, cell, own), half_slope((axis + 2) % 3, cell, own)};
  }

  [[nodiscard]] ISMBOX_INLINE std::array<Real, 3> weights(int axis, Index cell, Index other) const {
    const auto sum = [&](int t) {
      const int n = (axis + t) % 3;
      return field.origin ? field[cell].load(n) + field[inside(other)].load(n) : Real{0};
    };
    return face_weights(std::array{sum(0), sum(1), sum(2)});
  }
};

}  // namespace ismbox::detail::cosmic_rays
