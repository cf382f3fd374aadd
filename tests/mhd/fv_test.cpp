#include <cmath>

#include "mhd/fronts.hpp"
#include "mhd/waves.hpp"
#include "support/catch.hpp"

using namespace ismbox;
using namespace ismbox::testing;

TEST_CASE("fv's fast, Alfvén and slow waves converge at second order", "[mhd][fv]") {
  const auto check = [](const LinearWave& mode, double bound) {
    const double error = linear_wave_error<FvMhdDouble>(mode, 32);
    CHECK(error < bound);
    CHECK(linear_wave_error<FvMhdDouble>(mode, 16) > 3.8 * error);
  };
  check(LinearWave::fast(), 2e-8);
  check(LinearWave::alfven(), 2e-8);
  check(LinearWave::slow(), 3e-8);
}

TEST_CASE("fv's circular Alfvén wave converges at second order", "[mhd][fv]") {
  const double error = circular_wave_error<FvMhdDouble>(32);
  CHECK(error < 2.6e-3);
  CHECK(circular_wave_error<FvMhdDouble>(16) > 3.8 * error);
}

TEST_CASE("fv's field decays at the resistive rate, and heats where the current flows",
          "[mhd][fv]") {
  const Decay decay = resistive_decay<FvMhdDouble>(32);
  CHECK(decay.rate == Approx(1).epsilon(0.002));
  CHECK(decay.heating_error < 0.04);
}

TEST_CASE("fv follows a shearing wave in a field that winds", "[mhd][fv]") {
  const double error = magnetic_shearing_wave_error<FvMhdDouble>(32);
  CHECK(error < 0.012);
  CHECK(magnetic_shearing_wave_error<FvMhdDouble>(16) > 3 * error);
}

TEST_CASE("fv's magnetorotational instability grows at its rate", "[mhd][fv]") {
  CHECK(magnetorotational_growth<FvMhdDouble>(32) == Approx(0.75).epsilon(0.01));
}

TEST_CASE("fv has all seven waves of a shock tube, along each axis", "[mhd][fv]") {
  const double error = seven_waves_error<FvMhdDouble>(0, 512);
  CHECK(error < 2.2e-3);
  for (int axis = 0; axis < 3; ++axis) {
    const double coarse = seven_waves_error<FvMhdSingle>(axis, 128);
    CHECK(coarse < 7.5e-3);
    CHECK(coarse > 3 * error);
  }
}

TEST_CASE("fv carries a loop of field across the box", "[mhd][fv]") {
  const LoopAfterCrossing loop = advected_loop<FvMhdDouble>(GENERATE(0, 1, 2), 32);
  CHECK(loop.energy_kept > 0.78);
  CHECK(loop.energy_kept < 1);
  CHECK(loop.error < 0.28);
  CHECK(loop.axial_field < 0.015);
}

TEST_CASE("fv's Orszag–Tang vortex keeps its symmetry, energy and momentum", "[mhd][fv]") {
  auto solver = orszag_tang<FvMhdDouble>(64);
  run_until(solver, 0.5);
  CHECK(asymmetry(solver) < 1e-9);
  CHECK(energy_residual(solver) < 1e-14);
  CHECK(solver.diagnostics().max_divergence < 1e-13);
  CHECK(solver.account("low_beta").energy == 0);
  CHECK(solver.state().retries == 0);
}

TEST_CASE("fv's blast in a strong field needs no floor and no retry", "[mhd][fv]") {
  auto solver = magnetised_blast<FvMhdDouble>(48);
  const double coldest = solver.diagnostics().min_temperature;
  run_until(solver, 0.01);
  CHECK(solver.state().retries == 0);
  CHECK(solver.state().ledger.floor_energy == 0);
  CHECK(solver.diagnostics().min_temperature > 0.99 * coldest);
  CHECK(energy_residual(solver) < 1e-14);
  CHECK(std::abs(solver.account("low_beta").energy) < 3e-4 * solver.diagnostics().energy());
}
