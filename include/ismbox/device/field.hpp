#pragma once

#include <cstddef>

#include "ismbox/core/field.hpp"
#include "ismbox/device/array.hpp"

namespace ismbox::detail::device {

/// A kernel's view of a Field on the device. `Real` is a simd::Lane.
template <class Real>
struct FieldRef {
  Pointer<Real> origin;
  int pitch = 0;
  int x_stride = 0;  ///< A GPU's integers have 32 bits, so only the step along z takes 64.
  int z_stride = 0;
  int length = 0;  ///< Of a row.

  [[nodiscard]] constexpr Row<Real> operator[](Index cell) const {
    return {origin.get() + (std::ptrdiff_t{cell.z} * z_stride + (cell.x * x_stride + cell.y)),
            pitch};
  }
  [[nodiscard]] constexpr Strides strides() const { return {x_stride, 1, z_stride}; }

  /// The view whose variable 0 is this one's `first`.
  [[nodiscard]] FieldRef from(int first) const {
    return {origin + std::ptrdiff_t{first} * pitch, pitch, x_stride, z_stride, length};
  }

  /// In a field with a y halo, gives that the first `count` variables of a cell at a row's end.
  ISMBOX_INLINE void continue_periodically(Index cell, int count) const {
    if (cell.y != 0 && cell.y != length - 1) return;
    const Row<Real> row = (*this)[cell];
    for (int n = 0; n < count; ++n) row[n][cell.y == 0 ? length : -length] = *row[n];
  }
};

/// Several variables on a block of cells, in the order of the processor's Field. A y halo is one
/// cell wide, and rows start on a boundary of 32 bytes. It starts at zero.
template <class Real>
class Field {
 public:
  ISMBOX_COLD Field(Backend& device, const FieldLayout& layout)
      : layout_{layout}, values_{device, size_of(layout)} {
    values_.zero();
  }

  static double bytes(const FieldLayout& layout) {
    return static_cast<double>(sizeof(Real) * size_of(layout));
  }
  static int pitch_of(const FieldLayout& layout) {
    return parts_of(layout.cells.y + (layout.y_halo ? 2 : 0), 8) * 8;
  }

  [[nodiscard]] const FieldLayout& layout() const { return layout_; }
  [[nodiscard]] Index cells() const { return layout_.cells; }
  [[nodiscard]] Array<Real>& values() { return values_; }
  [[nodiscard]] const Array<Real>& values() const { return values_; }

  [[nodiscard]] std::ptrdiff_t x_stride() const {
    return std::ptrdiff_t{pitch_of(layout_)} * layout_.variables;
  }
  [[nodiscard]] std::ptrdiff_t z_stride() const {
    return x_stride() * (cells().x + 2 * layout_.halo);
  }
  /// Where row (`i`, `k`) starts among the `values`.
  [[nodiscard]] std::ptrdiff_t place(int i, int k) const {
    return lead + (i + layout_.halo) * x_stride() + (k + layout_.halo) * z_stride();
  }

  [[nodiscard]] FieldRef<Real> ref() const {
    return {values_.data() + place(0, 0), pitch_of(layout_), static_cast<int>(x_stride()),
            static_cast<int>(z_stride()), cells().y};
  }

  void zero_plane(int k) { values_.zero(place(-layout_.halo, k), z_stride()); }

 private:
  // Room for the first row's halo, which keeps the alignment.
  static constexpr std::ptrdiff_t lead = 32;

  static std::size_t size_of(const FieldLayout& layout) {
    return lead + static_cast<std::size_t>(pitch_of(layout)) * layout.variables *
                      (layout.cells.x + 2 * layout.halo) * (layout.cells.z + 2 * layout.halo);
  }

  FieldLayout layout_;
  Array<Real> values_;
};

}  // namespace ismbox::detail::device
