#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "ismbox/core/cold.hpp"

namespace ismbox {

/// The base of every error that the library throws. `what()` is written for the user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A parameter that cannot be used. The message begins with its name.
class ParameterError : public Error {
 public:
  ISMBOX_COLD ParameterError(std::string_view parameter, std::string_view problem)
      : Error{std::string{parameter} + " " + std::string{problem}},
        name_length_{parameter.size()} {}

  [[nodiscard]] std::string_view parameter() const { return {what(), name_length_}; }
  /// The message without the name.
  [[nodiscard]] std::string_view problem() const { return what() + name_length_ + 1; }

 private:
  std::size_t name_length_;
};

namespace detail {

/// `value` to `digits` significant figures, in any locale.
ISMBOX_COLD inline std::string to_text(double value, int digits = 6) {
  std::array<char, 32> text{};
  const auto result = std::to_chars(text.data(), text.data() + text.size(), value,
                                    std::chars_format::general, digits);
  return {text.data(), result.ptr};
}

// In the checks below, `unit` is the one in which users know the parameter.

ISMBOX_COLD inline void require_finite(std::string_view name, double value) {
  if (!std::isfinite(value)) {
    throw ParameterError{name, "must be a finite number, but is " + to_text(value)};
  }
}

ISMBOX_COLD inline void require_positive(std::string_view name, double value, double unit = 1) {
  require_finite(name, value);
  if (value <= 0) throw ParameterError{name, "must be positive, but is " + to_text(value / unit)};
}

ISMBOX_COLD inline void require_non_negative(std::string_view name, double value, double unit = 1) {
  require_finite(name, value);
  if (value < 0) {
    throw ParameterError{name, "must not be negative, but is " + to_text(value / unit)};
  }
}

ISMBOX_COLD inline void require_fraction(std::string_view name, double value) {
  require_non_negative(name, value);
  if (value > 1) throw ParameterError{name, "must be at most 1, but is " + to_text(value)};
}

}  // namespace detail
}  // namespace ismbox
