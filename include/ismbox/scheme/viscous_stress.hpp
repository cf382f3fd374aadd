#pragma once

#include <array>

#include "ismbox/core/simd.hpp"
#include "ismbox/scheme/slots.hpp"

namespace ismbox::detail {

template <class V>
struct FaceStrain {
  std::array<V, 3> twice_traceless;  ///< 2ΔW_ij, for i along the face's normal.
  V tangential_divergence;           ///< The part of Δ∇·u from the other two axes.
};

/// Four times the change per cell along `Tangent` of a velocity, on the face above `cell`.
template <int Axis, int Tangent, class Cell>
ISMBOX_INLINE inline auto change_along_face(const Cell& cell, int component) {
  const auto change = [u = slot::velocity +
                           component](const Cell& side) __attribute__((always_inline)) {
    return side.template moved<Tangent>(1).load(u) - side.template moved<Tangent>(-1).load(u);
  };
  return change(cell) + change(cell.template moved<Axis>(1));
}

/// The rate of strain on the face between `cell` and the next along `Axis`. `normal` holds the
/// change of the velocity across the face, per cell. A cell gives a variable by `load(slot)`, and a
/// neighbour by `moved<Axis>(cells)`.
template <int Axis, class Cell, class V>
ISMBOX_INLINE inline FaceStrain<V> face_strain(const Cell& cell, const std::array<V, 3>& normal) {
  constexpr int second = (Axis + 1) % 3;
  constexpr int third = (Axis + 2) % 3;
  const V quarter = simd::constant<V>(0.25);

  FaceStrain<V> strain;
  strain.tangential_divergence = quarter * (change_along_face<Axis, second>(cell, second) +
                                            change_along_face<Axis, third>(cell, third));
  strain.twice_traceless[Axis] = simd::constant<V>(4.0 / 3) * normal[Axis] -
                                 simd::constant<V>(2.0 / 3) * strain.tangential_divergence;
  strain.twice_traceless[second] =
      normal[second] + quarter * change_along_face<Axis, second>(cell, Axis);
  strain.twice_traceless[third] =
      normal[third] + quarter * change_along_face<Axis, third>(cell, Axis);
  return strain;
}

}  // namespace ismbox::detail
