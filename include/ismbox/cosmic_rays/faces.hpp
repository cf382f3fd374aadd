#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/cosmic_rays/kernels.hpp"
#include "ismbox/cosmic_rays/planes.hpp"
#include "ismbox/mhd/component.hpp"
#include "ismbox/terms/box_gas.hpp"

namespace ismbox::detail::cosmic_rays {

/// The field on either side of each cell's lower faces.
template <class Real>
class Faces {
 public:
  explicit Faces(const Planes<Real>& planes) : cells_{planes.cells()} {
    for (int n = 0; n < 3; ++n) field_.push_back(planes.field());
    for (int n = 0; n < 12; ++n) edges_.push_back(planes.rows(cells_.z));
  }

  /// Returns the block's greatest sum of `face_rate` over a cell. Collective.
  double update(const BoxGas& gas, Planes<Real>& planes, const ShearShift<2>& shift) {
    copy_field(gas, planes);
    for (std::size_t end = 0; end < 2; ++end)
      walls_[end] = planes.ends_at(sides[end]) && gas.continuation().walls[end];
    std::vector<double> rates(cells_.z);
    parallel_for(cells_.z, thread_count(), [&](int k, int /*thread*/) {
      for (const int side : sides) {
        if (planes.domain().at_x_edge(side)) copy_edge(side, k, planes.shape(), shift);
      }
      rates[k] = fastest_in(k, planes, shift);
    });
    return std::ranges::max(rates);
  }

  [[nodiscard]] FaceField<Real> at(int axis, int i, int k) const {
    const Three<Real> own = field(axis, i, k);
    if (axis == 1) return {moved(own, -1), own};
    return {axis == 0 ? field(0, i - 1, k) : field(2, i, k - 1), own};
  }
  /// Those of the sliding edge, for one of the two whole shifts that bracket the true one.
  [[nodiscard]] FaceField<Real> at_edge(int side, int pairing, int k) const {
    const auto of = [&](int n) { return edges_[edge(side, pairing) + n].row(k).data; };
    return {field(0, beyond(side, 0, cells_.x), k), {of(0), of(1), of(2)}};
  }
  /// Whether nothing passes the lower faces of plane `k`.
  [[nodiscard]] bool is_wall(int k) const {
    return (k == 0 && walls_[0]) || (k == cells_.z && walls_[1]);
  }

 private:
  static int edge(int side, int pairing) { return 3 * (side + 1 + pairing); }

  [[nodiscard]] Three<Real> field(int axis, int i, int k) const {
    const auto of = [&](int n) { return field_[(axis + n) % 3].row(i, k).data; };
    return {of(0), of(1), of(2)};
  }

  void copy_field(const BoxGas& gas, Planes<Real>& planes) {
    const MagneticComponent* magnetic = magnetic_component(gas);
    if (magnetic == nullptr) return;
    const auto centred = std::get<FieldComponents<Real>>(
        magnetic->centred(gas.continuation().shear_offset).components);
    const Index cells = planes.cells();
    for (int axis = 0; axis < 3; ++axis) {
      Field<Real>& copy = field_[axis];
      parallel_for(cells.z, thread_count(), [&](int k, int /*thread*/) {
        for (int i = 0; i < cells.x; ++i) {
          std::copy_n(&centred[axis](i, 0, k), cells.y, copy.row(i, k).data);
          copy.continue_periodically(copy.row(i, k), 0, 1);
        }
      });
      planes.fill_ghosts(copy, {true, true});
    }
  }

  void copy_edge(int side, int k, RowShape<Real> shape, const ShearShift<2>& shift) {
    for (int pairing = 0; pairing < 2; ++pairing) {
      for (int n = edge(side, pairing); const Real* values : field(0, beyond(side, 1, cells_.x), k))
        shape.unroll(values, shift.shift(side, pairing), shape.padded(), edges_[n++].row(k).data);
    }
  }

  [[nodiscard, gnu::noinline]] double fastest_in(int k, const Planes<Real>& planes,
                                                 const ShearShift<2>& shift) const {
    using V = simd::Batch<Real>;
    const RowShape<Real> shape = planes.shape();
    V most(Real{0});
    for (int i = 0; i < cells_.x; ++i) {
      const FaceField<Real> along_y = at(1, i, k);
      const std::array others{along_y, FaceField<Real>{along_y.upper, moved(along_y.upper, 1)},
                              at(2, i, k), at(2, i, k + 1)};
      for (int j = 0; j < shape.padded(); j += shape.lanes) {
        const auto rate = [j](const FaceField<Real>& face) { return face_rate(face.weights(j)); };
        V sum(Real{0});
        for (const FaceField<Real>& face : others) sum += rate(face);
        for (const int side : sides) {
          if (i != beyond(side, 0, cells_.x) || !planes.domain().at_x_edge(side)) {
            sum += rate(at(0, side < 0 ? i : i + 1, k));
            continue;
          }
          for (int pairing = 0; pairing < 2; ++pairing)
            sum += static_cast<Real>(shift.weight(pairing)) * rate(at_edge(side, pairing, k));
        }
        most = simd::max(most, shape.without_padding(j, sum));
      }
    }
    return std::ranges::max(simd::to_array(most));
  }

  Index cells_;
  std::array<bool, 2> walls_{};
  std::vector<Field<Real>> field_;
  std::vector<Field<Real>> edges_;  // The other edge's B, shifted. Their rows go by k.
};

}  // namespace ismbox::detail::cosmic_rays
