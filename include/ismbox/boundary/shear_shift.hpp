#pragma once

#include <array>
#include <cmath>

#include "ismbox/core/row.hpp"

namespace ismbox::detail {

/// The shift along y of rows that cross the sliding edge, as a weighted sum of `Points` shifts by
/// whole cells: Lagrange interpolation of order `Points`. Each such shift pairs the cells of the
/// two edges one to one, with the same weight from either side, so fluxes summed over these
/// pairings are conservative.
template <int Points>
class ShearShift {
 public:
  ShearShift(double offset, double spacing) {
    const double whole = std::floor(offset / spacing);
    const double fraction = offset / spacing - whole;
    least_ = static_cast<int>(whole) - central;
    for (int pairing = 0; pairing < Points; ++pairing) {
      double weight = 1;
      for (int other = 0; other < Points; ++other) {
        if (other != pairing) weight *= (fraction - (other - central)) / (pairing - other);
      }
      weights_[pairing] = weight;
    }
  }

  /// This pairing and the next bracket the true shift.
  static constexpr int central = Points / 2 - 1;

  [[nodiscard]] constexpr double weight(int pairing) const { return weights_[pairing]; }

  /// Beyond the edge `side`, a pairing puts the far edge's cell j + `shift` beside cell j.
  [[nodiscard]] constexpr int shift(int side, int pairing) const {
    return -side * (least_ + pairing);
  }

  /// Copies enough of a far-edge row that each pairing finds its cells at `copy + start(…)`.
  template <class Real>
  void unroll(const RowShape<Real>& shape, int side, const Real* values, Real* copy) const {
    shape.unroll(values, shift(side, side < 0 ? 0 : Points - 1), shape.padded() + Points - 1, copy);
  }
  static constexpr int start(int side, int pairing) {
    return side < 0 ? pairing : Points - 1 - pairing;
  }

  /// The interpolated batch, from a place in an unrolled row.
  template <class Real>
  [[nodiscard]] simd::Batch<Real> interpolate(int side, const Real* unrolled) const {
    return combine([&](int pairing) { return simd::load(unrolled + start(side, pairing)); });
  }

  /// The weighted sum of `value(pairing)`.
  template <class Value>
  [[nodiscard]] ISMBOX_INLINE auto combine(const Value& value) const {
    using V = decltype(value(0));
    // Differences from one point keep a uniform row exactly uniform.
    const V base = value(central);
    V change = simd::constant<V>(0);
    for (int pairing = 0; pairing < Points; ++pairing)
      change += simd::constant<V>(weight(pairing)) * (value(pairing) - base);
    return base + change;
  }

 private:
  int least_ = 0;
  std::array<double, Points> weights_{};
};

}  // namespace ismbox::detail
