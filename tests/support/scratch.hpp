#pragma once

#include <filesystem>
#include <random>
#include <string>

namespace ismbox::testing {

/// A folder for one test, with the name of a checkpoint in it.
struct Scratch {
  std::filesystem::path folder = std::filesystem::temp_directory_path() /
                                 ("ismbox-checkpoint-" + std::to_string(std::random_device{}()));
  std::filesystem::path file = folder / "state.h5";

  Scratch() { std::filesystem::create_directory(folder); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::filesystem::remove_all(folder); }
};

}  // namespace ismbox::testing
