#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "ismbox/cosmic_rays/faces.hpp"

namespace ismbox::detail::cosmic_rays {

/// What a stage reads. Beyond the sliding edge, `values` has interpolated ghost cells, and `far`
/// has the other edge's own cells, with a row for each k.
template <class Real>
struct StageInput {
  const Planes<Real>& planes;
  const Faces<Real>& faces;
  const ShearShift<2>& shift;
  const Field<Real>& values;
  const std::vector<Field<Real>>& far;  ///< For each side.
};

/// Takes a stage for some planes, from the bottom up. Each thread has one.
template <class Real>
class Stencil {
 public:
  explicit Stencil(const Planes<Real>& planes) : edge_{planes.rows(8)} {
    for (int n = 0; n < arrays; ++n) scratch_.push_back(planes.rows(planes.cells().x));
  }

  /// `older` gets the new values, with the halos of its rows.
  void apply(const StageInput<Real>& in, Stage stage, int first, int end, Field<Real>& older) {
    const int columns = in.planes.cells().x;
    const std::ptrdiff_t pitch = in.planes.pitch();
    const std::ptrdiff_t count = columns * pitch;
    find_horizontal_slopes(in, first - 1);
    cross_upper_face(in, first - 1);
    for (int k = first; k < end; ++k) {
      const Real* values = in.values.row(0, k).data;
      find_half_slopes(values - pitch, in.values.strides().z, count + 2 * pitch,
                       at(slope_z) - pitch);
      const Three<Real> across_x{values, at(slope_y, k), at(slope_z)};
      const Three<Real> across_y{values, at(slope_z), at(slope_x, k)};
      find_fluxes(moved(across_x, -pitch), across_x, in.faces.at(0, 0, k), count + pitch,
                  at(flux_x));
      find_fluxes(moved(across_y, -1), across_y, in.faces.at(1, 0, k), count, at(flux_y));
      for (const int side : sides) {
        if (in.planes.domain().at_x_edge(side)) cross_edge(in, side, k, across_x);
      }
      cross_upper_face(in, k);
      take_stage<Real>(stage, values, {at(flux_x), at(flux_y), at(flux_z, k - 1)},
                       {at(flux_x) + pitch, at(flux_y) + 1, at(flux_z, k)}, count,
                       older.row(0, k).data);
      for (int i = 0; i < columns; ++i) continue_row(in.planes, older.row(i, k).data);
    }
  }

 private:
  // The first three have a plane for even k, and one for odd.
  static constexpr int slope_x = 0;
  static constexpr int slope_y = 2;
  static constexpr int flux_z = 4;
  static constexpr int slope_z = 6;
  static constexpr int flux_x = 7;
  static constexpr int flux_y = 8;
  static constexpr int arrays = 9;

  Real* at(int array, int k = 0) { return scratch_[array + (k + 2) % 2].row(0).data; }

  // Wide batches leave a gap between the halos, whose values must not grow.
  static void continue_row(const Planes<Real>& planes, Real* values) {
    const RowShape<Real> shape = planes.shape();
    shape.fill_padding(values);
    shape.fill_halo(values);
    if constexpr (RowShape<Real>::lanes > 2 * RowShape<Real>::halo)
      std::fill(values + shape.padded() + shape.halo, values + planes.pitch() - shape.halo,
                Real{0});
  }

  // A face along y needs those of the cell before each row too.
  void find_horizontal_slopes(const StageInput<Real>& in, int k) {
    const std::ptrdiff_t pitch = in.planes.pitch();
    const std::ptrdiff_t count = in.planes.cells().x * pitch;
    const Real* values = in.values.row(0, k).data;
    constexpr int lead = simd::lanes<Real>;
    find_half_slopes(values - lead, pitch, count + lead, at(slope_x, k) - lead);
    find_half_slopes(values - pitch, 1, count + 2 * pitch, at(slope_y, k) - pitch);
  }

  void cross_upper_face(const StageInput<Real>& in, int k) {
    find_horizontal_slopes(in, k + 1);
    const auto cells = [&](int plane) {
      return Three<Real>{in.values.row(0, plane).data, at(slope_x, plane), at(slope_y, plane)};
    };
    const std::ptrdiff_t count = in.planes.cells().x * in.planes.pitch();
    find_fluxes(cells(k), cells(k + 1), in.faces.at(2, 0, k + 1), count, at(flux_z, k));
    if (in.faces.is_wall(k + 1)) std::fill_n(at(flux_z, k), count, Real{0});
  }

  // Each of two whole shifts pairs the cells of the edges one to one, so what leaves through one
  // edge enters through the other.
  void cross_edge(const StageInput<Real>& in, int side, int k, const Three<Real>& cells) {
    const RowShape<Real> shape = in.planes.shape();
    const std::ptrdiff_t pitch = in.planes.pitch();
    const int columns = in.planes.cells().x;
    const auto row = [&](int n) { return edge_.row(n).data; };
    const Real* values = in.far[side < 0 ? 0 : 1].row(k).data;
    find_half_slopes(values, 1, shape.padded(), row(0));
    find_half_slopes(values, pitch, shape.padded(), row(1));
    for (int n = 2; const Real* own : Three<Real>{values, row(0), row(1)})
      in.shift.unroll(shape, side, own, row(n++));
    const Three<Real> near = moved(cells, beyond(side, 0, columns) * pitch);
    for (int pairing = 0; pairing < 2; ++pairing) {
      const auto far = moved<Real>({row(2), row(3), row(4)}, in.shift.start(side, pairing));
      find_fluxes(side < 0 ? far : near, side < 0 ? near : far, in.faces.at_edge(side, pairing, k),
                  shape.padded(), row(5 + pairing));
    }
    Real* fluxes = at(flux_x) + (side < 0 ? 0 : columns * pitch);
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      simd::store(fluxes + j, static_cast<Real>(in.shift.weight(0)) * simd::load(row(5) + j) +
                                  static_cast<Real>(in.shift.weight(1)) * simd::load(row(6) + j));
    }
  }

  std::vector<Field<Real>> scratch_;
  Field<Real> edge_;
};

}  // namespace ismbox::detail::cosmic_rays
