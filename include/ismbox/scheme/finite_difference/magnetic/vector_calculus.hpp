#pragma once

#include <array>

#include "ismbox/core/field.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"
#include "ismbox/scheme/finite_difference/stencil.hpp"

// Differences along two axes commute, so ∇·∇× and ∇×∇ vanish to rounding. Lengths are in cells.

namespace ismbox::detail::fd {

/// Three components, with the ghost cells that a stencil reaches along each axis.
template <int Order>
constexpr FieldLayout vector_layout(Index cells) {
  return {cells, 3, Order / 2, true};
}

template <class V>
[[gnu::always_inline]] inline std::array<V, 3> cross(const std::array<V, 3>& a,
                                                     const std::array<V, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The differences at a batch of cells of a Field with `vector_layout`.
template <int Order, class Real>
struct Differences {
  using V = simd::Batch<Real>;
  using Stencil = CentralStencil<Order>;

  Row<const Real> row;
  Strides strides;

  static Differences at(const Field<Real>& field, Index cell) {
    return {field.row(cell.x, cell.z) + cell.y, field.strides()};
  }
  [[gnu::always_inline]] Differences operator+(int j) const { return {row + j, strides}; }

  template <int Axis>
  [[nodiscard, gnu::always_inline]] auto along(int variable) const {
    return line(row[variable], stride_along<Axis>(strides));
  }

  template <int Axis>
  [[nodiscard, gnu::always_inline]] V derivative(int variable) const {
    return Stencil::derivative(along<Axis>(variable));
  }

  [[nodiscard, gnu::always_inline]] std::array<V, 3> gradient(int variable) const {
    return {derivative<0>(variable), derivative<1>(variable), derivative<2>(variable)};
  }

  [[nodiscard, gnu::always_inline]] V divergence() const {
    return derivative<0>(0) + derivative<1>(1) + derivative<2>(2);
  }

  template <int Axis>
  [[nodiscard, gnu::always_inline]] V curl() const {
    constexpr int next = (Axis + 1) % 3;
    constexpr int last = (Axis + 2) % 3;
    return derivative<next>(last) - derivative<last>(next);
  }

  /// The sum over the axes of the `Order`th difference, with the sign that damps.
  [[nodiscard, gnu::always_inline]] V smoothing(int variable) const {
    const V centres = Real{6} * row.load(variable);
    V sum(Real{0});
#pragma GCC unroll 4
    for (int m = reach; m > 0; --m) {
      const auto pair = [&](const auto& at) { return at(m) + at(-m); };
      const V around =
          pair(along<0>(variable)) + pair(along<1>(variable)) + pair(along<2>(variable));
      sum += weight(Order, m) * (around - centres);
    }
    return sum;
  }

  /// Never negative, and its sum over all cells is that of −f × `smoothing` of f.
  [[nodiscard, gnu::always_inline]] V roughness(int variable) const {
    return roughness_of(along<0>(variable)) + roughness_of(along<1>(variable)) +
           roughness_of(along<2>(variable));
  }

 private:
  static constexpr int reach = Order / 2;

  static constexpr Real binomial(int n, int k) {
    Real value = 1;
    for (int m = 1; m <= k; ++m)
      value = value * static_cast<Real>(n - k + m) / static_cast<Real>(m);
    return value;
  }

  static constexpr Real weight(int order, int m) {
    return (m % 2 == 1 ? 1 : -1) * binomial(order, order / 2 + m);
  }

  // The central difference of the even order `Count`, with the sign that damps.
  template <int Count, class At>
  [[gnu::always_inline]] static V even_difference(const At& at) {
    V sum = -binomial(Count, Count / 2) * at(0);
#pragma GCC unroll 4
    for (int m = 1; m <= Count / 2; ++m) sum += weight(Count, m) * (at(m) + at(-m));
    return sum;
  }

  // The square of the `reach`th difference. An odd one lies on faces, so the cell takes the mean
  // of its two: their sum and their difference, each squared, over 4.
  template <class At>
  [[gnu::always_inline]] static V roughness_of(const At& at) {
    constexpr int half = (reach + 1) / 2;
    const V even = even_difference<2 * half>(at);
    if constexpr (reach % 2 == 0) return even * even;
    V odd = at(half) - at(-half);
    if constexpr (reach == 3) odd -= Real{2} * (at(1) - at(-1));
    return Real{0.25} * (even * even + odd * odd);
  }
};

}  // namespace ismbox::detail::fd
