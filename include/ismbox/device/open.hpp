#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "ismbox/device/emulator.hpp"
#include "ismbox/parallel/collective.hpp"
#include "ismbox/parallel/grid.hpp"

namespace ismbox::detail::device {

/// What a model asks of this rank's device.
struct Needs {
  double bytes;
  std::size_t shared_bytes;  ///< For one block.
  int tracers;
  bool has_gpu_kernels;  ///< Whether the program has them, for this model.
};

ISMBOX_COLD inline std::unique_ptr<Backend> open_alone(Device kind, int rank_on_machine,
                                                       bool has_gpu_kernels) {
  if (kind == Device::cpu)
    throw ParameterError{"device",
                         "must be gpu or emulated for this scheme; FiniteVolume runs on the cpu"};
  if (kind == Device::emulated) return std::make_unique<Emulator>();
  if (has_gpu_kernels) return open_gpu(rank_on_machine);
  throw ParameterError{"device",
                       open_gpu == nullptr
                           ? "gpu was asked for, but this program has no kernels for it. Build a "
                             "driver with -DISMBOX_WITH_CUDA=ON, "
                             "or link your own program with the object file of its GpuKernels"
                           : "gpu was asked for, but this program has no kernels for this "
                             "solver: no GpuKernels names its precision, "
                             "equations and reconstruction"};
}

/// What all the ranks that share one device ask of its memory.
struct Demand {
  int ranks = 0;
  double bytes = 0;
};

/// Collective.
ISMBOX_COLD inline Demand demand_on(const Backend& backend, const Communicator& ranks,
                                    double own_bytes) {
  constexpr double margin = 50e6;  // For the tables, and for the kernels' own code.
  const auto identity = static_cast<double>(backend.properties().identity >> 11U);  // It is exact.
  const std::vector<double> all = gather(ranks, std::array{identity, own_bytes + margin});
  Demand demand;
  for (std::size_t n = 0; n < all.size(); n += 2) {
    if (all[n] == identity) demand = {demand.ranks + 1, demand.bytes + all[n + 1]};
  }
  return demand;
}

ISMBOX_COLD inline void require_fit(const Backend::Properties& device, const Domain& domain,
                                    const Needs& needs, const Demand& demand) {
  const Index cells = domain.block().cells;
  const std::string grid = "of " + to_text(domain.box().spacing()) + " pc puts " +
                           describe_cells(cells) + " cells on " + device.name;
  if (demand.bytes > device.free_bytes) {
    const std::string shared =
        demand.ranks > 1 ? " for each of " + std::to_string(demand.ranks) + " ranks" : "";
    throw ParameterError{"resolution", grid + shared + ", which need " +
                                           to_text(demand.bytes / 1e9, 4) +
                                           " GB of its memory, but " +
                                           to_text(device.free_bytes / 1e9, 4) + " GB are free"};
  }
  constexpr int most_cells = most_blocks - 2;  // A launch may take a ghost cell at each end.
  // A plane of 100 variables must have fewer than 2³¹ values, and so must the halo of a side.
  constexpr std::int64_t most_in_plane = 1 << 22;
  if (std::max({cells.x, cells.y, cells.z}) > most_cells ||
      std::int64_t{cells.y} * std::max(cells.x, cells.z) > most_in_plane) {
    throw ParameterError{"resolution", grid + ", which takes at most " +
                                           std::to_string(most_cells) + " along each axis, and " +
                                           std::to_string(most_in_plane) +
                                           " in a plane through y; ranks divide x and z"};
  }
  if (needs.shared_bytes > device.shared_bytes) {
    throw ParameterError{"tracers", "cannot number " + std::to_string(needs.tracers) + " on " +
                                        device.name + ", as a sweep would need " +
                                        std::to_string(needs.shared_bytes >> 10U) +
                                        " kB of shared memory, where it has " +
                                        std::to_string(device.shared_bytes >> 10U)};
  }
}

/// Throws a ParameterError on every rank, unless each has a device that meets its `needs`.
ISMBOX_COLD inline std::unique_ptr<Backend> open(Device kind, const Domain& domain,
                                                 const Needs& needs) {
  const Communicator& ranks = domain.communicator();
  std::unique_ptr<Backend> backend;
  together(ranks,
           [&] { backend = open_alone(kind, ranks.rank_on_machine(), needs.has_gpu_kernels); });
  const Demand demand = demand_on(*backend, ranks, needs.bytes);
  together(ranks, [&] { require_fit(backend->properties(), domain, needs, demand); });
  return backend;
}

}  // namespace ismbox::detail::device
