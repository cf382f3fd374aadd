#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <type_traits>
#include <vector>

#include "ismbox/analysis/gas_fields.hpp"
#include "ismbox/analysis/histogram.hpp"
#include "ismbox/analysis/moments.hpp"
#include "ismbox/analysis/selection.hpp"

namespace ismbox::analysis {

/// Averages by volume over a set of cells, with their spread and extremes.
struct GasMoments {
  Moments density;
  Moments temperature;
  Moments velocity_z;
  Moments speed;         ///< |u|.
  Moments random_speed;  ///< u₀.
  Moments sound_speed;
  Moments mach_number;  ///< u₀/c_s.
  Moments thermal_pressure;
  Moments turbulent_pressure;
  Moments total_pressure;
  Moments kinetic_energy;  ///< ½ρu².
  Moments mass_flux;       ///< ρu_z.
  Moments outflow;         ///< |ρu_z| where the gas leaves the mid-plane, and else zero.

  friend bool operator==(const GasMoments&, const GasMoments&) = default;

  [[nodiscard]] bool empty() const { return density.empty(); }
  /// The number of cells, summed over snapshots.
  [[nodiscard]] double cells() const { return static_cast<double>(density.count()); }

  GasMoments& operator+=(const GasMoments& other) {
    using M = GasMoments;
    for (const auto member :
         {&M::density, &M::temperature, &M::velocity_z, &M::speed, &M::random_speed,
          &M::sound_speed, &M::mach_number, &M::thermal_pressure, &M::turbulent_pressure,
          &M::total_pressure, &M::kinetic_energy, &M::mass_flux, &M::outflow}) {
      this->*member += other.*member;
    }
    return *this;
  }
};

/// The distribution of u_z. Its bins are 1 km/s wide near zero and a tenth of |u_z| far from it,
/// which suits cold and hot gas alike.
class VelocityHistogram {
 public:
  void add(double velocity) { bins_.add(std::asinh(velocity / knee)); }
  VelocityHistogram& operator+=(const VelocityHistogram& other) {
    bins_ += other.bins_;
    return *this;
  }

  [[nodiscard]] int size() const { return bins_.size(); }
  /// The lower edge of bin n, for n in [0, size()].
  [[nodiscard]] double edge(int n) const { return knee * std::sinh(bins_.edge(n)); }
  /// The number of cells in bin n.
  double operator[](int n) const { return bins_[n]; }

 private:
  static constexpr double knee = 10 * units::km_s;
  Histogram bins_{0.1};
};

/// The gas against height, by phase, over any number of snapshots.
class Profiles {
 public:
  explicit Profiles(const Box& box, const PhaseBorders& borders = {})
      : box_{box}, borders_{borders}, planes_(box.cells().z) {
    detail::require_phase_borders(borders);
  }

  /// `random_speed` is what find_random_speed() gives.
  template <std::floating_point Real>
  void add(const GasFields<Real>& fields,
           std::type_identity_t<FieldView<const Real>> random_speed) {
    require_same(fields.box, borders_);
    fields.validate();
    detail::require_field("random_speed", random_speed, box_, detail::Sign::any);
    detail::for_each_plane(box_.cells().z, [&](int k) {
      Plane plane;
      detail::visit_cells(fields, random_speed, k, [&](const detail::AnalysedCell& cell) {
        plane[borders_.phase(cell.state.density, cell.temperature)].add(cell, box_.z(k));
      });
      merge(planes_[k], plane);
    });
  }

  Profiles& operator+=(const Profiles& other) {
    require_same(other.box_, other.borders_);
    for (int k = 0; k < box_.cells().z; ++k) merge(planes_[k], other.planes_[k]);
    return *this;
  }

  [[nodiscard]] const Box& box() const { return box_; }

  [[nodiscard]] GasMoments in_plane(int k, Phase phase = Phase::all) const {
    return gather(k, phase, &Tally::moments);
  }

  [[nodiscard]] GasMoments in_region(Region region = Region::whole, Phase phase = Phase::all,
                                     const RegionBorders& heights = {}) const {
    GasMoments sum;
    for (int k = 0; k < box_.cells().z; ++k) {
      if (heights.contains(region, box_.z(k))) sum += in_plane(k, phase);
    }
    return sum;
  }

  /// One row of P(z, u_z).
  [[nodiscard]] VelocityHistogram vertical_velocity(int k, Phase phase = Phase::all) const {
    return gather(k, phase, &Tally::velocities);
  }

  /// What one phase adds to the horizontal average of a quantity, from the bottom plane to the top.
  [[nodiscard]] std::vector<double> contribution(Moments GasMoments::* quantity,
                                                 Phase phase = Phase::all) const {
    std::vector<double> profile(box_.cells().z);
    for (int k = 0; k < box_.cells().z; ++k) {
      profile[k] = (in_plane(k, phase).*quantity).sum() / std::max(1.0, in_plane(k).cells());
    }
    return profile;
  }

 private:
  struct Tally {
    GasMoments moments;
    VelocityHistogram velocities;

    void add(const detail::AnalysedCell& cell, double z) {
      const GasState<>& gas = cell.state;
      const double flux = gas.density * gas.velocity[2];
      moments.density.add(gas.density);
      moments.temperature.add(cell.temperature);
      moments.velocity_z.add(gas.velocity[2]);
      moments.speed.add(std::sqrt(speed_squared(gas)));
      moments.random_speed.add(cell.random_speed);
      moments.sound_speed.add(cell.sound_speed);
      moments.mach_number.add(cell.random_speed / cell.sound_speed);
      moments.thermal_pressure.add(gas.pressure);
      moments.turbulent_pressure.add(cell.turbulent_pressure);
      moments.total_pressure.add(gas.pressure + cell.turbulent_pressure);
      moments.kinetic_energy.add(kinetic_energy(gas));
      moments.mass_flux.add(flux);
      moments.outflow.add(flux * z >= 0 ? std::abs(flux) : 0);
      velocities.add(gas.velocity[2]);
    }
  };
  using Plane = std::array<Tally, phases.size()>;

  static void merge(Plane& sum, const Plane& part) {
    for (std::size_t n = 0; n < sum.size(); ++n) {
      sum[n].moments += part[n].moments;
      sum[n].velocities += part[n].velocities;
    }
  }

  template <class Statistic>
  [[nodiscard]] Statistic gather(int k, Phase phase, Statistic Tally::* statistic) const {
    Statistic sum;
    for (const Phase part : phases) {
      if (phase != Phase::all && phase != part) continue;
      sum += planes_.at(k)[detail::ordinal(part)].*statistic;
    }
    return sum;
  }

  void require_same(const Box& box, const PhaseBorders& borders) const {
    if (box != box_ || borders.cold_warm != borders_.cold_warm ||
        borders.warm_hot != borders_.warm_hot) {
      throw Error{"profiles of different boxes or phases cannot be added"};
    }
  }

  Box box_;
  PhaseBorders borders_;
  std::vector<Plane> planes_;
};

}  // namespace ismbox::analysis
