#pragma once

#include <memory>
#include <optional>
#include <string>

#include "ismbox/cosmic_rays/gpu_scheme.hpp"
#include "support/catch.hpp"
#include "support/gpu.hpp"
#include "support/random_gas.hpp"

/// One model on the processor and on a device.
namespace ismbox::testing {

/// Rough gas with a hot layer, so that its planes take steps of several lengths. No side is a whole
/// number of tiles, and a row needs two.
struct RoughBox {
  Index cells{9, 37, 44};
  double spacing = 8;
  Physics physics{};
  FiniteVolumeOptions options{};
  Mhd mhd{};
  VerticalKind ends = VerticalKind::open;
  Additions additions{};
  std::vector<ListedSupernova> supernovae{};
  double hot_height = 40;  ///< The middle of the layer.

  /// A tracer of each kind, a second potential, and gauges in the layer and far from it.
  RoughBox& with_additions() {
    additions.add(
        Tracer{"metals", {.ejecta = 0.2, .inflow = 0.003, .initial = [](const Position& at) {
                            return 0.014 + 0.01 * std::sin(at.sum() / 9);
                          }}});
    additions.add(
        Tracer{"dye", {.initial = [](const Position& at) { return at.y() > 0 ? 1 : 0; }}});
    additions.add(VerticalPotential{"ripple", [](double z) { return 3 * std::cos(z / 28.01); }});
    for (const double height : {-120.0, 0.0, 40.0, 88.0}) additions.add(FluxGauge{height});
    return *this;
  }

  template <class Real, class Equations, class Cooling = WswCooling,
            class Vertical = ChosenVertical>
  [[nodiscard]] std::unique_ptr<BoxModel> on(Device device, const Cooling& cooling = {},
                                             const std::optional<Vertical>& vertical = {}) const {
    FiniteVolume<MonotonisedCentral, Equations> scheme{options};
    if constexpr (Equations::magnetic) static_cast<Mhd&>(scheme.equations) = mhd;
    const auto make = [&](const auto& chosen) -> std::unique_ptr<BoxModel> {
      const auto boundary = [&] {
        if constexpr (std::same_as<Vertical, ChosenVertical>)
          return ShearingBox{ChosenVertical{ends}};
        else
          return ShearingBox{*vertical};
      };
      std::unique_ptr solver = std::unique_ptr<decltype(Solver{Grid<Real>{}, chosen, cooling,
                                                               ListedSupernovae{{}}, boundary()})>(
          new Solver{Grid<Real>{cells, spacing}, chosen, cooling, ListedSupernovae{supernovae},
                     boundary(), physics});
      solver->add(additions);
      return solver;
    };
    auto model = device == Device::cpu
                     ? make(scheme)
                     : make(OnDevice<Equations>{scheme.options, scheme.equations});
    fill(*model);
    return model;
  }

 private:
  void fill(BoxModel& model) const {
    const Start start{.shear_offset = physics.rotation.shear_rate == 0 ? 0 : 12.3 * spacing};
    if (auto* field = detail::magnetic_component(model)) {
      RandomStream random{7};
      field->set_field({{2, -3, 1},
                        [&](const Position&) {
                          return std::array{random.symmetric(9), random.symmetric(9),
                                            random.symmetric(9)};
                        }},
                       start.shear_offset);
    }
    const auto rough = RandomGas{.density = 0.3}.profile(physics, NoCooling{});
    model.initialise(
        [&](const Position& at) {
          GasState<> gas = rough(at);
          if (std::abs(at.z() - hot_height) < 12) gas.density /= 400;
          if (at.z() < -100) gas.velocity[2] -= 60;
          return gas;
        },
        start);
    if (model.layout().fluids() == 0) return;
    RandomStream random{3};
    model.for_each_cell([&](Index cell) {
      model.set_variable(cell, CosmicRayFluid::name,
                         (5 + random.symmetric(4)) / model.cell(cell).density);
    });
    model.start_run(start);
  }
};

inline std::vector<double> values_of(const BoxModel& model, int variable) {
  std::vector<double> values;
  std::visit(
      [&](const auto& view) {
        model.for_each_cell([&](Index cell) { values.push_back(view[cell]); });
      },
      model.engine().view(variable));
  return values;
}

/// The largest difference in any variable, over the mean size of that. It is NaN if any value is.
inline double difference_between(const BoxModel& a, const BoxModel& b) {
  double most = 0;
  for (int variable = 0; variable < a.layout().size(); ++variable) {
    const std::vector<double> first = values_of(a, variable);
    const std::vector<double> second = values_of(b, variable);
    double size = 1e-300;
    for (const double value : first) size += std::abs(value) / static_cast<double>(first.size());
    for (std::size_t n = 0; n < first.size(); ++n) {
      const double error = std::abs(first[n] - second[n]) / std::max(size, std::abs(first[n]));
      if (error > most || std::isnan(error)) most = error;
    }
  }
  return most;
}

/// Checks that two models agree to `tolerance` in their variables, steps and ledgers.
inline void check_alike(const BoxModel& cpu, const BoxModel& gpu, double tolerance) {
  CHECK(difference_between(cpu, gpu) <= tolerance);
  CHECK(std::abs(gpu.time() - cpu.time()) <= tolerance * cpu.time());
  CHECK(gpu.state().limit == cpu.state().limit);
  CHECK(gpu.state().retries == cpu.state().retries);
  const Ledger& ledger = cpu.state().ledger;
  // Each entry counts against its own size, unless it is a small difference of large gains.
  const auto check = [&](const std::string& name, double wanted, double found, double all) {
    CAPTURE(name, wanted, found);
    CHECK(std::abs(found - wanted) <= tolerance * (std::abs(wanted) + 1e-4 * all));
  };
  for (const detail::LedgerEntry& entry : detail::ledger_entries) {
    check(std::string{entry.stored_name}, ledger.*entry.member, gpu.state().ledger.*entry.member,
          entry.quantity == detail::Quantity::mass ? ledger.initial_mass : ledger.initial_energy);
  }
  for (const Account& account : cpu.accounts()) {
    check(account.name, account.mass, gpu.account(account.name).mass, ledger.initial_mass);
    check(account.name, account.energy, gpu.account(account.name).energy, ledger.initial_energy);
  }
}

}  // namespace ismbox::testing
