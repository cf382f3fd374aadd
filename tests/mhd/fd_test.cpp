#include <cmath>

#include "mhd/fd_models.hpp"
#include "mhd/fronts.hpp"
#include "mhd/waves.hpp"
#include "support/catch.hpp"

// The problems with known answers, by the vector potential. The steps are of third order, and
// their error is the larger in most.

namespace ismbox::testing {

TEST_CASE("fd carries the fast, Alfvén and slow waves at third order or better", "[mhd][fd]") {
  const auto check = [](const LinearWave& mode, double bound) {
    const double error = linear_wave_error<FdMhdDouble>(mode, 16);
    CHECK(error < bound);
    CHECK(linear_wave_error<FdMhdDouble>(mode, 8) > 7 * error);
  };
  check(LinearWave::fast(), 1.0e-8);
  check(LinearWave::alfven(), 7.5e-10);
  check(LinearWave::slow(), 2.5e-10);
}

TEST_CASE("fd carries a circularly polarised Alfvén wave", "[mhd][fd]") {
  const double error = circular_wave_error<FdMhdDouble>(16);
  CHECK(error < 5.6e-4);
  CHECK(circular_wave_error<FdMhdDouble>(8) > 6.8 * error);
}

TEST_CASE("In fd, a field decays at ηk², and heats where its current is", "[mhd][fd]") {
  const Decay decay = resistive_decay<FdMhdDouble>(16);
  CHECK(decay.rate == Approx(1).epsilon(1e-4));
  CHECK(decay.heating_error < 2e-4);
}

TEST_CASE("fd follows a shearing wave in a field that winds", "[mhd][fd]") {
  const double error = magnetic_shearing_wave_error<FdMhdDouble>(24);
  CHECK(error < 7e-4);
  CHECK(magnetic_shearing_wave_error<FdMhdDouble>(12) > 7 * error);
}

TEST_CASE("In fd, the magnetorotational instability grows at ¾Ω", "[mhd][fd]") {
  CHECK(magnetorotational_growth<FdMhdDouble>(16) == Approx(0.75).epsilon(0.005));
}

TEST_CASE("In fd, the shear winds B_x into B_y, and does the work for that", "[mhd][fd]") {
  auto solver = closed_box<FdMhdDouble>({7, 8, 9}, 0.5, keplerian());
  solver.initialise([](const Position& /*at*/) { return GasState<>{1, {}, 1}; },
                    MagneticField{{0.2, 0.1, 0.3}});
  run_until(solver, 2);
  for (const Vector& b : field_values(solver)) REQUIRE(b.isApprox(Vector{0.2, -0.5, 0.3}, 1e-14));
  CHECK(solver.account("maxwell_stress").energy ==
        Approx((0.25 - 0.01) / 2 * solver.box().volume()).epsilon(1e-13));
}

TEST_CASE("fd carries a loop of field, and makes none along its axis", "[mhd][fd]") {
  const LoopAfterCrossing loop = advected_loop<FdMhdDouble>(1, 16);
  CHECK(loop.energy_kept > 0.98);
  CHECK(loop.energy_kept < 1);
  CHECK(loop.error < 0.43);
  CHECK(loop.axial_field < 1e-12);
}

TEST_CASE("fd finds all seven waves of a shock tube", "[mhd][fd]") {
  const double error = seven_waves_error<FdMhdDouble>(1, 64);
  CHECK(error < 0.032);
  const double coarse = seven_waves_error<FdMhdDouble>(0, 32);
  CHECK(coarse > 1.6 * error);
  CHECK(seven_waves_error<FdMhdDouble>(2, 32) ==
        Approx(coarse).epsilon(5e-3));  // With local steps.
}

TEST_CASE("fd keeps the symmetry and the energy of the Orszag–Tang vortex", "[mhd][fd]") {
  auto solver = orszag_tang<FdMhdDouble>(32, Physics::uniform_medium());
  run_until(solver, 0.5);
  CHECK(asymmetry(solver) < 1e-13);
  CHECK(energy_residual(solver) < 3e-4);
  CHECK(solver.diagnostics().max_divergence < 1e-14);
}

TEMPLATE_TEST_CASE("fd survives a blast where β is 2.5e-4", "[mhd][fd]", FdMhdDouble, FdMhdSingle) {
  auto solver = magnetised_blast<TestType>(24, Physics::uniform_medium());
  run_until(solver, 0.01);
  CHECK(solver.state().retries == 0);
  CHECK(asymmetry(solver) < (TestType::single ? 1e-5 : 1e-13));
  CHECK(energy_residual(solver) < 4e-4);
}

TEST_CASE("With supernovae in the disc, fd's ledger closes to 1%", "[mhd][fd]") {
  using namespace literals;
  const FieldBoundary boundary = GENERATE(FieldBoundary::vertical, FieldBoundary::outflow);
  auto solver = open_box<FdMhdSingle>({8, 8, 48}, 16_pc, RandomSupernovae{{.seed = 3}}, {},
                                      {.equations = {.boundary = boundary}});
  solver.initialise(StratifiedDisc{}, MagneticField{{2_uG, 3_uG, 0.5_uG}});
  run_until(solver, 12_Myr);
  REQUIRE(solver.state().supernovae >= 3);
  CHECK(energy_residual(solver) < 0.01);
  CHECK(mass_residual(solver) < 1e-6);
  CHECK(solver.diagnostics().max_divergence < 1e-5);
  CHECK(solver.diagnostics().mean_field[2] == Approx(0.5_uG).epsilon(1e-6));
}

}  // namespace ismbox::testing
