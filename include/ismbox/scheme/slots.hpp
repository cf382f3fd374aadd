#pragma once

#include <array>

#include "ismbox/core/host_device.hpp"

namespace ismbox::detail {

/// Where both schemes keep the variables that they have in common.
namespace slot {
inline constexpr int density = 0;
inline constexpr int velocity = 1;  ///< And the next two.
inline constexpr int sound_speed = 5;
}  // namespace slot

/// The three variables from `first`, in the order of `axes`.
template <class Cells>
ISMBOX_INLINE inline auto load_vector(const Cells& row, int first = 0,
                                      std::array<int, 3> axes = {0, 1, 2}) {
  return std::array{row.load(first + axes[0]), row.load(first + axes[1]),
                    row.load(first + axes[2])};
}

template <class Cells>
ISMBOX_INLINE inline auto load_velocity(const Cells& row) {
  return load_vector(row, slot::velocity);
}

}  // namespace ismbox::detail
