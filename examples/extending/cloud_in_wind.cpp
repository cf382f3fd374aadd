// A cloud is crushed by a hot wind that enters from below. A tracer follows the cloud's gas.

#include <algorithm>
#include <cmath>
#include <exception>
#include <iostream>
#include <ismbox/ismbox.hpp>

using namespace ismbox;
using namespace ismbox::literals;

int main() try {
  const Physics physics = Physics::uniform_medium();
  const double pressure = physics.gas.pressure(1e-26_g_cm3, 1e6_K);
  const GasState<> wind{1e-26_g_cm3, {0, 0, 300_km_s}, pressure};
  const GasState<> cloud{1e-25_g_cm3, {0, 0, 0}, pressure};
  const double radius = 12_pc;
  const auto in_cloud = [=](const Position& at) {
    return (at - Position{0, 0, -54_pc}).norm() < radius;
  };

  Solver solver{Grid<double>{{.width = 96_pc, .height = 192_pc, .spacing = 2_pc}},
                FiniteVolume<>{},
                NoCooling{},
                NoSupernovae{},
                PeriodicBox{VerticalEnds{InflowVertical{wind}, DiodeVertical{}}},
                physics};

  solver.add(Tracer{"cloud", {.inflow = 0, .initial = in_cloud}});

  const auto cloud_density = [](const LocalGas& cell) { return cell.density * cell.tracers[0]; };
  const auto cloud_speed = [=](const BoxGas& gas) {
    const auto momentum = [=](const LocalGas& cell) {
      return cloud_density(cell) * cell.velocity[2];
    };
    return gas.total(momentum) / gas.total(cloud_density) / units::km_s;
  };
  solver.add(HistoryColumn{"cloud_speed_km_s", cloud_speed});
  solver.add(FluxGauge{-90_pc});

  solver.initialise([&](const Position& at) { return in_cloud(at) ? cloud : wind; });
  const double mass_at_start = solver.gas().total(cloud_density);

  // The time in which the shock crosses the cloud's radius.
  const double crushing_time = std::sqrt(cloud.density / wind.density) * radius / wind.velocity[2];
  Simulation run{solver};
  run.every(crushing_time / 4, HistoryWriter{"cloud_history.csv"});
  run.until(crushing_time);

  // The wind is supersonic, so nothing disturbs it upstream, and no cloud gas has reached the top.
  const double area = solver.box().width() * solver.box().length();
  const double inflow = wind.density * wind.velocity[2] * area * solver.time();
  const double inflow_error = solver.account("through_-90pc").mass / inflow - 1;
  const double mass_error = solver.gas().total(cloud_density) / mass_at_start - 1;
  const double compression = solver.diagnostics().max_density / cloud.density;
  bool in_range = true;
  solver.for_each_cell([&](Index index) {
    in_range = in_range && solver.tracer(index, 0) >= 0 && solver.tracer(index, 0) <= 1;
  });
  std::cout << "The cloud is compressed " << compression << " times. Its mass is off by "
            << mass_error << ", and the inflow by " << inflow_error << '\n';
  const bool exact = std::max(std::abs(mass_error), std::abs(inflow_error)) < 1e-12;
  return exact && in_range && compression > 2 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
