// Model WSWa of Gent et al. (2013) with a magnetic field, and with the cooling that the flags name.

#include <ismbox/app/compose_mhd.hpp>

using namespace ismbox;
using namespace ismbox::literals;

int main(int argc, char** argv) {
  const app::Model model{.program = "ismbox-mhd",
                         .description = "The supernova-driven shearing box with a magnetic field.",
                         .defaults = {.disc = {.midplane_density = 3e-24_g_cm3}, .cooling = "wsw"},
                         .policies =
                             [](const app::Setup& setup) {
                               return app::compose_mhd(setup, app::chosen_cooling(setup),
                                                       ShearingBox{setup.settings.open_boundary},
                                                       setup.settings.disc);
                             },
                         .magnetic = true,
                         .chooses_cooling = true};
  return app::run(model, argc, argv);
}
