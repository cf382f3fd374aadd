#include <Eigen/Core>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

// The flow is chaotic, so the bounds are on means, with room for other seeds and other rounding.
TEST_CASE("Supernovae keep up a medium of three phases") {
  // The bounds are around the paper's figures, so this has its rule of injection.
  auto solver =
      open_box<FvSingle>({32, 32, 140}, 16_pc,
                         RandomSupernovae{{.seed = 1, .blast = {.injection = Injection::paper}}});
  solver.initialise(StratifiedDisc{.midplane_density = 3.5e-24_g_cm3});
  run_until(solver, 30_Myr);
  const Ledger before = solver.state().ledger;

  constexpr int samples = 50;
  Eigen::Array3d phases = Eigen::Array3d::Zero();
  double speed = 0;
  for (int sample = 1; sample <= samples; ++sample) {
    run_until(solver, 30_Myr + sample * 1_Myr);
    const Diagnostics now = solver.diagnostics();
    phases += Eigen::Map<const Eigen::Array3d>{now.phase_fractions.data()} / samples;
    CHECK(now.min_temperature > 5_K);
    speed += now.rms_velocity / samples;
  }

  // The paper's WSWb has 3%, 70% and 27%, and 45 km/s.
  CHECK(phases[0] > 0.01);
  CHECK(phases[0] < 0.15);
  CHECK(phases[1] > 0.5);
  CHECK(phases[2] > 0.05);
  CHECK(speed > 45_km_s / 2);
  CHECK(speed < 45_km_s * 2);

  // In a steady state, the gas radiates nearly all that it is given.
  const Ledger& after = solver.state().ledger;
  CHECK(after.floor_energy < 5e-4 * after.supernova_energy);
  const double given =
      after.supernova_energy + after.heating - before.supernova_energy - before.heating;
  CHECK(before.cooling - after.cooling == Approx(given).epsilon(0.1));
}
