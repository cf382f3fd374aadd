#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>

#include "ismbox/core/cold.hpp"
#include "ismbox/supernovae/blast_profile.hpp"

// Where the smallest sphere of cells already holds more gas than a remnant sweeps up before it
// cools, the remnant is put in as it would be by then: with its final momentum, and little heat.

namespace ismbox::detail {

/// What a remnant in uniform gas comes to.
class RemnantFate {
 public:
  /// A remnant keeps its heat until it has swept up this share of its `cooling_mass`.
  static constexpr double hot_share = 0.5;

  explicit RemnantFate(const Blast& blast)
      : energy_{blast.energy}, law_{blast.final_momentum.value_or(FinalMomentum{})} {}

  [[nodiscard]] double momentum(double density) const { return law_.at(density, energy_); }

  /// The mass that has that momentum when half of the energy is motion.
  [[nodiscard]] double cooling_mass(double density) const {
    return simd::square(momentum(density)) / energy_;
  }

  /// Whether a remnant that starts with `mass` gains its momentum by itself. In dense gas most of
  /// that is gained after the shell has formed, which cells follow less well.
  [[nodiscard]] bool is_resolved(double density, double mass) const {
    return mass * (1 + simd::square(number_density(density) / 3)) <=
           hot_share * cooling_mass(density);
  }

  /// The share of its heat that is left once it has swept up `mass`.
  [[nodiscard]] double heat_left(double density, double mass) const {
    return std::min(simd::square(hot_share * cooling_mass(density) / mass), 1.0);
  }

 private:
  double energy_;
  FinalMomentum law_;
};

/// What such an explosion does to each cell.
struct CooledProfile {
  BlastProfile ejecta;  ///< With neither heat nor speed.
  RemnantFate fate;
  double volume = 0;               ///< Times a density, it is the mass that the kick moves.
  std::array<double, 8> speeds{};  ///< Outward where w = 1, in each octant.
  std::array<double, 3> drift{};   ///< Their mean, which is taken off.
  double pressure = 0;             ///< Added where w = 1 and the gas is thin.

  /// Opposite octants add up to 7.
  static std::size_t octant(const Offset& offset) {
    const auto [x, y, z] = offset.direction;
    return (x < 0 ? 0 : 1) + (y < 0 ? 0 : 2) + (z < 0 ? 0 : 4);
  }

  [[nodiscard]] std::array<double, 3> kick(const Offset& offset) const {
    return scaled(ejecta.weight(offset),
                  difference(scaled(speeds[octant(offset)], offset.direction), drift));
  }

  [[nodiscard]] GasState<> applied_to(const GasState<>& before, const Offset& offset) const {
    GasState<> gas = ejecta.applied_to(before, offset);
    const auto change = kick(offset);
    for (int axis = 0; axis < 3; ++axis) gas.velocity[axis] += change[axis];
    gas.pressure +=
        pressure * ejecta.weight(offset) * fate.heat_left(before.density, before.density * volume);
    return gas;
  }
};

/// The sums of w, w², ρw and ρw² over the cells of a remnant, times their volume.
struct WeightedSums {
  double volume = 0;
  double square_volume = 0;
  double mass = 0;
  double square_mass = 0;

  [[nodiscard]] double density() const { return mass / volume; }
  /// M in p² = 2ME, for a kick in proportion to w.
  [[nodiscard]] double moved_mass() const { return mass * mass / square_mass; }
};

/// Those of each octant, and of them all.
struct OctantSums {
  std::array<WeightedSums, 8> octants;
  WeightedSums all;
};

template <GasCells Cells>
ISMBOX_COLD OctantSums weighted_sums(const Cells& cells, const Surroundings& site,
                                     const BlastProfile& profile) {
  const double cell_volume = site.domain().box().cell_volume();
  const auto sums = site.sum_within<32>(
      BlastProfile::reach * profile.radius, [&](Index cell, const Offset& offset) {
        const double w = profile.weight(offset);
        const double mass = cell_volume * (cells.cell(cell).density + profile.density * w);
        std::array<double, 32> terms{};
        const std::size_t n = 4 * CooledProfile::octant(offset);
        terms[n] = cell_volume * w;
        terms[n + 1] = cell_volume * w * w;
        terms[n + 2] = mass * w;
        terms[n + 3] = mass * w * w;
        return terms;
      });
  OctantSums found;
  for (std::size_t n = 0; n < found.octants.size(); ++n) {
    found.octants[n] = {sums[4 * n], sums[4 * n + 1], sums[4 * n + 2], sums[4 * n + 3]};
    found.all.volume += found.octants[n].volume;
    found.all.square_volume += found.octants[n].square_volume;
    found.all.mass += found.octants[n].mass;
    found.all.square_mass += found.octants[n].square_mass;
  }
  return found;
}

/// Sets the speeds. Opposite octants get the same momentum, the lesser that either can take, so a
/// cloud on one side is pushed no harder than the thin gas on the other pushes back.
inline void share_out_momentum(const std::array<WeightedSums, 8>& octants, double volume,
                               double energy, CooledProfile& profile) {
  const auto most_momentum = [&](const WeightedSums& part) {
    return std::min(profile.fate.momentum(part.density()),
                    std::sqrt(energy * part.moved_mass() * volume / part.volume));
  };
  for (std::size_t n = 0; n < octants.size(); ++n) {
    const WeightedSums& part = octants[n];
    if (part.volume == 0) continue;  // Beyond the top or the bottom.
    const WeightedSums& opposite = octants[7 - n].volume > 0 ? octants[7 - n] : part;
    profile.speeds[n] =
        std::min(most_momentum(part), most_momentum(opposite)) / (part.density() * volume);
  }
}

/// None if the cells resolve the remnant of the `paper`'s rule.
template <GasCells Cells>
ISMBOX_COLD std::optional<CooledProfile> fit_cooled_profile(const Cells& cells,
                                                            const Surroundings& site, Blast blast,
                                                            const IdealGas& gas,
                                                            BlastProfile paper) {
  const RemnantFate fate{blast};
  OctantSums sums = weighted_sums(cells, site, paper);
  const WeightedSums& all = sums.all;
  if (fate.is_resolved(all.density(), all.moved_mass())) return std::nullopt;
  // In dense gas, a smaller sphere leaves much of the momentum to a shock that the cells cannot
  // follow.
  const double number = number_density(all.density());
  const double mass = std::min(1 + 1.5 * number, 12.0) * fate.cooling_mass(all.density());
  // The radius follows the density here, as a small cloud may not hold that mass at all.
  const double radius = std::min(std::cbrt(0.75 / std::numbers::pi * mass / all.density()),
                                 site.largest_reach() / BlastProfile::reach);
  if (number > 1 && radius > paper.radius) {
    blast.min_radius_cells = radius / site.domain().box().spacing();
    paper = fit_profile(cells, site, blast, gas);
    sums = weighted_sums(cells, site, paper);
  }

  CooledProfile profile{{.radius = paper.radius, .density = paper.density}, fate};
  const double reach = BlastProfile::reach * paper.radius;
  const double cell_volume = site.domain().box().cell_volume();
  profile.volume = all.volume * all.volume / all.square_volume;
  share_out_momentum(sums.octants, all.volume, blast.energy, profile);
  const auto net = site.sum_within<3>(reach, [&](Index cell, const Offset& offset) {
    return scaled(profile.ejecta.applied_to(cells.cell(cell), offset).density,
                  profile.kick(offset));
  });
  profile.drift = scaled(cell_volume / all.mass, net);

  // The kinetic energy gained is a s² + b s + c in the share s of the kick.
  const auto [a, b, c] = site.sum_within<3>(reach, [&](Index cell, const Offset& offset) {
    const GasState<> before = cells.cell(cell);
    const GasState<> loaded = profile.ejecta.applied_to(before, offset);
    const auto kick = profile.kick(offset);
    return std::array{0.5 * loaded.density * dot(kick, kick),
                      loaded.density * dot(kick, loaded.velocity),
                      kinetic_energy(loaded) - kinetic_energy(before)};
  });
  const double available = blast.energy / cell_volume - c;
  const double share =
      std::min(positive_root(a, b, available), 1.0);  // Less in gas that already flies apart.
  for (double& speed : profile.speeds) speed *= share;
  profile.drift = scaled(share, profile.drift);
  profile.pressure = (gas.gamma - 1) * std::max(available - share * (a * share + b), 0.0) *
                     cell_volume / all.volume;
  return profile;
}

}  // namespace ismbox::detail
