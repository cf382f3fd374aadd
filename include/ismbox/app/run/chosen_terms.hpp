#pragma once

#include "ismbox/app/model.hpp"
#include "ismbox/app/settings/phase_list.hpp"
#include "ismbox/cosmic_rays/terms.hpp"
#include "ismbox/gravity/disc_balance.hpp"
#include "ismbox/gravity/self_gravity.hpp"
#include "ismbox/stars/star_formation.hpp"
#include "ismbox/winds/wind_counter.hpp"

namespace ismbox::app::detail {

/// Those that the flags ask for. They are made here, so no driver compiles them.
inline Additions chosen_terms(Problem problem, const Settings& settings) {
  Additions terms;
  if (settings.self_gravity) terms.add(SelfGravity{settings.gravity_options});
  if (settings.star_formation) {
    StarFormationOptions options = settings.stars;
    options.seed = settings.supernovae.seed;
    options.blast = settings.supernovae.blast;
    terms.add(StarFormation{options});
  }
  const bool is_disc = problem == Problem::galactic_disc && !settings.is_uniform();
  if (is_disc && !terms.all_terms().empty()) terms.add(disc_balance_columns());
  if (settings.cosmic_rays) terms.add(cosmic_ray_terms(settings.cosmic_ray_options));
  if (!settings.flux_heights.empty())
    terms.add(WindCounter{settings.flux_heights, parse_phases(settings.phases)});
  return terms;
}

}  // namespace ismbox::app::detail
