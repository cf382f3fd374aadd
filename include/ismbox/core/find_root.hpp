#pragma once

#include <array>
#include <cmath>
#include <limits>

namespace ismbox::detail {

/// A root of `function` between two positive `ends`, at which it has `values` of opposite sign, to
/// that many `bits`. It is false position in its Illinois form: the value at an end that stays is
/// halved, so that both ends close in. Boost's solvers would add a tenth to a model's compiling.
template <class Function>
double find_root(const Function& function, std::array<double, 2> ends, std::array<double, 2> values,
                 int bits = std::numeric_limits<double>::digits - 2) {
  while (std::abs(ends[1] - ends[0]) > std::ldexp(ends[1], -bits)) {
    double next = (ends[0] * values[1] - ends[1] * values[0]) / (values[1] - values[0]);
    if (!((next - ends[0]) * (ends[1] - next) > 0)) next = (ends[0] + ends[1]) / 2;
    const double value = function(next);
    if (value == 0) return next;
    if ((value < 0) == (values[1] < 0)) {
      values[0] /= 2;
    } else {
      ends[0] = ends[1];
      values[0] = values[1];
    }
    ends[1] = next;
    values[1] = value;
  }
  return (ends[0] + ends[1]) / 2;
}

}  // namespace ismbox::detail
