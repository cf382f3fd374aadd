#pragma once

#include <array>
#include <functional>

#include "ismbox/core/box.hpp"
#include "ismbox/core/field_view.hpp"

namespace ismbox {

/// A field to start from, B = `uniform` + ∇×A, which has no divergence whatever A is.
struct MagneticField {
  std::array<double, 3> uniform{};
  /// A, or nothing. It is asked for inside the box and on its faces, and must continue across
  /// periodic and sliding ones as the gas does.
  std::function<std::array<double, 3>(const Position&)> potential{};
};

/// B_x, B_y and B_z at the centres of a block's cells.
template <class Real>
using FieldComponents = std::array<FieldView<const Real>, 3>;

}  // namespace ismbox
