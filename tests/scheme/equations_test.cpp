#include <array>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "ismbox/solver/odeint.hpp"
#include "support/catch.hpp"
#include "support/gpu.hpp"
#include "support/models.hpp"
#include "support/random_gas.hpp"
#include "support/scalar_equations.hpp"

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

namespace {

using Point = ScalarEquations::Point;

auto remembered(const auto& function) {
  return [function,
          known = std::make_shared<std::map<std::array<int, 3>, double>>()](const Point& at) {
    const auto [entry, is_new] = known->try_emplace({at.x(), at.y(), at.z()});
    if (is_new) entry->second = function(at);
    return entry->second;
  };
}

}  // namespace

TEMPLATE_TEST_CASE("The SIMD kernel agrees with a scalar statement of the scheme", "[equations]",
                   FdDouble, FdSingle) {
  // The second box has several tiles along x and y.
  const Index cells = GENERATE(Index{9, 19, 17}, Index{14, 133, 17});
  constexpr int shift = 5;
  Physics physics;
  physics.rotation = {0.4, -0.3};
  const FiniteDifferenceOptions options{.shock_tension = 0.4, .expansion_suppression = 0.2};
  auto solver = open_box<TestType>(cells, 4_pc, ListedSupernovae{{}}, physics, {options});
  solver.initialise(RandomGas{.temperature = 3e4, .e_folds = 3, .speed = 20});
  solver.engine().prepare({.shear_offset = shift * 4_pc});

  ScalarEquations equations{{}, {}, solver.box(), solver.physics(), options};
  equations.gas = [&](const Point& at) {
    const int i = detail::wrap(at.x(), cells.x);
    return solver.cell({i, detail::wrap(at.y() - shift * (at.x() - i) / cells.x, cells.y), at.z()});
  };
  const auto squeeze =
      remembered([&](const Point& at) { return std::max(-equations.divergence(at), 0.0); });
  const auto wide =
      remembered([&](const Point& at) { return ScalarEquations::widened(squeeze, at); });
  equations.compression =
      remembered([&](const Point& at) { return ScalarEquations::smoothed(wide, at); });

  Eigen::Array<double, 5, 1> error = decltype(error)::Zero();
  auto scale = error;
  solver.for_each_cell([&](Index cell) {
    if (std::abs(cell.z - 8) > (cells.y < 100 ? 1 : 0))
      return;  // Out of reach of the top and bottom.
    const auto expected = equations.tendencies({cell.x, cell.y, cell.z});
    for (int n = 0; n < 5; ++n) {
      error[n] += std::abs(solver.engine().tendency(n)[cell] - expected[n]);
      scale[n] += std::abs(expected[n]);
    }
  });
  CHECK((error < (TestType::single ? 2e-6 : 1e-14) * scale).all());
}

namespace {

GasState<> smooth_gas(const Position& at) {
  const Position phase = two_pi / 64_pc * at;
  const double density =
      0.1 * std::exp(0.5 * std::sin(phase.x() + phase.y()) + 0.3 * std::cos(phase.z()));
  return {density,
          {9 * std::sin(phase.y() - phase.z()) + 4 * std::cos(phase.x()), 7 * std::cos(phase.sum()),
           8 * std::sin(phase.x() - phase.z())},
          IdealGas{}.pressure(density,
                              4e4 * std::exp(0.4 * std::cos(phase.x() - phase.y() + phase.z())))};
}

/// The paper's differential equations without the shock terms, by differences of a thousandth of a
/// pc.
std::array<double, 5> paper_tendencies(const Physics& physics, const Position& here) {
  const auto d = [](const auto& f, int axis) {
    return [f, step = Position{1e-3 * Position::Unit(axis)}](const Position& at) {
      return (f(at + step) - f(at - step)) / 2e-3;
    };
  };
  const IdealGas& law = physics.gas;
  const auto rho = [](const Position& at) { return smooth_gas(at).density; };
  const auto p = [](const Position& at) { return smooth_gas(at).pressure; };
  const auto u = [](int i) {
    return [i](const Position& at) { return smooth_gas(at).velocity[i]; };
  };
  const auto temperature = [&](const Position& at) { return law.temperature(smooth_gas(at)); };
  const auto entropy = [&](const Position& at) {
    return std::log(p(at) / std::pow(rho(at), law.gamma));
  };
  const auto rho_c = [&](const Position& at) { return rho(at) * law.sound_speed(temperature(at)); };
  const auto divergence = [&](const Position& at) {
    return d(u(0), 0)(at) + d(u(1), 1)(at) + d(u(2), 2)(at);
  };
  const auto strain = [&](int i, int j, const Position& at) {
    return (d(u(i), j)(at) + d(u(j), i)(at)) / 2 - (i == j ? divergence(at) / 3 : 0);
  };
  const auto advection = [&](const auto& f) {
    return u(0)(here) * d(f, 0)(here) +
           (u(1)(here) + physics.rotation.shear_rate * here.x()) * d(f, 1)(here) +
           u(2)(here) * d(f, 2)(here);
  };

  const double omega = physics.rotation.angular_velocity;
  std::array result{-advection(rho) - rho(here) * divergence(here), 2 * omega * u(1)(here),
                    -(2 * omega + physics.rotation.shear_rate) * u(0)(here),
                    physics.gravity.acceleration(here.z()), -advection(entropy)};
  double heat = rho(here) * (physics.heating.at(here.z(), temperature(here)) -
                             rho(here) * cooling_rate(WswCooling{}, temperature(here)).lambda);
  for (int i = 0; i < 3; ++i) {
    result[1 + i] -= advection(u(i)) + d(p, i)(here) / rho(here);
    for (int j = 0; j < 3; ++j) {
      const auto stress = [&](const Position& at) {
        return 2 * *physics.transport.viscous_length * rho_c(at) * strain(i, j, at);
      };
      result[1 + i] += d(stress, j)(here) / rho(here);
      heat += stress(here) * strain(i, j, here);
    }
    const auto heat_flux = [&](const Position& at) {
      return law.gamma * law.heat_capacity() * *physics.transport.conductive_length * rho_c(at) *
             d(temperature, i)(at);
    };
    heat += d(heat_flux, i)(here);
  }
  result[4] += heat / law.thermal_energy(smooth_gas(here));
  return result;
}

}  // namespace

TEMPLATE_TEST_CASE("Both schemes solve the paper's equations", "[equations]", FdDouble, FvDouble,
                   GpuDouble) {
  typename TestType::Scheme scheme;
  if constexpr (!TestType::conservative)
    scheme.options.shock_viscosity = scheme.options.shock_conduction = 0;
  Physics physics;
  physics.rotation = {0.4, -0.3};
  physics.transport = {2_pc, 1_pc};
  auto solver = open_box<TestType>({64, 64, 24}, 1_pc, ListedSupernovae{{}}, physics, scheme);
  solver.initialise(smooth_gas);
  run_until(solver, 1_yr);

  const auto variables = [](const GasState<>& gas) {
    return Eigen::Array<double, 5, 1>{gas.density, gas.velocity[0], gas.velocity[1],
                                      gas.velocity[2],
                                      std::log(gas.pressure / std::pow(gas.density, 5.0 / 3))};
  };
  Eigen::Array<double, 5, 1> error = decltype(error)::Zero();
  auto scale = error;
  solver.for_each_cell([&](Index cell) {
    if (cell.z != 16) return;
    const Position at = solver.box().centre(cell);
    const decltype(error) expected{paper_tendencies(physics, at).data()};
    error += ((variables(solver.cell(cell)) - variables(smooth_gas(at))) / 1_yr - expected).abs();
    scale += expected.abs();
  });
  CAPTURE(error / scale);
  CHECK((error < (TestType::conservative ? 0.02 : 0.003) * scale).all());
}

namespace {

/// How far five steps of the solver end from five of `stepper`, over how far they move the gas.
template <class Model, class Stepper>
double distance_from_odeint(Model& solver, Stepper stepper, double share_of_stable_step) {
  const auto start = [&] { solver.initialise(RandomGas{}, {.time = 1, .shear_offset = 7}); };
  start();
  const OdeintSystem system{solver};
  auto state = system.state();
  const double step = share_of_stable_step * system.stable_time_step(state, 1);
  for (int n = 1; n <= 5; ++n) solver.step(1 + n * step);
  const double offset = solver.state().shear_offset;
  const auto distance = [fused = system.state()](const std::vector<double>& values) {
    double sum = 0;
    for (std::size_t n = 0; n < values.size(); ++n) sum += std::abs(values[n] - fused[n]);
    return sum;
  };
  const double moved = distance(state);
  start();
  system.finish(state, boost::numeric::odeint::integrate_n_steps(std::move(stepper), system, state,
                                                                 1.0, step, 5));
  CHECK(solver.state().shear_offset == Approx(offset));
  return distance(system.state()) / moved;
}

}  // namespace

TEST_CASE("The fused step agrees with Odeint's steppers on the same System") {
  const boost::numeric::odeint::runge_kutta4<std::vector<double>> classic;
  const Physics physics{.rotation = {3, -3}};
  const FiniteDifference<6> strict{{.strict_steps = true}};
  auto adiabatic = closed_box<FdDouble>({8, 9, 10}, 4_pc, physics, strict);
  CHECK(distance_from_odeint(adiabatic, RungeKutta3{}, 0.05) < 1e-11);
  // The solver splits the cooling off, and the System does not.
  auto radiative = open_box<FdDouble>({8, 9, 10}, 4_pc, ListedSupernovae{{}}, physics, strict);
  CHECK(distance_from_odeint(radiative, classic, 0.05) < 1e-3);
}
