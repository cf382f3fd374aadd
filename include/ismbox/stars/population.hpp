#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "ismbox/particles/particle_set.hpp"
#include "ismbox/stars/births.hpp"
#include "ismbox/stars/cluster.hpp"
#include "ismbox/stars/lifetimes.hpp"
#include "ismbox/stars/starlight.hpp"

namespace ismbox::detail {

/// All the clusters, and when each next explodes. Its supernovae are a Poisson process, which
/// depends only on the seed and its number.
class Population : public ParticleSet {
 public:
  explicit Population(const StarFormationOptions& options)
      : ParticleSet{{{"birth_time_myr", units::Myr},
                     {"birth_mass_msun", units::Msun},
                     {"supernovae"},
                     {.name = "progress", .in_snapshots = false}}},
        seed_{options.seed},
        mass_per_supernova_{options.mass_per_supernova} {}

  [[nodiscard]] Cluster cluster(std::size_t n) const {
    const auto life = attributes(n);
    return {particles()[n], life[birth_time], life[birth_mass],
            static_cast<std::int64_t>(life[supernovae])};
  }

  /// Its stars that were due before `time` are gone.
  void add_cluster(const Cluster& cluster, double time) {
    add(cluster.particle,
        {cluster.birth_time, cluster.birth_mass, static_cast<double>(cluster.supernovae),
         lifetimes::share_exploded(time - cluster.birth_time)});
    draw_next(size() - 1);
  }

  /// Infinity if it has no more.
  [[nodiscard]] double next_supernova(std::size_t n) const {
    const auto life = attributes(n);
    return life[progress] < 1 ? life[birth_time] + lifetimes::age_at(life[progress])
                              : std::numeric_limits<double>::infinity();
  }

  void pass_supernova(std::size_t n, double ejecta) {
    particles()[n].mass -= ejecta;
    ++attributes(n)[supernovae];
    draw_next(n);
  }

  /// The mass at birth of those born later than `time`.
  [[nodiscard]] double mass_born_after(double time) const {
    double mass = 0;
    for (std::size_t n = 0; n < size(); ++n) {
      const auto life = attributes(n);
      mass += life[birth_time] > time ? life[birth_mass] : 0;
    }
    return mass;
  }

  /// How many stars have yet to explode, on average.
  [[nodiscard]] double massive_stars(double time) const {
    double mass = 0;
    for (std::size_t n = 0; n < size(); ++n) {
      const auto life = attributes(n);
      mass += life[birth_mass] * (1 - lifetimes::share_exploded(time - life[birth_time]));
    }
    return mass / mass_per_supernova_;
  }

  /// Their far-ultraviolet light.
  [[nodiscard]] double luminosity(double time) const {
    double sum = 0;
    for (std::size_t n = 0; n < size(); ++n) {
      const auto life = attributes(n);
      sum += life[birth_mass] * starlight::luminosity_per_mass(time - life[birth_time]);
    }
    return sum;
  }

 private:
  // `progress` is the `share_exploded` at a cluster's next supernova.
  enum Attribute : std::uint8_t { birth_time, birth_mass, supernovae, progress };

  void draw_next(std::size_t n) {
    const auto life = attributes(n);
    RandomStream random{seed_, key(StarStream::supernovae), n,
                        static_cast<std::uint64_t>(life[supernovae])};
    life[progress] += random.exponential(life[birth_mass] / mass_per_supernova_);
  }

  std::uint64_t seed_;
  double mass_per_supernova_;
};

}  // namespace ismbox::detail
