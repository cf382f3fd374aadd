// What a device's engine promises beside its results.

#include <atomic>

#include "gpu/pairs.hpp"
#include "ismbox/cosmic_rays/terms.hpp"
#include "ismbox/gravity/self_gravity.hpp"
#include "ismbox/winds/wind_counter.hpp"

namespace {

using namespace ismbox;
using namespace ismbox::literals;
using namespace ismbox::testing;

TEST_CASE("A run on a device repeats bit for bit, and looking at it changes nothing", "[gpu]") {
  RoughBox box{.cells = {16, 16, 32}, .supernovae = {{.time = 1e-3, .position = {0, 0, -50}}}};
  box.with_additions().additions.add(SelfGravity{});
  const auto first = box.on<float, Mhd>(tested_device());
  const int threads = thread_count();
  set_thread_count(3);
  const auto second = box.on<float, Mhd>(tested_device());
  set_thread_count(threads);
  for (int step = 0; step < 4; ++step) {
    first->step();
    second->step();
    CHECK(second->diagnostics().mass > 0);
  }
  CHECK(difference_between(*first, *second) == 0);
  CHECK(first->state().ledger == second->state().ledger);
  CHECK(std::ranges::equal(first->accounts(), second->accounts()));
}

TEST_CASE("A device takes the host's edits of any variable", "[gpu]") {
  RoughBox box{.cells = {20, 9, 32}};
  box.with_additions();
  const std::array models{box.on<double, Mhd>(Device::cpu), box.on<double, Mhd>(tested_device())};
  for (const auto& model : models) {
    model->step();
    model->set_cell({17, 8, 3}, {2, {30, 0, 0}, 900});
    model->set_tracer({0, 0, 11}, 1, 0.5);
    for (int j = 0; j < 9; ++j)
      model->set_variable({9, j, 5}, "field_y", model->variable({9, j, 5}, "field_y") + 4);
    model->step();
  }
  check_alike(*models[0], *models[1], 1e-10);
}

template <class Equations>
auto quiet_disc(Index cells, const std::vector<ListedSupernova>& supernovae = {}) {
  return Solver{Grid<float>{cells, 16_pc}, OnDevice<Equations>{}, WswCooling{},
                ListedSupernovae{supernovae}, ShearingBox{OpenVertical{}}};
}

TEST_CASE("A step leaves the state on the device, and waits twice", "[gpu]") {
  auto solver = quiet_disc<Euler>({32, 32, 64});
  solver.initialise(UniformGas{1, 1e4});
  take_steps(solver, 2);
  const DeviceTraffic before = solver.engine().traffic();
  take_steps(solver, 2);
  const DeviceTraffic traffic = solver.engine().traffic() - before;
  CHECK(traffic.waits == 2 * 2);  // For the limits, and for the ledger.
  CHECK(traffic.launches == 2 * 12);
  CHECK(traffic.bytes_to_device < 1000);
  CHECK(traffic.bytes_to_host < 2 * 130'000);  // The gas is 1.6 MB.
}

TEST_CASE("A supernova and a wind's counter move only the gas near them", "[gpu]") {
  const Index cells{48, 16, 192};
  auto solver = quiet_disc<Mhd>(cells, {{.time = 1e-3, .position = {60, 0, 60}}});
  solver.add(Tracer{"ejecta", {.ejecta = 1}}).add(WindCounter{{500_pc}});
  solver.initialise(UniformGas{1, 1e4}, {{0, 1_uG, 0}});
  solver.step(5e-4);
  const DeviceTraffic before = solver.engine().traffic();
  run_until(solver, 1.01e-3);
  const DeviceTraffic traffic = solver.engine().traffic() - before;
  REQUIRE(solver.state().supernovae == 1);
  const auto gas = static_cast<std::int64_t>(7 * sizeof(float)) * cells.product();
  CHECK(traffic.bytes_to_device > 0);
  CHECK(traffic.bytes_to_device < gas / 20);
  CHECK(traffic.bytes_to_host < gas / 4);
}

TEST_CASE("Cosmic rays diffuse without leaving the device", "[gpu]") {
  const Index cells{32, 32, 64};
  auto solver = quiet_disc<WithCosmicRays<Mhd>>(cells, {{.time = 0, .position = {60, 0, 60}}});
  solver.add(cosmic_ray_terms());
  solver.initialise(UniformGas{1, 1e4}, {{0, 1_uG, 0}});
  take_steps(solver, 1);
  const Index far{19, 22, 35};  // Along the field from the supernova.
  const double at_first = solver.variable(far, CosmicRayFluid::name);
  const DeviceTraffic before = solver.engine().traffic();
  take_steps(solver, 2);
  const DeviceTraffic traffic = solver.engine().traffic() - before;
  CHECK(solver.variable(far, CosmicRayFluid::name) > 2 * at_first);
  CHECK(traffic.bytes_to_device < 20'000);
  CHECK(traffic.bytes_to_host < 2 * 300'000);  // The gas is 1.8 MB, and the field 0.8.
}

struct OwnCooling : WswCooling {
  template <class V>
  [[nodiscard]] CoolingRate<V> at_log_temperature(const V& log_temperature) const {
    return WswCooling::at_log_temperature(log_temperature + simd::constant<V>(1));
  }
};

TEST_CASE("What a device cannot do is refused by name", "[gpu]") {
  const auto make = [](Index cells, const auto& cooling, Device device = tested_device()) {
    return Solver{Grid<double>{cells, 16_pc}, GpuFiniteVolume<>{.device = device}, cooling,
                  NoSupernovae{}, ShearingBox{OpenVertical{}}};
  };
  CHECK_THROWS_WITH(make({4, 4, 4}, OwnCooling{}), ContainsSubstring("cooling of your own"));
  CHECK_THROWS_WITH(make({4, 4, 4}, NoCooling{}, Device::cpu),
                    ContainsSubstring("device must be gpu or emulated"));
  CHECK_THROWS_WITH(make({65'534, 4, 4}, NoCooling{}),
                    ContainsSubstring("at most 65533 along each axis"));
  CHECK_THROWS_WITH(make({4, 4, 70'000}, NoCooling{}),
                    ContainsSubstring("at most 65533 along each axis"));
  CHECK_THROWS_WITH(GpuFiniteVolume<>{.device = tested_device()}.check_device<float>(
                        Domain{Box{{20'000, 20'000, 20'000}, 1}}, {}, NoCooling{}, {}),
                    ContainsSubstring("GB of its memory"));

  auto solver = make({4, 4, 4}, NoCooling{});
  const Additions flash = Additions{}.add(
      HeatSource{"flash", [](const Position& /*at*/, double /*time*/) { return 1; }});
  CHECK_THROWS_WITH(solver.add(flash), ContainsSubstring("term flash"));
  CHECK_THROWS_WITH(
      GpuFiniteVolume<>{}.check_device<float>(solver.domain(), {}, NoCooling{}, flash),
      ContainsSubstring("term flash"));
  Additions many;
  for (int n = 0; n < 30; ++n) many.add(Tracer{"dye" + std::to_string(n)});
  CHECK_THROWS_WITH(solver.add(many), ContainsSubstring("tracers cannot number 30"));
  solver.initialise(UniformGas{1, 1e4});
  CHECK_NOTHROW(solver.step());
}

// It stands for a function that nvcc has cut short: the device's calls, which come first, differ.
struct Fickle {
  static inline std::atomic<int> calls = 0;

  template <class V>
  static V slope(const V& behind, const V& ahead) {
    return ++calls <= 32 ? simd::constant<V>(0) : Minmod::slope(behind, ahead);
  }
};

TEST_CASE("A policy that the device evaluates otherwise than the host is refused") {
  using Method = detail::fv::RowMethod<Fickle, simd::Lane<float>, Euler>;
  namespace gpu = detail::fv::gpu;
  detail::device::Emulator emulator;
  detail::device::enrol<detail::device::Emulator>(
      detail::device::KernelList<gpu::EachCell<gpu::TryPolicies<Method>>>{});
  CHECK_THROWS_WITH(gpu::check_policies<Method>(emulator),
                    ContainsSubstring("reconstruction's slope as 0"));
  CHECK_NOTHROW(gpu::check_policies<Method>(emulator));
}

TEST_CASE("A build with CUDA has every kernel, and one without says so", "[gpu]") {
  const auto problem = []<class Real, class Equations>(Real, Equations) -> std::string {
    try {
      const GpuFiniteVolume<MonotonisedCentral, Equations> scheme;
      return scheme.template check_device<Real>(Domain{Box{{4, 4, 4}, 1}}, {}, NoCooling{}, {});
    } catch (const ParameterError& error) {
      return error.what();
    }
  };
#ifdef ISMBOX_WITH_CUDA
  constexpr bool has_kernels = true;
#else
  constexpr bool has_kernels = false;
#endif
  CHECK((problem(0.0F, Euler{}).find("no kernels") == std::string::npos) == has_kernels);
  CHECK((problem(0.0, Mhd{}).find("no kernels") == std::string::npos) == has_kernels);
  CHECK((problem(0.0F, WithCosmicRays<Mhd>{}).find("no kernels") == std::string::npos) ==
        has_kernels);
}

}  // namespace
