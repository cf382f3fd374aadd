// A host code that uses only the analysis, on its own arrays: cells as structures, in cgs, with
// ghost cells and with z fastest. Its gas is simple enough for the answers to be known.

#include <cmath>
#include <exception>
#include <iostream>
#include <numbers>
#include <vector>

#include "ismbox/analysis/statistics.hpp"

namespace {

constexpr int cells = 32;
constexpr int ghosts = 2;
constexpr int padded = cells + 2 * ghosts;
constexpr double cell_cm = 5e19;

struct HostCell {
  double rho, vx, vy, vz, temperature;
};

int at(int i, int j, int k) { return ((i + ghosts) * padded + j + ghosts) * padded + k + ghosts; }

// A hot quarter in warm gas, and a wave of 10 km/s along x.
std::vector<HostCell> make_host_grid() {
  std::vector<HostCell> grid(std::size_t{padded} * padded * padded);
  for (int i = 0; i < cells; ++i) {
    for (int j = 0; j < cells; ++j) {
      for (int k = 0; k < cells; ++k) {
        const bool hot = j < cells / 4;
        const double wave = 1e6 * std::sin(8 * std::numbers::pi * i / cells);
        grid[at(i, j, k)] = {hot ? 1e-26 : 1e-24, 0, wave, 0, hot ? 1e6 : 1e4};
      }
    }
  }
  return grid;
}

}  // namespace

int main() try {
  const std::vector<HostCell> grid = make_host_grid();

  using namespace ismbox;
  const Box box{{cells, cells, cells}, cell_cm * units::cm};
  constexpr std::ptrdiff_t step = sizeof(HostCell) / sizeof(double);
  const auto view = [&](const double& first) {
    return FieldView{&first, box.cells(), {step * padded * padded, step * padded, step}};
  };
  const HostCell& first = grid[at(0, 0, 0)];

  analysis::Statistics statistics{box};
  statistics.add(
      analysis::GasFields<double>{.box = box,
                                  .density = view(first.rho),
                                  .temperature = view(first.temperature),
                                  .velocity = {view(first.vx), view(first.vy), view(first.vz)},
                                  .units = HostUnits::cgs(),
                                  .continuation = {.shear_offset = 0, .periodic_z = true}});

  const double hot_volume = statistics.phase_filling().in_region(2).volume_fraction;
  const double random_speed = statistics.snapshots().back().rms_random_speed / units::km_s;

  // Smoothing keeps exp(−k²ℓ²/2) of the wave as mean flow.
  const double k_l = 8 * std::numbers::pi / box.width() * statistics.settings().smoothing_length;
  const double expected = 10 / std::numbers::sqrt2 * (1 - std::exp(-k_l * k_l / 2));
  std::cout << "hot f_V = " << hot_volume << " (expected 0.25)\n"
            << "u0,rms = " << random_speed << " km/s (expected " << expected << ")\n";
  return hot_volume == 0.25 && std::abs(random_speed / expected - 1) < 1e-9 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
