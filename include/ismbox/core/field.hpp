#pragma once

#include <algorithm>
#include <cstddef>

#include "ismbox/core/box.hpp"
#include "ismbox/core/cold.hpp"
#include "ismbox/core/field_view.hpp"
#include "ismbox/core/memory.hpp"
#include "ismbox/core/row.hpp"
#include "ismbox/core/threads.hpp"

namespace ismbox::detail {

struct FieldLayout {
  Index cells;
  int variables = 1;
  int halo = 0;         ///< Ghost cells at each end of x and z.
  bool y_halo = false;  ///< Whether rows have `RowShape::halo` ghost cells at each end.
};

/// Several variables on a block of cells, stored row by row: y is fastest, then the variable, then
/// x, then z. A row of all variables is thus one stream of memory. Each row starts on a SIMD
/// boundary.
template <class Real>
class Field {
 public:
  ISMBOX_COLD explicit Field(const FieldLayout& layout, int threads = 1)
      : layout_{layout},
        shape_{layout.cells.y},
        pitch_{pitch_for(layout)},
        x_stride_{pitch_ * layout.variables},
        z_stride_{x_stride_ * (layout.cells.x + 2 * layout.halo)},
        storage_{static_cast<std::size_t>(z_stride_ * planes() + lead)},
        origin_{storage_.data() + lead + layout.halo * (x_stride_ + z_stride_)} {
    std::fill_n(storage_.data(), lead, Real{0});
    parallel_for(planes(), threads, [&](int plane, int /*thread*/) {
      std::fill_n(storage_.data() + lead + plane * z_stride_, z_stride_, Real{0});
    });
  }

  /// A thread's scratch space: `rows` rows, numbered along x.
  static Field scratch(int length, int variables, int rows = 1, bool y_halo = false) {
    return Field{{.cells = {rows, length, 1}, .variables = variables, .y_halo = y_halo}};
  }

  /// One gap between rows holds the upper halo of one and the lower halo of the next.
  static std::ptrdiff_t pitch_for(const FieldLayout& layout) {
    using Shape = RowShape<Real>;
    return Shape::round_up(layout.cells.y) + (layout.y_halo ? Shape::round_up(2 * Shape::halo) : 0);
  }

  static double bytes(const FieldLayout& layout) {
    return static_cast<double>(sizeof(Real)) * static_cast<double>(pitch_for(layout)) *
           layout.variables * (layout.cells.x + 2 * layout.halo) *
           (layout.cells.z + 2 * layout.halo);
  }

  [[nodiscard]] const FieldLayout& layout() const { return layout_; }
  [[nodiscard]] Index cells() const { return layout_.cells; }
  [[nodiscard]] const RowShape<Real>& shape() const { return shape_; }
  [[nodiscard]] Strides strides() const { return {x_stride_, 1, z_stride_}; }

  [[nodiscard]] Row<Real> row(int i, int k = 0) {
    return {origin_ + i * x_stride_ + k * z_stride_, pitch_};
  }
  [[nodiscard]] Row<const Real> row(int i, int k = 0) const {
    return {origin_ + i * x_stride_ + k * z_stride_, pitch_};
  }

  [[nodiscard]] FieldView<Real> view(int variable) {
    return {row(0)[variable], cells(), strides()};
  }
  [[nodiscard]] FieldView<const Real> view(int variable) const {
    return {row(0)[variable], cells(), strides()};
  }

  /// Fills the padding and the y halo of `count` variables of a row.
  [[gnu::noinline]] void continue_periodically(Row<Real> values, int first, int count) const {
    const RowShape<Real> shape = shape_;
    if (shape.padded() != shape.cells()) {
      for (int n = first; n < first + count; ++n) shape.fill_padding(values[n]);
    }
    if (layout_.y_halo) {
      for (int n = first; n < first + count; ++n) shape.fill_halo(values[n]);
    }
  }

 private:
  // Room for the first row's halo, which keeps the alignment.
  static constexpr std::ptrdiff_t lead = 32;

  [[nodiscard]] int planes() const { return layout_.cells.z + 2 * layout_.halo; }

  FieldLayout layout_;
  RowShape<Real> shape_;
  std::ptrdiff_t pitch_;
  std::ptrdiff_t x_stride_;
  std::ptrdiff_t z_stride_;
  AlignedArray<Real> storage_;
  Real* origin_;
};

/// Copies the block's own rows of plane `k` to plane `to_k` of a field with the same rows.
template <class Real>
void copy_plane(const Field<Real>& from, int k, Field<Real>& to, int to_k) {
  std::copy_n(from.row(0, k).data, from.strides().x * from.cells().x, to.row(0, to_k).data);
}

}  // namespace ismbox::detail
