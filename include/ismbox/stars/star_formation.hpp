#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "ismbox/gravity/self_gravity.hpp"
#include "ismbox/particles/orbits.hpp"
#include "ismbox/stars/population.hpp"
#include "ismbox/stars/runaways.hpp"
#include "ismbox/supernovae/injection.hpp"
#include "ismbox/supernovae/random.hpp"

namespace ismbox {

/// Dense, converging gas forms clusters, which orbit in the box and explode their massive stars as
/// Type II supernovae. Those of the solver's own policy fade away, unless it is a list. With
/// SelfGravity, add that first: it then needs no second solve after a birth.
class StarFormation : public SplitTerm {
 public:
  /// The heating never falls below this share, which stands for the light from beyond the box.
  static constexpr double least_heating = 0.01;

  /// `initial` are clusters that are there when a run starts.
  explicit StarFormation(const StarFormationOptions& options = {},
                         std::vector<Cluster> initial = {})
      : SplitTerm{"star_formation"},
        options_{options},
        initial_{std::move(initial)},
        population_{options} {
    options.validate();
    for (const Cluster& cluster : initial_) {
      const auto& [mass, at, u] = cluster.particle;
      detail::require_positive("mass of a cluster", std::min(mass, cluster.birth_mass),
                               units::Msun);
      detail::require_finite("place, velocity and birth time of a cluster",
                             at.sum() + u.sum() + cluster.birth_time);
    }
  }

  /// In the order of their births. The first has the number 1.
  [[nodiscard]] std::vector<Cluster> clusters() const {
    std::vector<Cluster> all;
    all.reserve(population_.size());
    for (std::size_t n = 0; n < population_.size(); ++n) all.push_back(population_.cluster(n));
    return all;
  }

  void start(const BoxGas& gas) override {
    detail::require_room(gas.domain(), gas.continuation(), options_.blast);
    start_time_ = gas.time();
    births_.values.clear();
    population_.clear();
    for (Cluster cluster : initial_) {
      Position& at = cluster.particle.position;
      at = detail::into_box(at, gas.box(), gas.continuation());
      population_.add_cluster(cluster, gas.time());
    }
    update_heating(gas);
  }

  // The flow that makes gas converge must be seen often, and so must the lives of the stars.
  [[nodiscard]] double longest_interval(const BoxGas& gas) const override {
    return std::min(0.1 * detail::lifetimes::first, 0.1 / detail::orbital_frequency(gas));
  }

  void before_step(const BoxGas& /*gas*/) override { births_.values.clear(); }

  void after_step(const BoxGas& gas, double time_step) override {
    follow_orbits(population_.particles(), gas, time_step);
  }

  void close(EditableGas& gas, double interval) override {
    for (const auto& [particle, density] : detail::form_clusters(gas, interval, options_)) {
      population_.add_cluster({particle, gas.time()}, gas.time());
      detail::log_birth(births_, gas.time(), population_.size(), particle, density);
    }
    update_heating(gas);
  }

  [[nodiscard]] double next_event() const override {
    double next = std::numeric_limits<double>::infinity();
    for (std::size_t n = 0; n < population_.size(); ++n) {
      next = std::min(next, population_.next_supernova(n));
    }
    return next;
  }

  void handle_events(EditableGas& gas) override {
    for (std::size_t n = 0; n < population_.size(); ++n) {
      while (population_.next_supernova(n) <= gas.time()) {
        const Cluster cluster = population_.cluster(n);
        Blast blast = options_.blast;
        blast.ejecta_mass = std::min(blast.ejecta_mass, cluster.particle.mass);
        const Position site = site_of_supernova(n, gas);
        if (std::abs(site.z()) <= gas.box().height() / 2)
          gas.explode(site, blast, static_cast<std::int64_t>(n) + 1, cluster.supernovae + 1);
        population_.pass_supernova(n, blast.ejecta_mass);
      }
    }
  }

  [[nodiscard]] bool allows(const Supernova& supernova) const override {
    if (supernova.type != 2) return true;
    const double share = imposed_share(supernova.time);
    return share > 0 && RandomStream{options_.seed, key(detail::StarStream::fading),
                                     static_cast<std::uint64_t>(supernova.number)}
                                .uniform() < share;
  }

  [[nodiscard]] double heating_factor() const override {
    return options_.scales_heating ? starlight_ : 1;
  }
  [[nodiscard]] std::span<Particle> particles() override { return population_.particles(); }

  [[nodiscard]] std::vector<double> state() const override {
    std::vector<double> values{start_time_, starlight_};
    population_.save(values);
    return values;
  }
  void restore(std::span<const double> state) override {
    if (state.size() % population_.numbers_per_particle() != 2) {
      throw Error{"the saved state of " + name() + " is not one of whole clusters"};
    }
    start_time_ = state[0];
    starlight_ = state[1];
    population_.restore(state.subspan(2));
    births_.values.clear();
  }

  [[nodiscard]] std::vector<NamedValue> columns(const BoxGas& gas) const override {
    const auto rate = [&](double span) {
      constexpr double unit = units::Msun / (units::kpc * units::kpc * units::yr);
      return population_.mass_born_after(gas.time() - span) / (span * area(gas)) / unit;
    };
    constexpr double ever = -std::numeric_limits<double>::infinity();
    std::vector<NamedValue> columns{{"stars_msun", population_.mass_born_after(ever) / units::Msun},
                                    {"clusters", static_cast<double>(population_.size())},
                                    {"sfr_10myr_msun_kpc2_yr", rate(10 * units::Myr)},
                                    {"sfr_40myr_msun_kpc2_yr", rate(40 * units::Myr)},
                                    {"heating_factor", heating_factor()}};
    if (gas.law().is_real())
      columns.push_back(
          {"fuv_field", heating_factor() * gas.physics().heating.rate / Heating{}.rate});
    return columns;
  }
  [[nodiscard]] SnapshotParts snapshot_parts(const BoxGas& /*gas*/) const override {
    return {.particles = {population_.table("star_clusters", "cluster")}};
  }
  [[nodiscard]] std::vector<NamedTable> event_tables() const override { return {births_}; }

 private:
  static double area(const BoxGas& gas) { return gas.box().width() * gas.box().length(); }

  [[nodiscard]] double imposed_share(double time) const {
    const double elapsed = time - start_time_;
    return elapsed < options_.fade_time ? 1 - elapsed / options_.fade_time : 0;
  }

  // That of the next supernova of cluster `n`. Collective.
  [[nodiscard]] Position site_of_supernova(std::size_t n, const BoxGas& gas) const {
    const Cluster cluster = population_.cluster(n);
    if (options_.runaway_fraction == 0) return cluster.particle.position;
    RandomStream random{options_.seed, key(detail::StarStream::runaways), n,
                        static_cast<std::uint64_t>(cluster.supernovae)};
    if (random.uniform() >= options_.runaway_fraction) return cluster.particle.position;
    const bool pulls =
        gas.additions().find<SelfGravity>() != nullptr && !gas.continuation().periodic_z;
    return detail::runaway_position(cluster.particle, gas.time() - cluster.birth_time,
                                    detail::runaway_kick(random), gas,
                                    pulls ? detail::pull_of_sheets(gas) : std::vector<double>{});
  }

  static bool has_layers(const BoxGas& gas) {
    return !gas.continuation().periodic_z ||
           gas.physics().gravity.acceleration(gas.box().height() / 4) != 0;
  }

  // A medium without layers has the rate per volume of a disc's mid-plane.
  [[nodiscard]] double reference_rate(const BoxGas& gas) const {
    if (has_layers(gas)) return options_.reference_rate;
    return options_.reference_rate * gas.box().height() * std::numbers::inv_sqrtpi /
           RandomSupernovaeOptions{}.type2_height;
  }

  // The stars behind the imposed supernovae shine too, while those last.
  void update_heating(const BoxGas& gas) {
    const double life = detail::lifetimes::mean;
    const double reference = reference_rate(gas);
    const double imposed = (gas.supernovae_are_listed ? 1 : imposed_share(gas.time())) *
                           (gas.imposed_type2_rate ? gas.imposed_type2_rate(gas, life) : reference);
    const double rate = gas.physics().heating.rate;
    if (options_.scales_heating && gas.law().is_real() && has_layers(gas) && rate > 0) {
      const double luminosity = imposed * options_.mass_per_supernova * starlight::energy_per_mass +
                                population_.luminosity(gas.time()) / area(gas);
      starlight_ = starlight::fuv_field(luminosity, metals_per_area(gas)) * Heating{}.rate / rate;
    } else {
      const double own = population_.massive_stars(gas.time()) / (area(gas) * life);
      starlight_ = std::max((imposed + own) / reference, least_heating);
    }
  }

  static double metals_per_area(const BoxGas& gas) {
    const auto sum = [&](const auto& metals) {
      return detail::box_sums<1>(
          gas, [&](Index cell, double density) { return std::array{density * metals[cell]}; })[0];
    };
    return std::visit(sum, gas.stored(gas.law().input_name())) * gas.box().cell_volume() /
           area(gas);
  }

  StarFormationOptions options_;
  std::vector<Cluster> initial_;
  detail::Population population_;
  double start_time_ = 0;
  double starlight_ = 1;  // Over the heating of the Physics.
  NamedTable births_ = detail::empty_birth_table();
};

}  // namespace ismbox
