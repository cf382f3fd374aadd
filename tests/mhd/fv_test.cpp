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

TEST_CASE("fv carries an entropy wave through a field, and stirs nothing", "[mhd][fv]") {
  const auto error = [](int cells) {
    const ObliqueWave wave;
    const Vector flow = wave.axes.col(0);
    auto solver = ObliqueWave::box<FvMhdDouble>(cells);
    solver.initialise(
        [&](const Position& at) {
          return GasState<>{1 + 1e-6 * std::sin(wave.phase(at)), as_array(flow), 0.6};
        },
        MagneticField{as_array(wave.axes * Vector{1, LinearWave::root2, 0.5})});
    const double change = error_after(solver, 1);
    CHECK(largest(solver, [&](const GasState<>& gas, const Position& /*at*/) {
            return (velocity_of(gas) - flow).norm();
          }) < 1e-12);
    return change;
  };
  const double fine = error(32);
  CHECK(fine < 2.5e-8);
  CHECK(error(16) > 3 * fine);  // The limiter clips the crests.
}

TEMPLATE_TEST_CASE("fv's circular Alfvén wave converges at second order", "[mhd][fv]", FvMhdDouble,
                   GpuMhdDouble) {
  const double error = circular_wave_error<TestType>(32);
  CHECK(error < 2.6e-3);
  CHECK(circular_wave_error<TestType>(16) > 3.8 * error);
}

TEMPLATE_TEST_CASE("fv's field decays at the resistive rate, and heats where the current flows",
                   "[mhd][fv]", FvMhdDouble, GpuMhdDouble) {
  const Decay decay = resistive_decay<TestType>(32);
  CHECK(decay.rate == Approx(1).epsilon(0.002));
  CHECK(decay.heating_error < 0.04);
}

TEMPLATE_TEST_CASE("fv follows a shearing wave in a field that winds", "[mhd][fv]", FvMhdDouble,
                   GpuMhdDouble) {
  const double error = magnetic_shearing_wave_error<TestType>(32);
  CHECK(error < 0.012);
  CHECK(magnetic_shearing_wave_error<TestType>(16) > 3 * error);
}

TEMPLATE_TEST_CASE("fv's magnetorotational instability grows at its rate", "[mhd][fv]", FvMhdDouble,
                   GpuMhdDouble) {
  CHECK(magnetorotational_growth<TestType>(32) == Approx(0.75).epsilon(0.01));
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

TEST_CASE("fv has the states of Brio and Wu's tube, along each axis", "[mhd][fv]") {
  const int axis = GENERATE(0, 1, 2);
  const int across = (axis + 1) % 3;
  constexpr int cells = 256;  // To a unit length. The box is periodic, and long enough.
  std::array size{4, 4, 4};
  size[axis] = 3 * cells / 2;
  Physics physics = plain_physics();
  physics.gas.gamma = 2;
  auto solver =
      closed_box<FvMhdDouble>({size[0], size[1], size[2]}, 1.0 / cells, floored_at(1e-9, physics));
  solver.initialise(
      [&](const Position& at) {
        return at[axis] < 0 ? GasState<>{1, {}, 1} : GasState<>{0.125, {}, 0.1};
      },
      field_of(0.75 * Vector::Unit(axis), [&](const Position& at) -> Vector {
        return std::abs(at[axis]) * Vector::Unit(3 - axis - across);
      }));
  run_until(solver, 0.1);

  // The solution with the compound wave: x from and to, ρ, p, u along and across, and B across.
  constexpr std::array<std::array<double, 7>, 4> plateaus{
      {{-0.065, -0.05, 0.6764, 0.4575, 0.6366, -0.2333, 0.5851},
       {0.005, 0.035, 0.6967, 0.5158, 0.5987, -1.5832, -0.5341},
       {0.09, 0.12, 0.2353, 0.5158, 0.5987, -1.5832, -0.5341},
       {0.18, 0.28, 0.1170, 0.0876, -0.2399, -0.1670, -0.9025}}};
  for (const auto& plateau : plateaus) {
    Eigen::Array<double, 5, 1> sum = Eigen::Array<double, 5, 1>::Zero();
    int count = 0;
    for_each_plasma(solver, [&](const GasState<>& gas, const Vector& b, const Position& at) {
      if (at[axis] < plateau[0] || at[axis] > plateau[1]) return;
      sum += Eigen::Array<double, 5, 1>{gas.density, gas.pressure, gas.velocity[axis],
                                        gas.velocity[across], b[across]};
      ++count;
    });
    for (int n = 0; n < 5; ++n) CHECK(sum[n] / count == Approx(plateau[2 + n]).epsilon(0.02));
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
