#pragma once

// Include this in exactly one source file of a program that calls `app::run`. It needs CLI11,
// toml++ and nlohmann-json, and uses HDF5 and MPI if ISMBOX_WITH_HDF5 and ISMBOX_WITH_MPI are
// defined. It depends on no policy, so several programs can share the compiled file.

#include <exception>
#include <new>
#include <string>

#include "ismbox/app/model.hpp"
#include "ismbox/app/run/launch.hpp"
#include "ismbox/app/run/program.hpp"

namespace ismbox::app {

// NOLINTNEXTLINE(misc-definitions-in-headers)
int run(const Model& model, int argc, char** argv) {
  const bool under_nohup = detail::ignores_hangup();
  detail::restart_with_short_spins(argv);
  detail::catch_signals(under_nohup);
  detail::prepare_storage();
  const detail::Launch launch{model.program};
  detail::catch_signals(under_nohup);  // MPI may take some over as it starts.
  std::string error;
  try {
    detail::Program{model, launch.ranks()}.run(argc, argv);
  } catch (const std::bad_alloc&) {
    error = "out of memory; choose a coarser --resolution or a smaller box, or use more machines";
  } catch (const std::exception& failure) {
    error = failure.what();
  }
  return launch.finish(error);
}

}  // namespace ismbox::app
