#pragma once

#include "ismbox/app/compose.hpp"

namespace ismbox::app {

/// As `compose`, with the same arguments, for a Model that is `magnetic`. The result's `field` may
/// be set to a first field of the driver's own.
template <class... Policies>
Blueprint compose_mhd(const Setup& setup, const Policies&... policies) {
  const Mhd& equations = setup.settings.field.equations;
  return detail::with_schemes(setup, FiniteVolume<MonotonisedCentral, Mhd>{.equations = equations},
                              FiniteDifference<6, Mhd>{.equations = equations}, policies...);
}

}  // namespace ismbox::app
