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

/// Finite volumes on that device.
template <class Equations = Euler>
struct OnDevice : GpuFiniteVolume<MonotonisedCentral, Equations> {
  explicit OnDevice(const FiniteVolume<MonotonisedCentral, Equations>& scheme)
      : GpuFiniteVolume<MonotonisedCentral, Equations>{scheme.options, scheme.equations,
                                                       tested_device()} {}
  OnDevice() : OnDevice{FiniteVolume<MonotonisedCentral, Equations>{}} {}
};

using GpuDouble = Method<OnDevice<>, double>;
using GpuSingle = Method<OnDevice<>, float>;

}  // namespace ismbox::testing
