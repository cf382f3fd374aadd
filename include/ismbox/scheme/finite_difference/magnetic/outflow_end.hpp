#pragma once

#include <limits>

#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/scheme/finite_difference/magnetic/vector_calculus.hpp"

namespace ismbox::detail::fd {

/// Gives B_x and B_y beyond the outflow end `side` of column `i` the slope of a wave that is
/// leaving, which is the change of u×B over its speed. With a level field alone the end would feel
/// no force, and reflect every wave.
template <int Order, class Real>
[[gnu::noinline, gnu::flatten]] void let_waves_out(const Field<Real>& gas, int side, int i,
                                                   Field<Real>& field) {
  using V = simd::Batch<Real>;
  const auto plane = [&](int layer) { return beyond(side, layer, field.cells().z); };
  for (int j = 0; j < field.shape().padded(); j += simd::lanes<Real>) {
    const Row<const Real> edge = gas.row(i, plane(0)) + j;
    const auto b = load_vector(field.row(i, plane(0)) + j);
    const auto du = difference(load_velocity(edge), load_velocity(gas.row(i, plane(-1)) + j));
    const V alfven_squared = dot(b, b) / edge.load(slot::density);
    // 1/v_A for a wave. A field that is too weak to carry this change of speed stays level.
    const V slowness = simd::sqrt(alfven_squared) /
                       (alfven_squared + dot(du, du) + std::numeric_limits<Real>::min());
    for (int axis = 0; axis < 2; ++axis) {
      const V slope = static_cast<Real>(side) * slowness * (b[axis] * du[2] - b[2] * du[axis]);
      for (int layer = 1; layer <= Order / 2; ++layer)
        (field.row(i, plane(layer)) + j).store(axis, b[axis] + static_cast<Real>(layer) * slope);
    }
  }
}

}  // namespace ismbox::detail::fd
