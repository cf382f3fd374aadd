#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace ismbox {

/// Where a scheme's loops run.
enum class Device : std::uint8_t {
  cpu,
  gpu,
  emulated,  ///< A GPU's kernels and launches, on the processor. It is for tests.
};

/// As the flag spells them.
constexpr auto names(Device /*any*/) { return std::array{"cpu", "gpu", "emulated"}; }

/// What the host has asked of a device so far.
struct DeviceTraffic {
  std::int64_t launches = 0;  ///< Of kernels, and of copies and fills within the device.
  std::int64_t waits = 0;     ///< For all the work that was launched to end.
  std::int64_t bytes_to_device = 0;
  std::int64_t bytes_to_host = 0;

  friend DeviceTraffic operator-(const DeviceTraffic& a, const DeviceTraffic& b) {
    return {a.launches - b.launches, a.waits - b.waits, a.bytes_to_device - b.bytes_to_device,
            a.bytes_to_host - b.bytes_to_host};
  }
};

namespace detail {
/// The device of one rank, and the memory that a model takes on it.
struct DeviceUse {
  std::string name;  ///< Empty for the processor.
  double bytes = 0;
};
}  // namespace detail

}  // namespace ismbox
