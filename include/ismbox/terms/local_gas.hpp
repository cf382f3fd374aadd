#pragma once

#include <array>
#include <cstddef>

#include "ismbox/core/box.hpp"
#include "ismbox/physics/gas.hpp"

namespace ismbox {

/// The tracers of one cell, as shares of its mass, in the order in which they were added.
class TracerValues {
 public:
  TracerValues() = default;
  TracerValues(const double* first, int count, std::ptrdiff_t stride = 1)
      : first_{first}, count_{count}, stride_{stride} {}

  [[nodiscard]] int size() const { return count_; }
  double operator[](int tracer) const { return first_[tracer * stride_]; }

 private:
  const double* first_ = nullptr;
  int count_ = 0;
  std::ptrdiff_t stride_ = 1;
};

/// The gas in one cell, with its place and time. It holds only during the call that gets it.
struct LocalGas : GasState<> {
  Position position = Position::Zero();
  double time = 0;
  double temperature = 0;
  TracerValues tracers{};
  std::array<double, 3> field{};  ///< B, in code units. It is zero in a model without a field.
  std::array<double, 3> curl{};   ///< ∇×B.
  double electron_fraction = 0;   ///< n_e/n_H of real gas. Zero for an ideal gas.
};

}  // namespace ismbox
