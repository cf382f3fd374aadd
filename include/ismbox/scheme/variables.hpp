#pragma once

#include <array>
#include <cstddef>

#include "ismbox/boundary/vertical.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/physics/gravity.hpp"

namespace ismbox::detail {

/// Where both schemes keep the variables that they have in common.
namespace slot {
inline constexpr int density = 0;
inline constexpr int velocity = 1;  ///< And the next two.
inline constexpr int sound_speed = 5;
}  // namespace slot

/// The distance in memory to the next cell along an axis.
template <int Axis>
[[gnu::always_inline]] constexpr std::ptrdiff_t stride_along(const Strides& strides) {
  return std::array<std::ptrdiff_t, 3>{strides.x, 1, strides.z}[Axis];
}

/// The gravitational potential of the block's plane `k`. A periodic box repeats it, so that an
/// atmosphere can rest there too.
inline double potential_of_plane(const Gravity& gravity, const Domain& domain, bool periodic_z,
                                 int k) {
  const int plane = domain.block().first.z + k;
  return gravity.potential(
      domain.box().z(periodic_z ? wrap(plane, domain.box().cells().z) : plane));
}

/// Calls `fill(ghost row, edge row, inner row, side, layer)` for each row beyond the box's top and
/// bottom, with `x_depth` ghost columns at each end.
template <class Real, class Fill>
void for_each_row_beyond_z(Field<Real>& field, const Domain& domain, int depth, int x_depth,
                           const Fill& fill) {
  const Index cells = field.cells();
  for (const int side : sides) {
    if (!domain.at_z_edge(side)) continue;
    for (int layer = 1; layer <= depth; ++layer) {
      for (int i = -x_depth; i < cells.x + x_depth; ++i) {
        const auto row = [&](int at) { return field.row(i, beyond(side, at, cells.z)); };
        fill(row(layer), row(0), row(-1), side, layer);
      }
    }
  }
}

/// Fills the rows beyond an open top and bottom from its policy. `load(row)` and `store(row, gas)`
/// translate between a scheme's variables and the gas.
template <class Real, VerticalPolicy Vertical, class Load, class Store>
void fill_vertical_ghosts(Field<Real>& field, const Domain& domain, const Vertical& vertical,
                          int depth, int x_depth, const Load& load, const Store& store) {
  if constexpr (!Vertical::periodic) {
    const auto fill = [&](Row<Real> ghost, Row<Real> edge, Row<Real> inner, int side, int layer) {
      const auto mirrored = [side](GasState<simd::Batch<Real>> gas) {
        gas.velocity[2] *= static_cast<Real>(side);
        return gas;
      };
      for (int j = 0; j < field.shape().padded(); j += simd::lanes<Real>) {
        store(ghost + j,
              mirrored(vertical.ghost(mirrored(load(edge + j)), mirrored(load(inner + j)), layer,
                                      domain.box().spacing())));
      }
      field.continue_periodically(ghost, 0, field.layout().variables);
    };
    for_each_row_beyond_z(field, domain, depth, x_depth, fill);
  }
}

template <class Cells>
[[gnu::always_inline]] inline auto load_velocity(const Cells& row) {
  return std::array{row.load(slot::velocity), row.load(slot::velocity + 1),
                    row.load(slot::velocity + 2)};
}

template <class Real>
[[gnu::always_inline]] inline void store_velocity(
    Row<Real> row, const std::array<simd::Batch<Real>, 3>& velocity) {
  row.store(slot::velocity, velocity[0]);
  row.store(slot::velocity + 1, velocity[1]);
  row.store(slot::velocity + 2, velocity[2]);
}

template <class V>
[[gnu::always_inline]] inline V dot(const std::array<V, 3>& a, const std::array<V, 3>& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class V>
[[gnu::always_inline]] inline std::array<V, 3> difference(const std::array<V, 3>& a,
                                                          const std::array<V, 3>& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

}  // namespace ismbox::detail
