#pragma once

#include <array>
#include <optional>

#include "ismbox/equations/equations.hpp"

namespace ismbox::app {

/// A magnetic model's equations and first field. field_flags.hpp describes each member.
struct FieldOptions {
  Mhd equations{};
  std::array<double, 3> uniform{};
  std::optional<double> beta{};
  double noise = 0;
  std::optional<double> noise_scale{};

  /// Whether any of them sets a field at the start.
  [[nodiscard]] bool gives_a_field() const {
    return uniform != std::array<double, 3>{} || beta || noise != 0;
  }
};

}  // namespace ismbox::app
