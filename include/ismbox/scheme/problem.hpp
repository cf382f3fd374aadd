#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/boundary/end_rules.hpp"
#include "ismbox/core/cold.hpp"
#include "ismbox/core/threads.hpp"
#include "ismbox/equations/equations.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/scheme/radiation.hpp"
#include "ismbox/scheme/rung.hpp"
#include "ismbox/scheme/tally.hpp"
#include "ismbox/scheme/vertical_profiles.hpp"

namespace ismbox::detail {

/// A FieldBoundary, once it is decided for one end.
enum class FieldEnd : std::uint8_t { vertical, outflow, conductor };

/// All of a model but its method and its gas: what the parts of an engine share, and do not change.
template <class Real>
struct Problem {
  Domain domain;
  Physics physics;
  bool sliding;
  EndRules<Real> ends;
  Radiation<Real> radiation;
  GasLaw law;
  std::vector<std::string> own_accounts;  ///< The scheme's.
  Mhd mhd{};                              ///< Of use only to a scheme with a field.
  int threads = thread_count();
  Additions additions{};
  AccountList accounts{additions, domain.box(), own_accounts};
  VerticalProfiles profiles{domain, physics, ends.periodic(), additions, accounts};

  template <CoolingPolicy Cooling, BoundaryPolicy Boundary>
  ISMBOX_COLD static std::unique_ptr<Problem> of(const Domain& domain, const Physics& physics,
                                                 const Cooling& cooling, const Boundary& boundary,
                                                 std::vector<std::string> own_accounts = {},
                                                 const Mhd& mhd = {}) {
    // NOLINTNEXTLINE(modernize-make-unique): that would compile a move of all its parts.
    return std::unique_ptr<Problem>{new Problem{domain,
                                                physics,
                                                Boundary::sliding,
                                                EndRules<Real>::of(boundary),
                                                {cooling, physics},
                                                {cooling, physics},
                                                std::move(own_accounts),
                                                mhd}};
  }

  [[nodiscard]] ISMBOX_COLD std::unique_ptr<Problem> for_scheme(std::vector<std::string> names,
                                                                const Mhd& equations) const {
    // NOLINTNEXTLINE(modernize-make-unique): as above.
    return std::unique_ptr<Problem>{
        new Problem{domain, physics, sliding, ends, radiation, law, std::move(names), equations}};
  }

  [[nodiscard]] Problem with(const Additions& added) const {
    GasLaw reading = law;
    reading.read_from(added.tracers());
    return {domain,  physics,      sliding, ends,    radiation.reading(added.tracers()),
            reading, own_accounts, mhd,     threads, added};
  }

  [[nodiscard]] Index cells() const { return domain.block().cells; }
  [[nodiscard]] double spacing() const { return domain.box().spacing(); }
  [[nodiscard]] int tracers() const { return static_cast<int>(additions.tracers().size()); }
  [[nodiscard]] int terms() const { return static_cast<int>(additions.terms().size()); }

  /// U = Sx, in a column of the block.
  [[nodiscard]] Real flow(int i) const {
    return static_cast<Real>(physics.rotation.shear_rate *
                             domain.box().x(domain.block().first.x + i));
  }
  /// How fast the shear offset grows.
  [[nodiscard]] double slide() const { return physics.rotation.shear_rate * domain.box().width(); }
  [[nodiscard]] bool slides_at(int side) const { return sliding && domain.at_x_edge(side); }
  /// Whether the block ends at a top or bottom that is not periodic.
  [[nodiscard]] bool ends_at(int side) const { return !ends.periodic() && domain.at_z_edge(side); }
  /// Whether the gas beyond that end must limit the step too.
  [[nodiscard]] bool watches(int side) const { return ends_at(side) && !ends[side].follows_edge; }
  /// Whether the limits on the step depend on more than the gas.
  [[nodiscard]] bool has_outside_limits() const {
    return terms() > 0 || (!ends.periodic() && !(ends[-1].follows_edge && ends[1].follows_edge));
  }
  /// What the field meets at an end that is not periodic.
  [[nodiscard]] FieldEnd field_end(int side) const {
    if (mhd.boundary == FieldBoundary::vertical) return FieldEnd::vertical;
    const bool conducts = mhd.boundary == FieldBoundary::automatic && !ends.periodic() &&
                          ends[side].passage == Passage::closed;
    return conducts ? FieldEnd::conductor : FieldEnd::outflow;
  }
  /// Whether the block ends at a conducting wall, and whether the box has one.
  [[nodiscard]] bool conducts_at(int side) const {
    return ends_at(side) && field_end(side) == FieldEnd::conductor;
  }
  [[nodiscard]] bool has_conductor() const {
    return field_end(-1) == FieldEnd::conductor || field_end(1) == FieldEnd::conductor;
  }
  /// Whether gas must be able to rest against that end.
  [[nodiscard]] bool has_wall_at(int side) const {
    return ends_at(side) && ends[side].passage != Passage::free;
  }
};

}  // namespace ismbox::detail
