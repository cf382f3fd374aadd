#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <optional>

#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/supernovae/final_momentum.hpp"

namespace ismbox {

/// A supernova's place in the schedule. Number 0 stands for the start of a run.
struct Supernova {
  std::int64_t number = 0;
  double time = 0;
  int type = 2;  ///< 1 or 2.

  friend bool operator==(const Supernova&, const Supernova&) = default;
};

/// How an explosion is put into the gas.
enum class Injection : std::uint8_t {
  automatic,  ///< As `paper`, but an unresolved remnant gets the momentum that it would end with.
  paper,      ///< The printed rule, whatever the cells hold.
};

/// What one explosion adds to the gas. The defaults are the paper's, but for the `injection`.
struct Blast {
  double energy = 1e51 * units::erg;
  double kinetic_fraction = 0.5;  ///< The rest is heat.
  double ejecta_mass = 4 * units::Msun;
  double enclosed_mass = 60 * units::Msun;  ///< The radius r_SN is the one that holds this mass,
  double min_radius_cells = 1.75;           ///< but spans at least this many cells.
  Injection injection = Injection::automatic;
  /// What an unresolved remnant gets. Unless it is set, a solver takes that of its own cooling, and
  /// `explode_at` that of WswCooling.
  std::optional<FinalMomentum> final_momentum{};

  void validate() const {
    detail::require_positive("blast.energy", energy, units::erg);
    detail::require_fraction("blast.kinetic_fraction", kinetic_fraction);
    detail::require_non_negative("blast.ejecta_mass", ejecta_mass, units::Msun);
    detail::require_non_negative("blast.enclosed_mass", enclosed_mass, units::Msun);
    if (final_momentum &&
        (!(final_momentum->at_unit_density > 0) || !std::isfinite(final_momentum->exponent))) {
      throw ParameterError{"blast.final_momentum", "must be positive, with a finite exponent"};
    }
    detail::require_finite("blast.min_radius_cells", min_radius_cells);
    if (min_radius_cells < 1) {
      throw ParameterError{"blast.min_radius_cells",
                           "must be at least 1, but is " + detail::to_text(min_radius_cells)};
    }
  }
};

/// Which sites are rejected, judged by the eight cells around the centre.
struct SiteRules {
  /// As `max_density`, it rejects no site, unless the injection is the paper's. That injection
  /// fails in dense gas, so it has the paper's limit of 2 cm⁻³.
  static constexpr double by_injection = std::numeric_limits<double>::max();

  double max_density = by_injection;         ///< Their mean, before the explosion.
  double max_temperature = 1e10 * units::K;  ///< Their highest, after it.
  int max_attempts = 1000;  ///< The supernova is skipped once this many sites are rejected.

  /// No more sites than this are tried, whatever `max_attempts` is, so that every step ends.
  static constexpr int most_attempts = 10'000;

  static constexpr SiteRules accept_all() {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    return {.max_density = infinity, .max_temperature = infinity, .max_attempts = 1};
  }

  [[nodiscard]] constexpr double density_limit(Injection injection) const {
    return max_density == by_injection && injection == Injection::paper ? 2 * units::protons_cm3
                                                                        : max_density;
  }

  void validate() const {
    if (!(max_density > 0)) {
      detail::require_positive("site_rules.max_density", max_density, units::g_cm3);
    }
    if (!(max_temperature > 0)) {
      detail::require_positive("site_rules.max_temperature", max_temperature);
    }
    detail::require_positive("site_rules.max_attempts", max_attempts);
  }
};

/// A supernova policy says when and where supernovae explode, and what they inject. It holds no
/// changing state: equal arguments give equal answers, so a checkpoint needs only the last
/// Supernova.
///  - `next(previous, box)`: the one after `previous`, with a higher number and no earlier time.
///  - `site(supernova, attempt, box)`: its candidate sites, for attempts 0, 1, 2 and so on.
///
/// A solver also calls these, if the policy has them. They see the gas at the supernova's time, as
/// a BoxGas, and are collective.
///  - `occurs_in(supernova, gas)`: whether it happens at all, which thins the rate of `next`.
///  - `site_in(supernova, attempt, gas)`: takes the place of `site`.
///
/// StarFormation asks these of it, likewise.
///  - `is_replay()`: whether all must explode, and none may fade.
///  - `type2_rate(box, time, span)`: the mean rate per unit area in the `span` after `time`.
template <class Source>
concept SupernovaPolicy =
    std::copy_constructible<Source> &&
    requires(const Source& source, const Supernova& supernova, int attempt, const Box& box) {
      { source.next(supernova, box) } -> std::same_as<std::optional<Supernova>>;
      { source.site(supernova, attempt, box) } -> std::convertible_to<Position>;
      { source.blast(supernova) } -> std::convertible_to<Blast>;
      { source.site_rules() } -> std::convertible_to<SiteRules>;
    };

struct NoSupernovae {
  static std::optional<Supernova> next(const Supernova& /*previous*/, const Box& /*box*/) {
    return std::nullopt;
  }
  static Position site(const Supernova& /*supernova*/, int /*attempt*/, const Box& /*box*/) {
    return Position::Zero();
  }
  static Blast blast(const Supernova& /*supernova*/) { return {}; }
  static SiteRules site_rules() { return {}; }
};

/// The record of a supernova that fell due.
struct Explosion {
  Supernova supernova;
  bool skipped = false;  ///< Every site was rejected, and nothing was added.
  int attempts = 0;      ///< The sites tried.
  Position centre = Position::Zero();
  double radius = 0;     ///< r_SN.
  double energy = 0;     ///< The change in the gas's energy, as measured.
  double mass = 0;       ///< The change in its mass, as measured.
  bool resolved = true;  ///< False if it was put in as a remnant that has already cooled.
  double radiated = 0;   ///< What such a remnant has lost. With `energy`, it makes up the blast's.
  std::int64_t cluster = 0;  ///< That of its star, or 0 if it is the policy's.
};

}  // namespace ismbox
