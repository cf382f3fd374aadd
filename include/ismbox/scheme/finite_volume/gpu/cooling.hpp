#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "ismbox/physics/atomic/rates.hpp"
#include "ismbox/physics/table_cooling.hpp"
#include "ismbox/scheme/finite_volume/cooling.hpp"
#include "ismbox/scheme/finite_volume/gpu/context.hpp"

namespace ismbox::detail::fv::gpu {

/// The numbers of a built-in cooling policy. They are empty for adiabatic gas.
struct CoolingTables {
  std::vector<PowerLaw> power_laws{};
  std::vector<float> atomic_table{};
  AtomicRates atomic{};
  std::vector<Cliff> cliffs{};
};

/// A kernel makes its policy of one of these two.
template <class Number>
struct CurveOnDevice {
  TableBins<Number> bins;
  Pointer<const TableSegment<Number>> segments;
  Pointer<const std::uint32_t> rows_before;

  [[nodiscard]] constexpr BinnedCurve<Number> policy() const {
    return {bins, segments.get(), rows_before.get()};
  }
};

struct AtomicOnDevice {
  Pointer<const float> table;
  double fuv_background;
  double log_thermal_offset;

  [[nodiscard]] constexpr AtomicRates policy() const {
    return {{table.get()}, fuv_background, log_thermal_offset};
  }
};

template <class Real>
struct CoolingConstants {
  Heating heating;
  ThermalScales scales;
  List<Cliff> cliffs;
  Pointer<const double> heating_rates;  ///< By plane.
  Real gas_constant;
  double floor;
  double time_step;
  int input;  ///< The tracer that the policy reads, if it reads one.
};

template <class Real, class Tables>
struct Cool : device::Summing<3> {
  FieldRef<Real> gas;
  Tables tables;
  CoolingConstants<Real> constants;

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    using Policy = decltype(tables.policy());
    const ThermalLaw<Policy> law{tables.policy(), constants.heating, constants.scales};
    std::array<Real, radiant::count> values{};
    const RadiantRow<Real> zone{
        {values.data(), 1}, {}, RowShape<Real>{}, constants.heating_rates[cell.z]};
    InputsOf<Policy, const Real*> inputs{};
    if constexpr (input_count<Policy> > 0) inputs[0] = gas[cell][slot::tracer + constants.input];
    const auto radiate = [&] {
      find_radiant_rates(law, zone, inputs);
      return integrate_radiation(law, constants.cliffs.span(), zone, inputs, constants.floor);
    };
    const Tally tally = tally_of(cell, totals);
    radiate_row(gas[cell], zone.shape, constants.gas_constant, constants.time_step, zone.values,
                radiate)
        .add_to(tally);
  }
};

/// Heats and cools the gas on a device.
template <class Real>
class Cooling {
  using Number = simd::Number<Real>;

 public:
  using Kernels = device::KernelList<EachCell<Cool<Real, CurveOnDevice<Number>>>,
                                     EachCell<Cool<Real, AtomicOnDevice>>>;

  /// The `tables` must outlive it.
  Cooling(const Context<Real>& context, const CoolingTables& tables)
      : context_{context},
        tables_{tables},
        atomic_table_{*context.backend, tables.atomic_table},
        cliffs_{*context.backend, tables.cliffs},
        rates_(context.problem.cells().z),
        heating_rates_{*context.backend, rates_.size()} {
    if (tables.power_laws.empty()) return;
    const BinnedTable<Number> binned{tables.power_laws};
    curve_.emplace(Curve{
        binned.bins, {*context.backend, binned.segments}, {*context.backend, binned.rows_before}});
  }

  void apply(const FieldRef<Real>& gas, const Planes& planes, double time_step) {
    const auto& problem = context_.problem;
    if (!problem.radiation || !(time_step > 0)) return;
    const Physics& physics = problem.physics;
    for (int k = 0; double& rate : rates_) rate = problem.profiles.heating(k++);
    const CoolingConstants<Real> constants{
        physics.heating,
        {physics.heating, physics.gas},
        cliffs_.list(),
        heating_rates_.set(rates_).values,
        physics.gas.gas_constant(),
        physics.floors.temperature,
        time_step,
        find_input(AtomicRates::inputs[0], problem.additions.tracers())};
    const auto cool = [&]<class Tables>(const Tables& tables) {
      const std::array entries{entry::of(&Ledger::heating), entry::of(&Ledger::cooling),
                               entry::of(&Ledger::floor_energy)};
      context_.each_cell(
          planes, Cool<Real, Tables>{{context_.sums.ref(), entries}, gas, tables, constants});
    };
    if (curve_) {
      cool(
          CurveOnDevice<Number>{curve_->bins, curve_->segments.data(), curve_->rows_before.data()});
    } else {
      cool(AtomicOnDevice{atomic_table_.data(), tables_.atomic.fuv_background,
                          tables_.atomic.log_thermal_offset});
    }
  }

 private:
  struct Curve {
    TableBins<Number> bins;
    device::Array<TableSegment<Number>> segments;
    device::Array<std::uint32_t> rows_before;
  };

  const Context<Real>& context_;
  const CoolingTables& tables_;
  std::optional<Curve> curve_;
  device::Array<float> atomic_table_;
  device::Array<Cliff> cliffs_;
  std::vector<double> rates_;
  device::Table<double> heating_rates_;
};

}  // namespace ismbox::detail::fv::gpu
