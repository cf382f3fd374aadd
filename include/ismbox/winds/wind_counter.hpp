#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/core/exact_sum.hpp"
#include "ismbox/terms/term.hpp"
#include "ismbox/winds/phase_fluxes.hpp"

namespace ismbox {

/// Sums what the outflowing and the inflowing gas of each phase carries through z = ±height, after
/// every step. The fluxes are those of the cells' centres, interpolated to that height.
class WindCounter : public Monitor {
 public:
  /// A height counts once, whatever its sign. Zero is left out, as nothing there is outward.
  explicit WindCounter(const std::vector<double>& heights, Phases phases = {})
      : Monitor{"wind_counter"}, phases_{std::move(phases)} {
    for (const double height : heights) {
      detail::require_finite("gauge height", height);
      const auto is_same = [&](double other) { return label(other) == label(std::abs(height)); };
      if (height != 0 && std::ranges::none_of(heights_, is_same))
        heights_.push_back(std::abs(height));
    }
  }

  void after_step(const BoxGas& gas, double time_step) override {
    const std::vector<Sample> samples = samples_in(gas.box());
    if (samples.empty()) return;
    std::vector<int> planes(samples.size());
    std::ranges::transform(samples, planes.begin(), &Sample::plane);
    const detail::PhaseFluxes fluxes{gas, phases_, planes};
    const std::size_t size = fluxes.places().size();
    std::vector<detail::ExactSum> sums(samples.size() * size);
    detail::parallel_for(static_cast<int>(samples.size()), thread_count(), [&](int n, int) {
      sum_plane(gas, fluxes, samples[n].plane, std::span{sums}.subspan(n * size, size));
    });
    const std::vector<double> found = detail::totals(gas.domain().communicator(), std::move(sums));
    totals_.resize(heights_.size() * size);
    const double scale = time_step * gas.box().spacing() * gas.box().spacing();
    for (std::size_t n = 0; n < found.size(); ++n) {
      const Sample& sample = samples[n / size];
      const std::size_t quantity = n % fluxes.places().quantities;
      const auto heading = static_cast<detail::Heading>(n / fluxes.places().quantities % 3);
      totals_[sample.height * size + n % size] +=
          scale * sample.weight * found[n] *
          detail::FluxPlaces::sign(heading, quantity, gas.box().z(sample.plane));
    }
  }

  [[nodiscard]] std::vector<double> state() const override { return totals_; }
  void restore(std::span<const double> state) override {
    totals_.assign(state.begin(), state.end());
  }

  /// Such as `hot_outward_mass_through_500pc_msun`: the total so far, of both sides together.
  [[nodiscard]] std::vector<NamedValue> columns(const BoxGas& gas) const override {
    std::vector<Quantity> quantities{{"mass", "msun", units::Msun},
                                     {"momentum", "msun_km_s", units::Msun * units::km_s},
                                     {"energy", "erg", units::erg}};
    for (const Tracer& tracer : gas.additions().tracers())
      quantities.push_back({tracer.name, "msun", units::Msun});
    const detail::FluxPlaces places{phases_.size(), quantities.size()};
    std::vector<NamedValue> columns;
    for (std::size_t height = 0; height < heights_.size(); ++height) {
      for (const auto& [heading, way] : detail::named_headings) {
        for (std::size_t n = 0; n < quantities.size(); ++n) {
          const std::string name = std::string{way} + "_" + quantities[n].name + "_through_" +
                                   label(heights_[height]) + "pc_" + quantities[n].unit_name;
          const std::size_t all = columns.size();
          columns.push_back({name});
          for (std::size_t phase = 0; phase < phases_.size(); ++phase) {
            const std::size_t place = height * places.size() + places.of(phase, heading) + n;
            const double value = place < totals_.size() ? totals_[place] / quantities[n].unit : 0;
            columns.push_back({phases_.name(phase) + "_" + name, value});
            columns[all].value += value;
          }
        }
      }
    }
    return columns;
  }

 private:
  struct Quantity {
    std::string name;
    std::string unit_name;
    double unit;
  };
  struct Sample {
    std::size_t height;
    int plane;
    double weight;
  };

  static std::string label(double height) {
    std::string text = detail::to_text(height);
    std::ranges::replace(text, '.', '_');
    return text;
  }

  // The two planes around each height, on each side. Neither lies across the mid-plane.
  [[nodiscard]] std::vector<Sample> samples_in(const Box& box) const {
    const int count = box.cells().z;
    const int lowest = (count + 1) / 2;
    std::vector<Sample> samples;
    for (std::size_t n = 0; n < heights_.size(); ++n) {
      const double place =
          std::clamp(heights_[n] / box.spacing() + 0.5 * (count - 1), 1.0 * lowest, count - 1.0);
      const auto below = static_cast<int>(place);
      for (const int k : {below, below + 1}) {
        const double weight = 1 - std::abs(place - k);
        if (weight > 0) samples.insert(samples.end(), {{n, k, weight}, {n, count - 1 - k, weight}});
      }
    }
    return samples;
  }

  void sum_plane(const BoxGas& gas, const detail::PhaseFluxes& fluxes, int k,
                 std::span<detail::ExactSum> sums) const {
    const Index cells = gas.box().cells();
    const Patch plane =
        gas.read(intersection(gas.domain().block(), {{0, 0, k}, {cells.x, cells.y, 1}}));
    std::vector<double> row(sums.size());
    for (int i = 0; i < plane.region().cells.x && plane.region().cells.z > 0; ++i) {
      plane.region().row(i, 0).for_each([&](Index cell) {
        const double temperature = gas.thermal_state(plane, cell).temperature;
        fluxes.add(plane, cell, phases_.of(plane.gas(cell).density, temperature), row);
      });
      for (std::size_t n = 0; n < row.size(); ++n) {
        if (row[n] != 0) sums[n].add(std::exchange(row[n], 0));
      }
    }
  }

  Phases phases_;
  std::vector<double> heights_;
  std::vector<double> totals_;  // For each height, by FluxPlaces.
};

}  // namespace ismbox
