#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "ismbox/core/cold.hpp"
#include "ismbox/supernovae/blast_profile.hpp"
#include "ismbox/supernovae/cooled_remnant.hpp"

namespace ismbox {
namespace detail {

template <GasCells Cells>
double central_density(const Cells& cells, const Surroundings& site) {
  const auto [density, count] = site.sum_within<2>(
      site.central_reach(),
      [&](Index cell, const Offset&) { return std::array{cells.cell(cell).density, 1.0}; });
  return density / count;
}

template <GasCells Cells, class Profile>
double central_temperature_after(const Cells& cells, const Surroundings& site,
                                 const Profile& profile, const IdealGas& gas) {
  double highest = 0;
  site.for_each_within(site.central_reach(), [&](Index cell, const Offset& offset) {
    highest = std::max(highest, gas.temperature(profile.applied_to(cells.cell(cell), offset)));
  });
  site.domain().communicator().max({&highest, 1});
  return highest;
}

/// Throws a ParameterError unless the smallest remnant fits in the box.
ISMBOX_COLD inline void require_room(const Domain& domain, const Continuation& continuation,
                                     const Blast& blast) {
  const double needed = 2 * BlastProfile::reach * blast.min_radius_cells * domain.box().spacing();
  if (2 * Surroundings{domain, continuation, Position{0, 0, 0}}.largest_reach() < needed) {
    throw ParameterError{"width", "must be at least " + to_text(needed) +
                                      " pc for a supernova to fit at this resolution, as must "
                                      "every other periodic side"};
  }
}

/// Applies a profile of this `radius`, unless it would make the centre hotter than the rules allow.
template <GasCells Cells, class Profile>
ISMBOX_COLD std::optional<Explosion> inject(Cells& cells, const Surroundings& site,
                                            const Profile& profile, double radius,
                                            const IdealGas& gas, const SiteRules& rules) {
  if (central_temperature_after(cells, site, profile, gas) > rules.max_temperature)
    return std::nullopt;
  const auto [mass, energy] =
      site.sum_within<2>(BlastProfile::reach * radius, [&](Index cell, const Offset& offset) {
        const GasState<> before = cells.cell(cell);
        cells.set_cell(cell, profile.applied_to(before, offset));
        const GasState<> after = cells.cell(cell);
        return std::array{after.density - before.density,
                          (gas.thermal_energy(after) - gas.thermal_energy(before)) +
                              (kinetic_energy(after) - kinetic_energy(before))};
      });
  const double cell_volume = site.domain().box().cell_volume();
  return Explosion{.supernova = {},
                   .attempts = 1,
                   .centre = site.centre(),
                   .radius = radius,
                   .energy = energy * cell_volume,
                   .mass = mass * cell_volume};
}

/// Explodes `supernova` at the first of `site(attempt)` that `explode_there(position)` accepts.
template <class Site, class Explode>
Explosion at_first_good_site(const Supernova& supernova, const SiteRules& rules, const Site& site,
                             const Explode& explode_there) {
  const int attempts = std::min(rules.max_attempts, SiteRules::most_attempts);
  for (int attempt = 0; attempt < attempts; ++attempt) {
    if (std::optional<Explosion> explosion = explode_there(site(attempt))) {
      explosion->supernova = supernova;
      explosion->attempts = attempt + 1;
      return *explosion;
    }
  }
  return {.supernova = supernova, .skipped = true, .attempts = attempts};
}

}  // namespace detail

/// Explodes a supernova at the corner of the grid nearest to `position`, unless `rules` reject it.
/// Where the open top cuts the sphere, the cells inside the box get all of it. Collective.
template <GasCells Cells>
ISMBOX_COLD std::optional<Explosion> explode_at(Cells& cells, const Domain& domain,
                                                const Position& position, const Blast& blast = {},
                                                const IdealGas& gas = {},
                                                const Continuation& continuation = {},
                                                const SiteRules& rules = SiteRules::accept_all()) {
  blast.validate();
  detail::require_finite("supernova position", position.x() + position.y() + position.z());
  detail::require_room(domain, continuation, blast);
  const detail::Surroundings site{domain, continuation, position};
  if (detail::central_density(cells, site) > rules.density_limit(blast.injection))
    return std::nullopt;
  const detail::BlastProfile profile = detail::fit_profile(cells, site, blast, gas);
  const auto cooled = blast.injection == Injection::automatic
                          ? detail::fit_cooled_profile(cells, site, blast, gas, profile)
                          : std::nullopt;
  if (!cooled) return detail::inject(cells, site, profile, profile.radius, gas, rules);
  auto explosion = detail::inject(cells, site, *cooled, cooled->ejecta.radius, gas, rules);
  if (explosion) {
    explosion->resolved = false;
    explosion->radiated = blast.energy - explosion->energy;
  }
  return explosion;
}

/// Explodes `supernova` at the first of its source's candidate sites that is not rejected.
template <GasCells Cells, SupernovaPolicy Source>
Explosion explode(Cells& cells, const Domain& domain, const Source& source,
                  const Supernova& supernova, const IdealGas& gas = {},
                  const Continuation& continuation = {}) {
  const SiteRules rules = source.site_rules();
  return detail::at_first_good_site(
      supernova, rules,
      [&](int attempt) -> Position { return source.site(supernova, attempt, domain.box()); },
      [&](const Position& site) {
        return explode_at(cells, domain, site, source.blast(supernova), gas, continuation, rules);
      });
}

}  // namespace ismbox
