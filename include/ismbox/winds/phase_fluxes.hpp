#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ismbox/analysis/vertical_flux.hpp"
#include "ismbox/mhd/component.hpp"
#include "ismbox/physics/phases.hpp"
#include "ismbox/terms/additions.hpp"

namespace ismbox::detail {

/// Which way gas moves along z, seen from the mid-plane.
enum class Heading : std::uint8_t { outward, inward, neither };

inline constexpr std::array<std::pair<Heading, const char*>, 2> named_headings{
    {{Heading::outward, "outward"}, {Heading::inward, "inward"}}};

/// The place of each sum of vertical fluxes in one list: by phase, heading and quantity.
struct FluxPlaces {
  static constexpr std::size_t momentum = 1;
  static constexpr std::size_t first_tracer = 3;

  std::size_t phases;
  std::size_t quantities;  ///< Mass, momentum, energy, and then each tracer.

  [[nodiscard]] std::size_t size() const { return phases * 3 * quantities; }
  [[nodiscard]] std::size_t of(std::size_t phase, Heading heading) const {
    return (phase * 3 + static_cast<std::size_t>(heading)) * quantities;
  }
  /// What turns an upward flux at `z` into one along a heading. Momentum is the same both ways.
  static double sign(Heading heading, std::size_t quantity, double z) {
    return quantity == momentum || (heading == Heading::outward) == (z > 0) ? 1 : -1;
  }
};

/// Sorts the upward fluxes of a model's cells. It holds until the model next changes.
class PhaseFluxes {
 public:
  /// For the cells of some `planes`, or of all if none is named. Collective.
  PhaseFluxes(const BoxGas& gas, const Phases& phases, std::span<const int> planes = {})
      : gas_{&gas},
        places_{phases.size(), FluxPlaces::first_tracer + gas.additions().tracers().size()} {
    const double offset = gas.continuation().shear_offset;
    if (const auto* magnetic = magnetic_component(gas))
      field_ = planes.empty() ? magnetic->centred(offset) : magnetic->centred_in(offset, planes);
  }

  [[nodiscard]] const FluxPlaces& places() const { return places_; }
  [[nodiscard]] const std::optional<CentredField>& field() const { return field_; }

  /// Adds those of a cell to the `sums` of its phase.
  void add(const Patch& patch, Index cell, std::size_t phase, std::span<double> sums) const {
    const GasState<>& gas = patch.gas(cell);
    const Eigen::Vector3d b =
        field_ ? Eigen::Vector3d{field_->at(cell).data()} : Eigen::Vector3d{0, 0, 0};
    analysis::VerticalFlux flux = analysis::vertical_flux(gas, gas_->physics().gas, b);
    for (const Component* component : gas_->components()) {
      const double pressure = component->pressure_in(patch, cell);
      flux.momentum += pressure;
      flux.energy += (component->energy_in(patch, cell) + pressure) * gas.velocity[2];
    }
    const double away = gas.velocity[2] * gas_->box().z(cell.z);
    Heading heading = away > 0 ? Heading::outward : Heading::inward;
    if (away == 0) heading = Heading::neither;
    std::size_t n = places_.of(phase, heading);
    for (const auto& column : flux_columns) sums[n++] += flux.*column.member;
    const TracerValues tracers = patch.tracers(cell);
    for (int tracer = 0; tracer < tracers.size(); ++tracer)
      sums[n++] += flux.mass * tracers[tracer];
  }

 private:
  const BoxGas* gas_;
  FluxPlaces places_;
  std::optional<CentredField> field_;
};

}  // namespace ismbox::detail
