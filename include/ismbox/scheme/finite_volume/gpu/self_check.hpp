#pragma once

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "ismbox/core/simd.hpp"
#include "ismbox/device/each_cell.hpp"
#include "ismbox/equations/equations.hpp"

// Where a constexpr function calls code for the host, nvcc drops that call without a word. So the
// functions that a user may have written are tried on the device, and compared with the host's.

namespace ismbox::detail::fv::gpu {

template <class Method>
struct TryPolicies {
  using Real = typename Method::Real;
  using Values = std::array<Real, 4>;

  static constexpr int samples = 32;

  device::Pointer<Values> results;

  /// Amounts from 1e-7 to 1e7, and slopes of both signs and of many ratios.
  ISMBOX_INLINE static Values sample(int n) {
    using Equations = typename Method::Equations;
    const Real gamma = 1.5;
    const PointState<Real> at{{1, {}, 0}, {}, simd::exp(Real{n - samples / 2})};
    return {Equations::pressure(at), Equations::internal_energy(at, gamma),
            Equations::stiffness(at, gamma),
            Method::Reconstruction::slope(Real{n % 2 == 0 ? 1 : -1}, Real{n - samples / 2} / 3)};
  }

  ISMBOX_INLINE void operator()(Index cell) const { results[cell.y] = sample(cell.y); }
};

/// Throws a ParameterError if they differ.
template <class Method>
ISMBOX_COLD void check_policies(device::Backend& device) {
  using Trial = TryPolicies<Method>;
  std::vector<typename Trial::Values> found(Trial::samples);
  for (auto& values : found) values.fill(NAN);
  const device::Array<typename Trial::Values> results{device, found};
  for_each_cell(device, {device::Planes::range(0, 1), 1, Trial::samples}, Trial{results.data()});
  results.download(found);
  constexpr std::array names{"fluid's pressure", "fluid's energy", "fluid's stiffness",
                             "reconstruction's slope"};
  for (int n = 0; n < Trial::samples; ++n) {
    const auto wanted = Trial::sample(n);
    for (std::size_t m = 0; m < names.size(); ++m) {
      const auto ours = static_cast<double>(wanted[m]);
      const auto theirs = static_cast<double>(found[n][m]);
      if (!std::isfinite(ours) || std::abs(theirs - ours) <= 1e-3 * std::abs(ours) + 1e-30)
        continue;
      throw ParameterError{"device",
                           std::string{"gives the "} + names[m] + " as " + to_text(theirs) +
                               ", and the host as " + to_text(ours) +
                               "; mark that function, and all that it calls, ISMBOX_HOST_DEVICE"};
    }
  }
}

}  // namespace ismbox::detail::fv::gpu
