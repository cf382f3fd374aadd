#pragma once

namespace ismbox::app {

/// How input files are read, beyond Settings::cooling_file. input_flags.hpp describes each member.
struct InputOptions {};

}  // namespace ismbox::app
