#pragma once

#include <string_view>

namespace ismbox {

/// The library's version. The build system reads it from this line.
inline constexpr std::string_view version = "0.7.1";

}  // namespace ismbox
