// A disc between two walls feels the potential of a spiral arm, and a heating that comes and goes.

#include <cmath>
#include <exception>
#include <iostream>
#include <ismbox/ismbox.hpp>
#include <numbers>

using namespace ismbox;
using namespace ismbox::literals;

int main() try {
  Solver solver{
      Grid<double>{{.width = 2048_pc, .height = 768_pc, .spacing = 32_pc, .length = 256_pc}},
      FiniteVolume<>{}, WswCooling{}, NoSupernovae{}, ShearingBox{ReflectingVertical{}}};

  // Φ = −A cos kx: a tightly wound arm, which lies along y in the middle of the box.
  const double depth = 100 * units::km_s * units::km_s;
  const double k = 2 * std::numbers::pi / solver.box().width();
  solver.add(Acceleration{"arm", [=](const Position& at, double /*time*/) -> Position {
                            return {-depth * k * std::sin(k * at.x()), 0, 0};
                          }});

  const double peak = 0.003 * units::erg_g_s;
  const double period = 5_Myr;
  const auto starlight = [=](const Position& /*at*/, double time) {
    return peak * std::pow(std::sin(std::numbers::pi * time / period), 2);
  };
  solver.add(HeatSource{"starlight", starlight, {.longest_step = period / 20}});

  solver.initialise(StratifiedDisc{});
  Simulation run{solver};
  run.every(1_Myr, HistoryWriter{"arm_history.csv"});
  run.until(2 * period);

  const Diagnostics now = solver.diagnostics();
  const Ledger& ledger = solver.state().ledger;
  for (const Account& account : solver.accounts()) {
    std::cout << account.name << " gave " << account.energy / units::erg << " erg\n";
  }
  const double residual = ledger.energy_residual(now.energy()) / ledger.energy_scale();

  // The walls keep the mass, and sin² is ½ on average. The midpoint rule may miss (2π/20)²/24.
  const double heat_error =
      solver.account("starlight").energy / (now.mass * peak / 2 * solver.time()) - 1;
  // Until sound has crossed the arm, the gas moves on forced epicycles.
  const double kappa = std::sqrt(solver.physics().rotation.epicyclic_frequency_squared());
  const double expected =
      depth * std::pow(k / kappa, 2) / 2 * (1 - std::cos(kappa * solver.time()));
  const double gathered = solver.gas().total([=](const LocalGas& cell) {
    return cell.density / now.mass * std::cos(k * cell.position.x());
  });
  const double arm_error = gathered / expected - 1;
  std::cout << "The ledger is off by " << residual << ", the heat by " << heat_error
            << ", and the arm's density wave by " << arm_error << '\n';
  return std::abs(residual) < 1e-11 && std::abs(heat_error) < 4e-3 && std::abs(arm_error) < 0.01
             ? 0
             : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
