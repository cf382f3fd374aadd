#pragma once

#include <algorithm>

#include "ismbox/core/field.hpp"
#include "ismbox/scheme/rung.hpp"

namespace ismbox::detail::fv {

/// A FluxRegister has a plane for each slot of a border.
inline FieldLayout register_layout(const Domain& domain, int variables, bool has_borders) {
  const Index cells = domain.block().cells;
  if (!has_borders) return {{1, 1, 1}};
  return {{cells.x, cells.y, StepLadder::most_borders(domain.box().cells().z)}, variables};
}

/// A short step of this `length` adds a row of a border to the `sums`. The long one gets their
/// means in its place. Sum n belongs to `values(n)`.
template <class Real, class Values>
ISMBOX_INLINE inline void trade_fluxes(Row<Real> sums, int count, RowShape<Real> shape,
                                       const Border& border, Real length, const Values& values) {
  for (int n = 0; n < count; ++n) {
    Real* const row = values(n);
    for (int j = 0; j < shape.padded(); j += simd::lanes<Real>) {
      if (border.is_inner) {
        simd::store(row + j, (sums + j).load(n) / length);
      } else {
        (sums + j).store(n, (sums + j).load(n) + length * simd::load(row + j));
      }
    }
  }
}

/// For each border between step lengths, the integrals in time of what crosses it or lies on it.
///
/// The short steps find all the fluxes through a border, while the plane beyond it waits. That
/// plane then takes their sum, so what one side loses the other gains.
template <class Real>
class FluxRegister {
 public:
  FluxRegister(const Domain& domain, int variables, bool has_borders)
      : sums_{register_layout(domain, variables, has_borders)} {}

  /// Before the steps that lie below `rung`.
  void open(const Rung& rung) {
    for (const Border& border : rung.borders()) {
      if (border.is_inner && border.is_kept)
        std::fill_n(sums_.row(0, border.slot).data, sums_.strides().z, Real{0});
    }
  }

  [[nodiscard]] Row<Real> row(const Border& border, int i) { return sums_.row(i, border.slot); }

  /// Calls `trade_fluxes` for the first variables of `values`, which is row `i` of a border.
  [[gnu::noinline]] void trade(const Border& border, int i, Real length, Row<Real> values) {
    if (!border.is_kept) return;
    trade_fluxes(row(border, i), sums_.layout().variables, sums_.shape(), border, length,
                 [values](int n) { return values[n]; });
  }

 private:
  Field<Real> sums_;
};

}  // namespace ismbox::detail::fv
