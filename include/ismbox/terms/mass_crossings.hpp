#pragma once

#include <array>

#include "ismbox/core/field_view.hpp"

namespace ismbox::detail {

/// What a conservative scheme keeps for each cell during an interval of the split terms.
namespace crossing {

/// A cell's faces. The upper one along y is the lower one of the next cell in its row.
struct Face {
  int axis;
  int side;
};
inline constexpr std::array<Face, 5> faces{{{0, -1}, {0, 1}, {1, -1}, {2, -1}, {2, 1}}};

/// For each of the `faces`: the mass that has crossed it in the direction of its axis, over a
/// cell's volume. The background shear's own flow does not count.
inline constexpr int mass = 0;
/// Room for the term that `follows_mass`, which a checkpoint keeps too.
inline constexpr int notes = 5;
inline constexpr int count = 11;

}  // namespace crossing

/// The gas of a block, with its crossings. Each row along y is contiguous.
template <class Real>
struct MassCrossings {
  FieldView<Real> density;
  std::array<FieldView<Real>, 3> velocity;
  FieldView<Real> pressure;
  std::array<FieldView<Real>, crossing::count> values;
};

}  // namespace ismbox::detail
