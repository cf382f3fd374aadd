// ismbox-bench-gpu: the rates of a GPU's steps, and its time for a Myr of the paper's disc. It
// needs no library beside CUDA's driver, so it can be built on one machine and run on another.

#include <CLI/CLI.hpp>
#include <chrono>
#include <exception>
#include <iomanip>
#include <iostream>
#include <string>

#include "developed_gas.hpp"
#include "ismbox/gpu.hpp"

namespace {

using namespace ismbox;
using namespace ismbox::literals;

struct Sizes {
  int cube = 256;
  int steps = 40;
  double width = 1024_pc;
  double resolution = 4_pc;
  double spin_up = 40;  // In Myr, as is the next.
  double span = 2;
};

// Prints what the host asked of the device for each of so many `units` of `work`, and returns the
// seconds for each. A step ends with a wait, so the clock needs none of its own.
template <class Model, class Work>
double measure(Model& solver, const std::string& name, double units, const Work& work) {
  const DeviceTraffic before = solver.engine().traffic();
  const auto start = std::chrono::steady_clock::now();
  work();
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  const DeviceTraffic traffic = solver.engine().traffic() - before;
  std::cout << std::left << std::setw(16) << name << std::right << std::setprecision(4);
  for (const std::int64_t count :
       {traffic.launches, traffic.waits, traffic.bytes_to_device, traffic.bytes_to_host})
    std::cout << std::setw(12) << static_cast<double>(count) / units;
  return seconds.count() / units;
}

template <class Real, class Equations>
void time_steps(const std::string& name, Device device, const Sizes& sizes) {
  const GpuFiniteVolume<MonotonisedCentral, Equations> scheme{{.local_steps = false}, {}, device};
  const Index cells{sizes.cube, sizes.cube, sizes.cube};
  Solver solver{Grid<Real>{cells, bench::spacing}, scheme, WswCooling{}, NoSupernovae{},
                ShearingBox{OpenVertical{}}};
  bench::add_field(solver);
  bench::fill_with_developed_gas(solver);
  const auto take = [&](int steps) {
    for (int step = 0; step < steps; ++step) solver.step();
  };
  take(2);
  const double seconds = measure(solver, name, sizes.steps, [&] { take(sizes.steps); });
  const auto count = static_cast<double>(cells.product());
  std::cout << "  " << count / seconds << " cell updates/s, "
            << scheme.template device_bytes<Real>(solver.domain(), solver.physics()) / count
            << " bytes a cell\n"
            << std::flush;
}

// WSWb settles with coarse cells. The fine ones then have one `span` to adjust, and one to be
// timed.
void time_disc(Device device, const Sizes& sizes) {
  const auto disc = [&](double spacing) {
    return Solver{Grid<float>{{.width = sizes.width, .spacing = spacing}},
                  GpuFiniteVolume<>{.device = device}, WswCooling{}, RandomSupernovae{{}},
                  ShearingBox{OpenVertical{}}};
  };
  auto coarse = disc(std::max(sizes.resolution, bench::spacing));
  coarse.initialise(StratifiedDisc{.midplane_density = 3.5e-24_g_cm3});
  Simulation{coarse}.until(sizes.spin_up * units::Myr);

  auto fine = disc(sizes.resolution);
  const Patch gas = coarse.gas().read(coarse.domain().block());
  const auto nearest = [&](const Position& at) {
    const Position cell = (at - coarse.box().centre({})) / coarse.box().spacing();
    return gas.gas({static_cast<int>(std::lround(cell.x())),
                    static_cast<int>(std::lround(cell.y())),
                    static_cast<int>(std::lround(cell.z()))});
  };
  fine.initialise(
      nearest, {coarse.time(), coarse.state().shear_offset, coarse.state().last_supernova.number});
  const auto go_on = [&] { Simulation{fine}.until(fine.time() + sizes.span * units::Myr); };
  go_on();
  const double seconds = measure(fine, "Myr of WSWb", sizes.span, go_on);
  std::cout << "  " << seconds << " s, on " << detail::describe_cells(fine.box().cells())
            << " cells\n";
}

}  // namespace

int main(int argc, char** argv) try {
  CLI::App app{"The speed of finite volumes on a GPU."};
  Sizes sizes;
  std::string name = "gpu";
  app.option_defaults()->always_capture_default();
  app.add_option("--device", name, "emulated gives the counts, and times that mean nothing")
      ->check(CLI::IsMember({"gpu", "emulated"}));
  app.add_option("--cube", sizes.cube, "The cells along each side, for the steps")
      ->check(CLI::Range(4, 4096));
  app.add_option("--steps", sizes.steps, "How many are timed")->check(CLI::PositiveNumber);
  app.add_option("--width", sizes.width, "Of the disc, in pc");
  app.add_option("--resolution", sizes.resolution, "Of the disc, in pc");
  app.add_option("--spin-up", sizes.spin_up, "The Myr that it has with coarse cells")
      ->check(CLI::PositiveNumber);
  app.add_option("--span", sizes.span, "The Myr that are timed")->check(CLI::PositiveNumber);
  CLI11_PARSE(app, argc, argv);

  const Device device = name == "gpu" ? Device::gpu : Device::emulated;
  const Grid<float> disc{{.width = sizes.width, .spacing = sizes.resolution}};
  const GpuFiniteVolume<> scheme{.device = device};
  check_setup(disc, scheme, RandomSupernovae{{}}, ShearingBox{OpenVertical{}});
  const std::string found = scheme.check_device<float>(disc.domain(), {}, NoCooling{}, {});
  std::cout << "On " << found
            << "\nFor each            launches       waits    bytes up  bytes down\n";
  time_steps<float, Euler>("step, single", device, sizes);
  time_steps<double, Euler>("step, double", device, sizes);
  time_steps<float, Mhd>("field, single", device, sizes);
  time_steps<double, Mhd>("field, double", device, sizes);
  time_disc(device, sizes);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "ismbox-bench-gpu: " << error.what() << '\n';
  return 1;
}
