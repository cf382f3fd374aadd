#pragma once

#include "ismbox/app/model.hpp"
#include "ismbox/scheme/accounts.hpp"
#include "ismbox/supernovae/injection.hpp"

namespace ismbox::app::detail {

/// Throws what the solver would, once it had taken its memory. So --dry-run refuses it too.
/// `gas` is empty if it comes from a checkpoint.
inline void require_runnable(const Blueprint& blueprint, const Settings& settings,
                             const InitialGas& gas) {
  const Box& box = blueprint.domain.box();
  const ismbox::detail::AccountList accounts{blueprint.additions, box};
  if (settings.star_formation)
    ismbox::detail::require_room(blueprint.domain, {0, blueprint.periodic_z},
                                 settings.supernovae.blast);
  for (int k = 0; gas && k < box.cells().z; ++k) {
    if (is_physical(gas(box.centre({0, 0, k})))) continue;
    throw ParameterError{"initial state",
                         "must be finite, with positive density and pressure, but is not at z = " +
                             ismbox::detail::to_text(box.z(k)) + " pc"};
  }
}

}  // namespace ismbox::app::detail
