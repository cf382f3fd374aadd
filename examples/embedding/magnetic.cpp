// A disc with a magnetic field: 2 µG along y, and loops of 1 µG that fade away from the mid-plane.

#include <cmath>
#include <iostream>
#include <ismbox/ismbox.hpp>
#include <numbers>

using namespace ismbox;
using namespace ismbox::literals;

int main() {
  Solver solver{Grid<float>{{.width = 256_pc, .height = 2240_pc, .spacing = 32_pc}},
                FiniteVolume<MonotonisedCentral, Mhd>{.equations = {.resistivity = 1_pc * 1_km_s}},
                WswCooling{}, RandomSupernovae{{.seed = 1}}, ShearingBox{OpenVertical{}}};

  const auto loops = [](const Position& at) {
    const double k = 2 * std::numbers::pi / 256_pc;
    return std::array{0.0, 0.0, 1_uG / k * std::sin(k * at.y()) / std::cosh(at.z() / 300_pc)};
  };
  solver.initialise(StratifiedDisc{}, MagneticField{.uniform = {0, 2_uG, 0}, .potential = loops});
  Simulation{solver}.until(10_Myr);

  const Diagnostics now = solver.diagnostics();
  const Ledger& ledger = solver.state().ledger;
  const double residual = std::abs(ledger.energy_residual(now.energy())) / ledger.energy_scale();
  std::cout << "B_y in one cell: " << solver.magnetic_field()[1](4, 4, 35) / 1_uG << " µG\n"
            << "Magnetic energy: " << now.magnetic_energy / units::erg << " erg\n";
  return residual < 1e-4 && now.max_divergence < 1e-4 ? 0 : 1;
}
