#include <cmath>

#include "ismbox/physics/gravity.hpp"
#include "ismbox/physics/initial_state.hpp"
#include "support/catch.hpp"

using namespace ismbox;
using namespace ismbox::literals;

TEST_CASE("Gravity is Kuijken and Gilmore's, and the slope of its potential") {
  const Gravity gravity;
  CHECK(gravity.acceleration(200_pc) / units::cm_s2 / 1e-9 == Approx(-4.4 / std::sqrt(2) - 0.34));
  CHECK(gravity.potential(0) == 0);
  for (const double z : {-900_pc, 30_pc}) {
    CHECK(gravity.potential(z - 0.005) - gravity.potential(z + 0.005) ==
          Approx(0.01 * gravity.acceleration(z)));
  }
}

TEST_CASE("The initial disc has the known column density and temperature") {
  const Physics physics;
  const auto disc = StratifiedDisc{}.profile(physics, WswCooling{});
  double column = 0;
  for (int z = -1120; z < 1120; ++z) column += disc({0, 0, z + 0.5}).density;
  CHECK(column / 1_Msun == Approx(11.4).epsilon(0).margin(0.05));
  CHECK(physics.gas.temperature(disc({0, 0, 0})) == Approx(776).epsilon(0).margin(0.5));
  CHECK(disc({0, 0, 1100}).density == 1e-27_g_cm3);
}

TEST_CASE("Bad physics names its parameter") {
  CHECK_THROWS_WITH(Physics{.gas = {.gamma = 1}}.validate(), ContainsSubstring("gamma"));
  CHECK_THROWS_WITH(Physics{.heating = {.rate = -1}}.validate(), ContainsSubstring("heating.rate"));
  CHECK_THROWS_WITH(Physics{.rotation = {.shear_rate = std::nan("")}}.validate(),
                    ContainsSubstring("shear_rate"));
  CHECK_THROWS_WITH(StratifiedDisc{.midplane_density = 0}.profile({}, WswCooling{}),
                    ContainsSubstring("midplane_density"));
}
