#pragma once

#include "ismbox/app/compose.hpp"

namespace ismbox::app {

/// As `compose`, with the same arguments, for a Model that is `magnetic`. The result's `field` may
/// be set to a first field of the driver's own.
template <class... Policies>
Blueprint compose_mhd(const Setup& setup, const Policies&... policies) {
  const Settings& settings = setup.settings;
  return detail::with_scheme(setup, detail::chosen_scheme(settings, settings.field.equations),
                             policies...);
}

}  // namespace ismbox::app
