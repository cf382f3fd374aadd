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

/// The direction of the field on each cell's lower faces, as `find_fluxes` takes it. On a face
/// across axis n, the directions along it are n + 1 and n + 2.
template <class Real>
class Faces {
 public:
  explicit Faces(const Planes<Real>& planes) {
    for (int n = 0; n < 3; ++n) field_.push_back(planes.field());
    for (int n = 0; n < 9; ++n) faces_.push_back(planes.field());
    for (int n = 0; n < 12; ++n) edges_.push_back(planes.rows(planes.cells().z));
  }

  /// Returns the longest step that keeps e within its neighbours' range, in units of Δ²/κ.
  /// Collective.
  double update(const BoxGas& gas, Planes<Real>& planes, const ShearShift<2>& shift) {
    copy_field(gas, planes);
    const Index cells = planes.cells();
    parallel_for(cells.z + 1, thread_count(),
                 [&](int k, int /*thread*/) { find_plane(k, planes, shift); });
    for (std::size_t end = 0; end < 2; ++end) {
      if (!planes.ends_at(sides[end]) || !gas.continuation().walls[end]) continue;
      for (Real* values : writable(2, 0, end == 0 ? 0 : cells.z))
        std::fill_n(values, cells.x * planes.pitch(), Real{0});
    }
    std::vector<double> rates(cells.z);
    parallel_for(cells.z, thread_count(),
                 [&](int k, int /*thread*/) { rates[k] = fastest_in(k, planes); });
    double fastest = std::ranges::max(rates);
    planes.domain().communicator().max({&fastest, 1});
    return 1 / std::max(fastest, 2.0);
  }

  [[nodiscard]] Three<Real> at(int axis, int i, int k) const {
    const auto of = [&](int n) { return faces_[3 * axis + n].row(i, k).data; };
    return {of(0), of(1), of(2)};
  }
  /// Those of the sliding edge, for one of the two whole shifts that bracket the true one.
  [[nodiscard]] Three<Real> at_edge(int side, int pairing, int k) const {
    const auto of = [&](int n) { return edges_[edge(side, pairing) + n].row(k).data; };
    return {of(0), of(1), of(2)};
  }

 private:
  static int edge(int side, int pairing) { return 3 * (side + 1 + pairing); }

  std::array<Real*, 3> writable(int axis, int i, int k) {
    const auto of = [&](int n) { return faces_[3 * axis + n].row(i, k).data; };
    return {of(0), of(1), of(2)};
  }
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

  void find_plane(int k, const Planes<Real>& planes, const ShearShift<2>& shift) {
    const Index cells = planes.cells();
    const std::ptrdiff_t count = cells.x * planes.pitch();
    find_directions(field(2, 0, k - 1), field(2, 0, k), count, writable(2, 0, k));
    if (k == cells.z) return;
    find_directions(field(0, -1, k), field(0, 0, k), count + planes.pitch(), writable(0, 0, k));
    find_directions(moved(field(1, 0, k), -1), field(1, 0, k), count, writable(1, 0, k));
    for (const int side : sides) {
      if (planes.domain().at_x_edge(side)) find_edge(side, k, planes, shift);
    }
  }

  // The plane's own arrays get the weighted magnitudes, for the step's limit.
  void find_edge(int side, int k, const Planes<Real>& planes, const ShearShift<2>& shift) {
    const RowShape<Real> shape = planes.shape();
    const int count = planes.cells().x;
    std::vector<Real> copy(3 * static_cast<std::size_t>(shape.padded()));
    const Row<Real> far{copy.data(), shape.padded()};
    const auto own = writable(0, side < 0 ? 0 : count, k);
    for (int pairing = 0; pairing < 2; ++pairing) {
      for (int n = 0; const Real* values : field(0, beyond(side, 1, count), k))
        shape.unroll(values, shift.shift(side, pairing), shape.padded(), far[n++]);
      const auto of = [&](int n) { return edges_[edge(side, pairing) + n].row(k).data; };
      find_directions(field(0, beyond(side, 0, count), k), {far[0], far[1], far[2]}, shape.padded(),
                      {of(0), of(1), of(2)});
      const auto weight = static_cast<Real>(shift.weight(pairing));
      for (int n = 0; n < 3; ++n) {
        for (int j = 0; j < shape.padded(); ++j)
          own[n][j] = (pairing == 0 ? 0 : own[n][j]) + weight * std::abs(of(n)[j]);
      }
    }
  }

  // The greatest sum of b_n² + ½|b_n b_t| over the faces of a cell.
  [[nodiscard, gnu::noinline]] double fastest_in(int k, const Planes<Real>& planes) const {
    using V = simd::Batch<Real>;
    const RowShape<Real> shape = planes.shape();
    V most(Real{0});
    for (int i = 0; i < planes.cells().x; ++i) {
      const std::array all{at(0, i, k), at(0, i + 1, k),       at(1, i, k),
                           at(2, i, k), moved(at(1, i, k), 1), at(2, i, k + 1)};
      for (int j = 0; j < shape.padded(); j += shape.lanes) {
        V sum(Real{0});
        for (const Three<Real>& face : all) {
          sum += simd::load(face[0] + j) + Real{0.125} * (simd::abs(simd::load(face[1] + j)) +
                                                          simd::abs(simd::load(face[2] + j)));
        }
        most = simd::max(most, shape.without_padding(j, sum));
      }
    }
    return std::ranges::max(simd::to_array(most));
  }

  std::vector<Field<Real>> field_;
  std::vector<Field<Real>> faces_;
  std::vector<Field<Real>> edges_;  // Their rows go by k.
};

}  // namespace ismbox::detail::cosmic_rays
