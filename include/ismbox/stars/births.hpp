#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <variant>
#include <vector>

#include "ismbox/gravity/jeans.hpp"
#include "ismbox/particles/cloud_in_cell.hpp"
#include "ismbox/stars/options.hpp"
#include "ismbox/supernovae/random_stream.hpp"
#include "ismbox/terms/split_term.hpp"

// Where gas turns into stars: dρ/dt = −ερ/t_ff, in whole clusters that are drawn at random.

namespace ismbox::detail {

/// Keys that keep these random streams apart from each other and from those of the supernovae.
enum class StarStream : std::uint64_t { births = 1ULL << 62U, supernovae, fading, runaways };

constexpr std::uint64_t key(StarStream stream) { return static_cast<std::uint64_t>(stream); }

/// A cell that has drawn a cluster.
struct StarSite {
  Index cell;
  double share = 0;  ///< Of its gas.
  double sound_speed = 0;
};

/// Appends the five numbers of each StarSite in a plane of this rank.
ISMBOX_HOT inline void draw_in_plane(const BoxGas& gas, int k, double interval,
                                     const StarFormationOptions& options,
                                     std::vector<double>& sites) {
  const Box& box = gas.box();
  const Block& block = gas.domain().block();
  const AnyView densities = gas.stored("density");
  Patch row;
  for (int i = block.first.x; i < block.first.x + block.cells.x; ++i) {
    const Index first = block.to_local({i, 0, k});
    const auto is_thin = [&](const auto& density) {
      int dense = 0;
      for (int j = 0; j < block.cells.y; ++j)
        dense += density(first.x, j, first.z) > options.least_density ? 1 : 0;
      return dense == 0;
    };
    if (std::visit(is_thin, densities)) continue;
    gas.read(block.row(first.x, first.z), row);
    std::optional<RandomStream> random;  // One for each row, as no row is divided among ranks.
    for (int j = 0; j < block.cells.y; ++j) {
      const GasState<>& cell = row.gas({i, j, k});
      if (cell.density <= options.least_density) continue;
      if (jeans_length(cell) >= options.jeans_cells * box.spacing()) continue;
      if (!random) {
        random.emplace({options.seed, key(StarStream::births),
                        std::bit_cast<std::uint64_t>(gas.time()),
                        static_cast<std::uint64_t>(std::int64_t{k} * box.cells().x + i)});
      }
      const double due = -std::expm1(-options.efficiency * interval / free_fall_time(cell.density));
      const double whole = options.cluster_mass / (cell.density * box.cell_volume());
      const double share = std::min(std::max(whole, due), 0.5);
      if (random->uniform() * share >= due) continue;
      sites.insert(sites.end(),
                   {1.0 * i, 1.0 * j, 1.0 * k, share, std::sqrt(cell.pressure / cell.density)});
    }
  }
}

/// Those of the whole box, in the order of their cells. Collective.
inline std::vector<StarSite> draw_sites(const BoxGas& gas, double interval,
                                        const StarFormationOptions& options) {
  const Block& block = gas.domain().block();
  std::vector<std::vector<double>> planes(block.cells.z);
  parallel_for(block.cells.z, thread_count(), [&](int k, int /*thread*/) {
    draw_in_plane(gas, block.first.z + k, interval, options, planes[k]);
  });
  std::vector<double> own;
  for (const auto& plane : planes) own.insert(own.end(), plane.begin(), plane.end());
  const std::vector<double> all = gather(gas.domain().communicator(), own);
  std::vector<StarSite> sites;
  for (std::size_t n = 0; n < all.size(); n += 5) {
    const auto index = [&](int axis) { return static_cast<int>(all[n + axis]); };
    sites.push_back({{index(0), index(1), index(2)}, all[n + 3], all[n + 4]});
  }
  std::ranges::sort(sites, {}, [](const StarSite& site) {
    return std::tuple{site.cell.z, site.cell.x, site.cell.y};
  });
  return sites;
}

/// Those of the sites where ∇·u < 0, by more than rounding. Collective.
inline std::vector<StarSite> converging(const std::vector<StarSite>& sites, const BoxGas& gas) {
  std::vector<Position> neighbours;
  for (const StarSite& site : sites) {
    for (int n = 0; n < 6; ++n) {
      const double distance = (n % 2 == 0 ? -1 : 1) * gas.box().spacing();
      neighbours.emplace_back(gas.box().centre(site.cell) + distance * Position::Unit(n / 2));
    }
  }
  const std::vector<Position> u =
      interpolate(neighbours, gas.domain(), gas.continuation(),
                  [&](Index cell) { return Position{gas.state(cell).velocity.data()}; });
  std::vector<StarSite> kept;
  for (std::size_t n = 0; n < sites.size(); ++n) {
    double inflow = 0;
    for (int axis = 0; axis < 3; ++axis) {
      inflow += u[6 * n + 2 * axis][axis] - u[6 * n + 2 * axis + 1][axis];
    }
    if (inflow > 1e-5 * sites[n].sound_speed) kept.push_back(sites[n]);
  }
  return kept;
}

struct Birth {
  Particle cluster;
  double density = 0;  ///< Of its cell, before.
};

/// Takes the clusters of an interval out of the gas, which keeps its velocity and temperature. Each
/// has just the mass that its cell lost, in the solver's precision. Collective.
inline std::vector<Birth> form_clusters(EditableGas& gas, double interval,
                                        const StarFormationOptions& options) {
  const std::vector<StarSite> sites = converging(draw_sites(gas, interval, options), gas);
  std::vector<double> taken(5 * sites.size());
  for (std::size_t n = 0; n < sites.size(); ++n) {
    if (!gas.domain().block().contains(sites[n].cell)) continue;
    const GasState<> before = gas.state(sites[n].cell);
    const double left = 1 - sites[n].share;
    const GasState<> now = gas.set_cell(
        sites[n].cell, {left * before.density, before.velocity, left * before.pressure});
    const auto& u = before.velocity;
    std::ranges::copy(std::array{before.density, now.density, u[0], u[1], u[2]}, &taken[5 * n]);
  }
  share(gas.domain().communicator(), taken);
  std::vector<Birth> births;
  for (std::size_t n = 0; n < sites.size(); ++n) {
    const double* values = &taken[5 * n];
    const double mass = (values[0] - values[1]) * gas.box().cell_volume();
    if (mass <= 0) continue;  // Less than the rounding of the cell's.
    births.push_back({{mass, gas.box().centre(sites[n].cell), Position{values + 2}}, values[0]});
  }
  return births;
}

}  // namespace ismbox::detail
