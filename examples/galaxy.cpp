// A star-forming patch of any galaxy: real gas, a magnetic field, self-gravity, stars and a wind.

#include <ismbox/app/compose_galaxy.hpp>

using namespace ismbox;

int main(int argc, char** argv) {
  const auto policies = [](const app::Setup& setup) {
    return app::compose_galaxy(setup, app::chosen_cooling(setup),
                               ShearingBox{setup.settings.open_boundary},
                               app::balanced_disc(setup.settings));
  };
  return app::run({.program = "ismbox-galaxy",
                   .description = "A star-forming patch of a galaxy, with real gas and its wind.",
                   .defaults = app::galaxy_defaults(),
                   .policies = policies,
                   .magnetic = true,
                   .chooses_cooling = true,
                   .galaxy = true},
                  argc, argv);
}
