#pragma once

#include <limits>
#include <span>

#include "ismbox/terms/editable_gas.hpp"
#include "ismbox/terms/term.hpp"

namespace ismbox {

/// A point mass in the box. Every rank holds them all.
struct Particle {
  double mass = 0;
  Position position = Position::Zero();
  Position velocity = Position::Zero();  ///< Without the background shear, as the gas's is.

  friend bool operator==(const Particle&, const Particle&) = default;
};

/// A term that has no rates, and instead changes the gas between steps. It suits what is costly or
/// needs the whole box, and changes slowly: any number of steps lie within one of its intervals.
///
/// A model's split terms share their intervals, which end on every time that `step(until)` is
/// given. They `open` in the order in which they were added and `close` in the reverse, so half of
/// a change in each is of second order. All that gets the gas is collective, and may change the
/// `state`. What it does to the gas goes into the term's Account.
class SplitTerm : public Term {
 public:
  using Term::Term;

  void find_rates(const GasRow& /*gas*/, const RateRow& /*rates*/) const final {}

  /// At the start of a run, but not when one is restored.
  virtual void start(const BoxGas& /*gas*/) {}

  /// The longest that the coming interval may be.
  [[nodiscard]] virtual double longest_interval(const BoxGas& gas) const = 0;
  virtual void open(EditableGas& /*gas*/, double /*interval*/) {}
  virtual void close(EditableGas& /*gas*/, double /*interval*/) {}

  /// A step ends at this time, and `handle_events` must then move it on.
  [[nodiscard]] virtual double next_event() const {
    return std::numeric_limits<double>::infinity();
  }
  virtual void handle_events(EditableGas& /*gas*/) {}

  /// Whether a supernova of the solver's policy happens. The answer for each must never change.
  /// It is not asked about a list, which is replayed whole.
  [[nodiscard]] virtual bool allows(const Supernova& /*supernova*/) const { return true; }

  /// Multiplies the built-in heating.
  [[nodiscard]] virtual double heating_factor() const { return 1; }

  /// Those that it owns and moves. SelfGravity counts their mass, and changes their velocities.
  [[nodiscard]] virtual std::span<Particle> particles() { return {}; }

  /// \cond
  /// Whether the scheme is to sum the mass that crosses each face. Only one term may ask.
  [[nodiscard]] virtual bool follows_mass() const { return false; }

  /// A fast term may keep a clock of its own, which `catch_up` moves on to a time. That is the
  /// middle of each coming step, and the end of one that closes an interval or meets an event.
  [[nodiscard]] virtual bool has_own_clock() const { return false; }
  virtual void catch_up(EditableGas& /*gas*/, double /*time*/) {}
  /// Of the gas, between two calls of `catch_up`.
  [[nodiscard]] virtual double longest_gas_step(const BoxGas& /*gas*/) const {
    return std::numeric_limits<double>::infinity();
  }

  /// The fraction of each supernova's energy that `take_share` gets, in place of the gas.
  [[nodiscard]] virtual double supernova_share() const { return 0; }
  virtual void take_share(EditableGas& /*gas*/, const Explosion& /*explosion*/, double /*energy*/) {
  }
  /// \endcond

  /// The memory that it takes for each cell.
  [[nodiscard]] virtual double bytes_per_cell() const { return 0; }
  /// The same on the host, when the engine is on a GPU.
  [[nodiscard]] virtual double bytes_per_cell_with_device() const { return bytes_per_cell(); }
};

}  // namespace ismbox
