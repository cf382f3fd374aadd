#pragma once

#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// Settings that follow from others. Most go through their flags, so config.toml records them.
namespace ismbox::app::detail {

/// Some flags serve both schemes, and set the member of `fv`. If one is not given, each scheme
/// keeps the driver's default.
inline void settle_shared_options(Flags& flags, Settings& settings) {
  const auto share = [&]<class T>(const char* name, T& for_fv, T& for_fd, T library_default) {
    if (flags[name].origin == Origin::preset && settings.scheme == "fd" &&
        for_fd != library_default) {
      for_fv = for_fd;
      flags[name].adopt_default();
    }
    for_fd = for_fv;
  };
  FiniteVolumeOptions& fv = settings.finite_volume;
  FiniteDifferenceOptions& fd = settings.finite_difference;
  const FiniteDifferenceOptions library;
  share("temperature-floor", fv.temperature_floor, fd.temperature_floor, library.temperature_floor);
  share("density-floor", fv.density_floor, fd.density_floor, library.density_floor);
  share("local-steps", fv.local_steps, fd.local_steps, library.local_steps);
}

}  // namespace ismbox::app::detail
