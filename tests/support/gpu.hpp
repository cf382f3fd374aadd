#pragma once

#include <cstdlib>
#include <string_view>

#include "ismbox/gpu.hpp"
#include "support/models.hpp"

namespace ismbox::testing {

/// The emulated one, unless ISMBOX_TEST_DEVICE is gpu.
inline Device tested_device() {
  const char* name = std::getenv("ISMBOX_TEST_DEVICE");
  return name != nullptr && std::string_view{name} == "gpu" ? Device::gpu : Device::emulated;
}

/// A GpuFiniteVolume whose default is that device, so that it takes a FiniteVolume's arguments.
template <class Equations = Euler>
struct OnDevice {
  using Scheme = GpuFiniteVolume<MonotonisedCentral, Equations>;

  FiniteVolumeOptions options{};
  Equations equations{};
  Device device = tested_device();

  static constexpr std::string_view name = Scheme::name;
  static constexpr auto variables = Scheme::variables;
  static constexpr int min_cells = Scheme::min_cells;
  static constexpr auto default_transport = Scheme::default_transport;
  template <class Real, class Cooling, class Boundary>
  using Engine = typename Scheme::template Engine<Real, Cooling, Boundary>;

  template <class Real>
  [[nodiscard]] double bytes(const Domain& domain, const Physics& physics) const {
    return Scheme{options, equations, device}.template bytes<Real>(domain, physics);
  }
};

using GpuDouble = Method<OnDevice<>, double>;
using GpuSingle = Method<OnDevice<>, float>;

}  // namespace ismbox::testing
