#pragma once

#include <string>

namespace ismbox::app {

/// How input files are read, beyond Settings::cooling_file. input_flags.hpp describes each member.
struct InputOptions {
  std::string cooling_block{};
  std::string list_columns{};
  std::string list_time_unit = "none";
  std::string list_length_unit = "none";
  std::string list_energy_unit = "none";
  bool list_energies = false;
};

}  // namespace ismbox::app
