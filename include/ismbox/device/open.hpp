#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <string>

#include "ismbox/device/emulator.hpp"
#include "ismbox/parallel/grid.hpp"

namespace ismbox::detail::device {

/// What a model asks of this rank's device.
struct Needs {
  double bytes;
  std::size_t shared_bytes;  ///< For one block.
  int tracers;
  bool has_gpu_kernels;  ///< Whether the program has them, for this model.
};

ISMBOX_COLD inline std::unique_ptr<Backend> open_alone(Device kind, const Domain& domain,
                                                       const Needs& needs) {
  if (kind == Device::cpu)
    throw ParameterError{"device",
                         "must be gpu or emulated for this scheme; FiniteVolume runs on the cpu"};
  if (kind == Device::gpu && !needs.has_gpu_kernels) {
    throw ParameterError{"device",
                         open_gpu == nullptr
                             ? "gpu was asked for, but this program has no kernels for it. Build a "
                               "driver with -DISMBOX_WITH_CUDA=ON, "
                               "or link your own program with the object file of its GpuKernels"
                             : "gpu was asked for, but this program has no kernels for this "
                               "solver: no GpuKernels names its precision, "
                               "equations and reconstruction"};
  }
  std::unique_ptr<Backend> backend = kind == Device::gpu
                                         ? open_gpu(domain.communicator().rank_on_machine())
                                         : std::make_unique<Emulator>();
  const auto [name, free_bytes, shared_bytes] = backend->properties();
  const Index cells = domain.block().cells;
  const std::string grid = "of " + to_text(domain.box().spacing()) + " pc puts " +
                           describe_cells(cells) + " cells on " + name;
  constexpr double margin = 50e6;  // For the tables, and for the kernels' own code.
  if (needs.bytes + margin > free_bytes) {
    throw ParameterError{"resolution", grid + ", which need " +
                                           to_text((needs.bytes + margin) / 1e9, 4) +
                                           " GB of its memory, but " +
                                           to_text(free_bytes / 1e9, 4) + " GB are free"};
  }
  // A plane of 100 variables must have fewer than 2³¹ values, and so must the halo of a side.
  constexpr std::int64_t most_in_plane = 1 << 22;
  if (std::max({cells.x, cells.y, cells.z}) >= most_blocks ||
      std::int64_t{cells.y} * std::max(cells.x, cells.z) > most_in_plane) {
    throw ParameterError{"resolution", grid + ", which takes under " + std::to_string(most_blocks) +
                                           " along each axis, and " +
                                           std::to_string(most_in_plane) +
                                           " in a plane through y; ranks divide x and z"};
  }
  if (needs.shared_bytes > shared_bytes) {
    throw ParameterError{
        "tracers", "cannot number " + std::to_string(needs.tracers) + " on " + name +
                       ", as a sweep would need " + std::to_string(needs.shared_bytes >> 10U) +
                       " kB of shared memory, where it has " + std::to_string(shared_bytes >> 10U)};
  }
  return backend;
}

/// Throws a ParameterError on every rank, unless each has a device that meets its `needs`.
ISMBOX_COLD inline std::unique_ptr<Backend> open(Device kind, const Domain& domain,
                                                 const Needs& needs) {
  std::unique_ptr<Backend> backend;
  std::exception_ptr fault;
  try {
    backend = open_alone(kind, domain, needs);
  } catch (const Error&) {
    fault = std::current_exception();
  }
  const Communicator& ranks = domain.communicator();
  std::int64_t first = fault ? ranks.rank() : ranks.size();
  ranks.min({&first, 1});
  if (fault) std::rethrow_exception(fault);
  if (first < ranks.size())
    throw ParameterError{"device", "of rank " + std::to_string(first) +
                                       " is missing, or too small for its part of the grid"};
  return backend;
}

}  // namespace ismbox::detail::device
