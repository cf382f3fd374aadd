#include <array>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>
#include <complex>

#include "ismbox/theory/thermal_balance.hpp"
#include "ismbox/theory/thermal_instability.hpp"
#include "support/catch.hpp"
#include "support/gpu.hpp"
#include "support/models.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

TEMPLATE_TEST_CASE("Epicycles keep their size and turn at the epicyclic frequency", "[waves]",
                   FdDouble, FvDouble, GpuDouble) {
  Physics physics = plain_physics();
  physics.rotation = {};
  auto solver = closed_box<TestType>({8, 8, 8}, 32_pc, physics);
  solver.initialise([](const Position& /*at*/) { return GasState<>{1, {2, 0, 0}, 100}; });
  run_until(solver, 2000_Myr);  // Eleven turns.
  const double phase = std::numbers::sqrt2 * 25 * units::km_s_kpc * solver.time();
  const GasState<> gas = solver.cell({0, 3, 5});
  const double tolerance = TestType::conservative ? 1e-11 : 1e-3;
  CHECK(gas.velocity[0] == Approx(2 * std::cos(phase)).epsilon(0).margin(tolerance));
  CHECK(gas.velocity[1] ==
        Approx(-std::numbers::sqrt2 * std::sin(phase)).epsilon(0).margin(tolerance));
}

namespace {

/// The largest error in a shearing sound wave, over its amplitude, once the edge has slid most of
/// the way round.
template <class M>
double shearing_wave_error(int cells) {
  constexpr double amplitude = 1e-7;
  constexpr double omega = 1.5;
  constexpr double shear = -1.5;
  constexpr double end = 0.41;
  const auto wave_vector = [](double time) {
    return Position{two_pi * (-1 - shear * time), two_pi, 0};
  };

  // δρ = a₀ cos k·x and u = (a₁, a₂) sin k·x, with c = 1.
  using Amplitudes = std::array<double, 3>;
  Amplitudes a{1, 0, 0};
  const auto linear = [&](const Amplitudes& now, Amplitudes& change, double time) {
    const Position k = wave_vector(time);
    change = {-k.x() * now[1] - k.y() * now[2], k.x() * now[0] + 2 * omega * now[2],
              k.y() * now[0] - (2 * omega + shear) * now[1]};
  };
  namespace odeint = boost::numeric::odeint;
  odeint::integrate_n_steps(odeint::runge_kutta4<Amplitudes>{}, linear, a, 0.0, end / 1000, 1000);

  Physics physics = plain_physics();
  physics.rotation = {omega, shear};
  auto solver = closed_box<M>({cells, cells, 7}, 1.0 / cells, physics);
  solver.initialise([&](const Position& at) {
    const double change = amplitude * std::cos(wave_vector(0).dot(at));
    return GasState<>{1 + change, {}, 0.6 + change};
  });
  run_until(solver, end);
  return largest(solver, [&](const GasState<>& gas, const Position& at) {
    const double phase = wave_vector(end).dot(at);
    return std::hypot((gas.density - 1) / amplitude - a[0] * std::cos(phase),
                      gas.velocity[0] / amplitude - a[1] * std::sin(phase),
                      gas.velocity[1] / amplitude - a[2] * std::sin(phase));
  });
}

}  // namespace

TEMPLATE_TEST_CASE("A shearing wave follows its linear solution", "[waves]", FdDouble, FvDouble,
                   GpuDouble) {
  const double fine = shearing_wave_error<TestType>(64);
  CHECK(fine < (TestType::conservative ? 0.03 : 1e-4));
  // The largest error of finite volumes is at the crests, which the limiter flattens.
  CHECK(std::log2(shearing_wave_error<TestType>(32) / fine) > (TestType::conservative ? 1 : 2.9));
}

TEMPLATE_TEST_CASE("Viscosity and conduction damp sound at Kirchhoff's rate", "[waves]", FdDouble,
                   FvDouble, GpuDouble) {
  const int axis = GENERATE(0, 1, 2);
  const bool viscous = GENERATE(true, false);
  constexpr double length = 0.002;
  constexpr double amplitude = 1e-7;
  Physics physics = plain_physics();
  physics.transport = {viscous ? length : 0, viscous ? 0 : length};
  auto solver = closed_box<TestType>({axis == 0 ? 96 : 7, axis == 1 ? 96 : 7, axis == 2 ? 96 : 7},
                                     1.0 / 96, physics);
  solver.initialise([&](const Position& at) {
    const double a = amplitude * std::sin(two_pi * at[axis]);
    GasState<> gas{1 + a, {}, 0.6 + a};
    gas.velocity[axis] = a;
    return gas;
  });
  run_until(solver, 2);
  const double squared =
      2 * mean(solver, [&](const GasState<>& gas, const Position& /*at*/) {
        return simd::square((gas.velocity[axis] + gas.pressure - 0.6) / (2 * amplitude));
      });
  const double rate = two_pi * two_pi / 2 * length * (viscous ? 4.0 / 3 : 2.0 / 3);
  CHECK(-std::log(squared) / 2 / solver.time() == Approx(rate).epsilon(0.02));
}

TEMPLATE_TEST_CASE("A condensation grows at Field's rate", "[waves]", FdDouble, FvDouble,
                   GpuDouble) {
  constexpr double amplitude = 1e-6;
  constexpr double temperature = 2000_K;
  const double wavelength = GENERATE(4_pc, 32_pc);
  const double density = equilibrium_density(WswCooling{}, temperature);
  Physics physics = Physics::uniform_medium();
  physics.transport = {0, 0.004_pc};
  const double k = two_pi / wavelength;
  const CondensationMode mode =
      ThermalInstability{WswCooling{},
                         {density, temperature, 0.004_pc * physics.gas.sound_speed(temperature)}}
          .condensation_mode(k);

  // The density is level beyond the top and bottom, so nothing stirs along z.
  Solver solver{Grid<double>{{7, 64, 7}, wavelength / 64},
                typename TestType::Scheme{},
                WswCooling{},
                ListedSupernovae{{}},
                ShearingBox{OpenVertical{1e30}},
                physics};
  solver.initialise([&](const Position& at) {
    const double a = amplitude * std::cos(k * at.y());
    return GasState<>{density * (1 + a),
                      {0, amplitude * mode.velocity * std::sin(k * at.y()), 0},
                      physics.gas.pressure(density, temperature) * (1 + a * mode.pressure)};
  });
  REQUIRE(mode.growth_rate > 0);
  run_until(solver, 1 / mode.growth_rate);
  const double grown = 2 / amplitude * mean(solver, [&](const GasState<>& gas, const Position& at) {
                         return (gas.density / density - 1) * std::cos(k * at.y());
                       });
  CHECK(std::log(grown) == Approx(1).epsilon(0.02));
}
