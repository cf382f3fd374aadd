#pragma once

#include <span>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/parallel/grid.hpp"
#include "ismbox/physics/physics.hpp"
#include "ismbox/scheme/accounts.hpp"

namespace ismbox::detail {

/// Counts what crosses a horizontal face of the block, into two entries of the ledger.
struct FluxCounter {
  int face = 0;  ///< The block's plane above it.
  int sign = 1;  ///< Of an upward flux.
  int mass_entry = 0;
  int energy_entry = 0;

  /// The plane whose step counts it.
  [[nodiscard]] constexpr int plane() const { return face > 0 ? face - 1 : 0; }
};

/// What depends on height alone, for the planes of this rank's block.
class VerticalProfiles {
 public:
  /// How far beyond the block the potential is known.
  static constexpr int margin = 5;

  /// One potential, and the entry for its work.
  struct Potential {
    int entry;
    std::vector<double> values;

    [[nodiscard]] double at(int k) const { return values[k + margin]; }
    /// gΔ in plane `k`, with g upward.
    [[nodiscard]] double fall(int k) const { return (at(k - 1) - at(k + 1)) / 2; }
  };

  ISMBOX_COLD VerticalProfiles(const Domain& domain, const Physics& physics, bool periodic,
                               const Additions& additions, const AccountList& accounts) {
    const Box& box = domain.box();
    const Block& block = domain.block();
    // A periodic box repeats the potential, so that an atmosphere can rest there too.
    const auto add_potential = [&](int entry, const auto& potential) {
      Potential& part = potentials_.emplace_back(Potential{entry, {}});
      for (int k = block.first.z - margin; k < block.first.z + block.cells.z + margin; ++k) {
        part.values.push_back(potential(box.z(periodic ? wrap(k, box.cells().z) : k)));
      }
    };
    add_potential(entry::of(&Ledger::gravity_work),
                  [&](double z) { return physics.gravity.potential(z); });
    for (int n = 0; const VerticalPotential& added : additions.potentials()) {
      // Every rank looks at every height, so that all fail or none does.
      for (int k = -margin; k < box.cells().z + margin; ++k) {
        require_finite("potential " + added.name + " at " + to_text(box.z(k)) + " pc",
                       added.potential(box.z(k)));
      }
      add_potential(entry::energy_of(accounts.of_potential(n++)), added.potential);
    }
    for (int k = 0; k < block.cells.z; ++k) {
      heating_.push_back(physics.heating.at_height(box.z(block.first.z + k)));
    }

    const auto add_counter = [&](FluxCounter counter) {
      const int plane = counter.plane() - block.first.z;
      counter.face -= block.first.z;
      if (plane >= 0 && plane < block.cells.z) counters_.push_back(counter);
    };
    constexpr int mass = entry::of(&Ledger::boundary_mass);
    constexpr int energy = entry::of(&Ledger::boundary_energy);
    if (!periodic) add_counter({0, 1, mass, energy});
    if (!periodic) add_counter({box.cells().z, -1, mass, energy});
    for (int n = 0; const int face : accounts.gauge_faces()) {
      const int account = accounts.of_gauge(n++);
      add_counter({face, 1, entry::mass_of(account), entry::energy_of(account)});
    }
  }

  [[nodiscard]] std::span<const Potential> potentials() const { return potentials_; }

  /// The sum of them all.
  [[nodiscard]] double potential(int k) const {
    double sum = 0;
    for (const Potential& part : potentials_) sum += part.at(k);
    return sum;
  }

  /// Γ well below the cut-off.
  [[nodiscard]] double heating(int k) const { return heating_factor_ * heating_[k]; }
  /// Over that of the Physics.
  [[nodiscard]] double heating_factor() const { return heating_factor_; }
  void set_heating_factor(double factor) { heating_factor_ = factor; }

  /// Those of the top and bottom, and the gauges.
  [[nodiscard]] std::span<const FluxCounter> counters() const { return counters_; }

 private:
  std::vector<Potential> potentials_;
  std::vector<double> heating_;
  double heating_factor_ = 1;
  std::vector<FluxCounter> counters_;
};

}  // namespace ismbox::detail
