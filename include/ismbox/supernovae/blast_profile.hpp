#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/find_root.hpp"
#include "ismbox/physics/gas.hpp"
#include "ismbox/physics/gas_view.hpp"
#include "ismbox/supernovae/source.hpp"
#include "ismbox/supernovae/surroundings.hpp"

// The paper's rule of injection.

namespace ismbox::detail {

/// What an explosion does to each cell. All of it follows the profile w = exp[−(r/r_SN)⁶].
struct BlastProfile {
  /// In units of r_SN, where w has fallen to 5e-8 and is cut off.
  static constexpr double reach = 1.6;

  double radius = 0;
  double density = 0;   ///< Added where w = 1.
  double pressure = 0;  ///< Likewise.
  double speed = 0;     ///< Likewise, outward.

  [[nodiscard]] double weight(const Offset& offset) const {
    const double ratio = offset.distance * offset.distance / (radius * radius);
    return std::exp(-ratio * ratio * ratio);
  }

  /// The ejecta start at rest, so they add no momentum of their own.
  [[nodiscard]] GasState<> applied_to(GasState<> gas, const Offset& offset) const {
    const double w = weight(offset);
    const double diluted = gas.density / (gas.density + density * w);
    const auto kick = scaled(speed * w, offset.direction);
    for (int axis = 0; axis < 3; ++axis)
      gas.velocity[axis] = gas.velocity[axis] * diluted + kick[axis];
    gas.density += density * w;
    gas.pressure += pressure * w;
    return gas;
  }
};

/// The radius that holds `blast.enclosed_mass`, within its bounds. A cell counts in part while the
/// sphere's surface crosses it, so that the mass grows continuously.
template <GasCells Cells>
ISMBOX_COLD double blast_radius(const Cells& cells, const Surroundings& site, const Blast& blast) {
  const Box& box = site.domain().box();
  const auto excess_mass = [&](double radius) {
    const auto density = [&](Index cell, const Offset& offset) {
      const double inside = std::min((radius - offset.distance) / box.spacing() + 0.5, 1.0);
      return std::array{inside * cells.cell(cell).density};
    };
    return site.sum_within<1>(radius + box.spacing() / 2, density)[0] * box.cell_volume() -
           blast.enclosed_mass;
  };

  const double largest = site.largest_reach() / BlastProfile::reach;
  std::array<double, 2> radii{0, blast.min_radius_cells * box.spacing()};
  std::array<double, 2> excess{0, excess_mass(radii[1])};
  if (excess[1] >= 0) return radii[1];
  while (excess[1] < 0) {
    if (radii[1] >= largest) return largest;
    radii = {radii[1], std::min(1.4 * radii[1], largest)};
    excess = {excess[1], excess_mass(radii[1])};
  }
  return find_root(excess_mass, radii, excess, 16);
}

/// The x > 0 with ax² + bx = c, for positive a and c.
inline double positive_root(double a, double b, double c) {
  const double root = std::sqrt(b * b + 4 * a * c);
  return b > 0 ? 2 * c / (root + b) : (root - b) / (2 * a);
}

/// The profile that adds exactly the blast's mass, heat and kinetic energy to these cells.
template <GasCells Cells>
ISMBOX_COLD BlastProfile fit_profile(const Cells& cells, const Surroundings& site,
                                     const Blast& blast, const IdealGas& gas) {
  BlastProfile profile{.radius = blast_radius(cells, site, blast)};
  const double reach = BlastProfile::reach * profile.radius;
  const double cell_volume = site.domain().box().cell_volume();
  const double volume = cell_volume * site.sum_within<1>(reach, [&](Index, const Offset& offset) {
    return std::array{profile.weight(offset)};
  })[0];
  profile.density = blast.ejecta_mass / volume;
  profile.pressure = (gas.gamma - 1) * (1 - blast.kinetic_fraction) * blast.energy / volume;

  // The kinetic energy gained is a v² + b v + c in the peak speed v, with c ≤ 0 from the ejecta.
  const auto [a, b, c] = site.sum_within<3>(reach, [&](Index cell, const Offset& offset) {
    const GasState<> before = cells.cell(cell);
    const GasState<> loaded = profile.applied_to(before, offset);
    const double w = profile.weight(offset);
    const double outward = dot(loaded.velocity, offset.direction);
    return std::array{0.5 * loaded.density * w * w, loaded.density * w * outward,
                      kinetic_energy(loaded) - kinetic_energy(before)};
  });
  const double wanted = std::max(blast.kinetic_fraction * blast.energy / cell_volume - c, 0.0);
  if (wanted > 0) profile.speed = positive_root(a, b, wanted);
  return profile;
}

}  // namespace ismbox::detail
