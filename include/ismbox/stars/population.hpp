#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "ismbox/stars/births.hpp"
#include "ismbox/stars/cluster.hpp"
#include "ismbox/stars/lifetimes.hpp"

namespace ismbox::detail {

/// All the clusters, and when each next explodes. Its supernovae are a Poisson process, which
/// depends only on the seed and its number.
class Population {
 public:
  explicit Population(const StarFormationOptions& options)
      : seed_{options.seed}, mass_per_supernova_{options.mass_per_supernova} {}

  [[nodiscard]] std::int64_t size() const { return std::ssize(lives_); }
  [[nodiscard]] std::span<Particle> particles() { return particles_; }
  [[nodiscard]] Cluster operator[](std::int64_t n) const {
    return {particles_[n], lives_[n].birth_time, lives_[n].birth_mass, lives_[n].supernovae};
  }

  /// Its stars that were due before `time` are gone.
  void add(const Cluster& cluster, double time) {
    particles_.push_back(cluster.particle);
    lives_.push_back({cluster.birth_time, cluster.birth_mass, cluster.supernovae,
                      lifetimes::share_exploded(time - cluster.birth_time)});
    draw_next(size() - 1);
  }

  /// Infinity if it has no more.
  [[nodiscard]] double next_supernova(std::int64_t n) const {
    return lives_[n].progress < 1 ? lives_[n].birth_time + lifetimes::age_at(lives_[n].progress)
                                  : std::numeric_limits<double>::infinity();
  }

  void pass_supernova(std::int64_t n, double ejecta) {
    particles_[n].mass -= ejecta;
    ++lives_[n].supernovae;
    draw_next(n);
  }

  /// The mass at birth of those born later than `time`.
  [[nodiscard]] double mass_born_after(double time) const {
    double mass = 0;
    for (const Life& life : lives_) mass += life.birth_time > time ? life.birth_mass : 0;
    return mass;
  }

  /// How many stars have yet to explode, on average.
  [[nodiscard]] double massive_stars(double time) const {
    double mass = 0;
    for (const Life& life : lives_) {
      mass += life.birth_mass * (1 - lifetimes::share_exploded(time - life.birth_time));
    }
    return mass / mass_per_supernova_;
  }

  void clear() {
    particles_.clear();
    lives_.clear();
  }

  // Checkpoints hold these numbers for each cluster, in this order.
  static constexpr std::size_t saved_numbers = 11;

  void save(std::vector<double>& values) const {
    for (std::size_t n = 0; n < lives_.size(); ++n) {
      const auto& [mass, at, u] = particles_[n];
      const Life& life = lives_[n];
      values.insert(values.end(),
                    {mass, at.x(), at.y(), at.z(), u.x(), u.y(), u.z(), life.birth_time,
                     life.birth_mass, static_cast<double>(life.supernovae), life.progress});
    }
  }
  void restore(std::span<const double> values) {
    clear();
    for (; values.size() >= saved_numbers; values = values.subspan(saved_numbers)) {
      particles_.push_back({values[0], Position{&values[1]}, Position{&values[4]}});
      lives_.push_back({values[7], values[8], static_cast<std::int64_t>(values[9]), values[10]});
    }
  }

 private:
  struct Life {
    double birth_time;
    double birth_mass;
    std::int64_t supernovae;
    double progress;  // The `share_exploded` at its next supernova.
  };

  void draw_next(std::int64_t n) {
    Life& life = lives_[n];
    RandomStream random{seed_, key(StarStream::supernovae), static_cast<std::uint64_t>(n),
                        static_cast<std::uint64_t>(life.supernovae)};
    life.progress += random.exponential(life.birth_mass / mass_per_supernova_);
  }

  std::uint64_t seed_;
  double mass_per_supernova_;
  std::vector<Particle> particles_;
  std::vector<Life> lives_;
};

}  // namespace ismbox::detail
