// ismbox-galaxy with one more term: the radiation pressure of the disc's starlight on dust.

#include <cmath>
#include <ismbox/app/compose_galaxy.hpp>

using namespace ismbox;
using namespace ismbox::literals;

int main(int argc, char** argv) {
  // Light from a layer 50 pc thick pushes gas away from the mid-plane. Hot gas has lost its dust.
  const auto push = [](const LocalGas& cell) -> Position {
    if (cell.temperature > 1e6_K) return {0, 0, 0};
    return {0, 0, 1e-9 * units::cm_s2 * std::tanh(cell.position.z() / 50_pc)};
  };
  const auto policies = [&](const app::Setup& setup) {
    Additions additions;
    additions.add(Acceleration{"radiation", push});
    return app::compose_galaxy(setup, app::chosen_cooling(setup),
                               ShearingBox{setup.settings.open_boundary},
                               app::balanced_disc(setup.settings), additions);
  };
  return app::run({.program = "my-galaxy",
                   .description = "A disc with radiation pressure.",
                   .defaults = app::galaxy_defaults(),
                   .policies = policies,
                   .magnetic = true,
                   .chooses_cooling = true,
                   .galaxy = true},
                  argc, argv);
}
