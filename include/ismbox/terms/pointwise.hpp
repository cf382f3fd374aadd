#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <limits>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "ismbox/terms/additions.hpp"
#include "ismbox/terms/term.hpp"

// Terms that are made from a function of one cell, which takes `(Position, double time)` or
// `(const LocalGas&)`.

namespace ismbox {

struct TermOptions {
  /// For a term that changes with time faster than its rates show.
  double longest_step = std::numeric_limits<double>::infinity();
};

/// The gas that a MassSource gives to a cell. A negative rate takes the cell's own gas away.
struct AddedGas {
  double rate = 0;                                  ///< Mass per unit volume and time.
  std::optional<std::array<double, 3>> velocity{};  ///< The cell's, unless set.
  std::optional<double> temperature{};              ///< Likewise.
};

namespace detail {

/// An Eigen expression would convert too, but may refer to what has died with the function.
template <class Given, class Result>
concept Gives = std::same_as<std::remove_cvref_t<Given>, Result> ||
                (std::is_arithmetic_v<Result> && std::convertible_to<Given, Result>);

template <class Function, class Result>
concept OfGas = requires(const Function& function, const LocalGas& gas) {
  { function(gas) } -> Gives<Result>;
};

template <class Function, class Result>
concept OfPlaceAndTime = requires(const Function& function, const Position& place, double time) {
  { function(place, time) } -> Gives<Result>;
};

template <class Function, class Result>
class PointwiseTerm : public Term {
 public:
  PointwiseTerm(std::string name, Function function, const TermOptions& options)
      : Term{std::move(name)}, function_{std::move(function)}, options_{options} {}

  [[nodiscard]] double longest_step() const override { return options_.longest_step; }

 protected:
  [[nodiscard]] Result at(const LocalGas& gas) const {
    if constexpr (OfPlaceAndTime<Function, Result>) {
      return function_(gas.position, gas.time);
    } else if constexpr (OfGas<Function, Result>) {
      return function_(gas);
    } else {
      return {};  // The term's own static_assert says what is wrong.
    }
  }

  static constexpr bool is_usable = OfPlaceAndTime<Function, Result> || OfGas<Function, Result>;

 private:
  Function function_;
  TermOptions options_;
};

}  // namespace detail

/// A force per unit mass. The function returns its three components as a Position.
template <class Function>
class Acceleration : public detail::PointwiseTerm<Function, Position> {
  static_assert(Acceleration::is_usable,
                "an Acceleration needs a function of (Position, double time) or of (const "
                "LocalGas&) that returns a Position; give a lambda `-> Position`");

 public:
  Acceleration(std::string name, Function function, const TermOptions& options = {})
      : detail::PointwiseTerm<Function, Position>{std::move(name), std::move(function), options} {}

  void find_rates(const GasRow& gas, const RateRow& rates) const override {
    for (int j = 0; j < gas.size(); ++j) {
      const Position acceleration = this->at(gas[j]);
      for (int axis = 0; axis < 3; ++axis) rates.acceleration[axis][j] = acceleration[axis];
    }
  }
};

/// Heating per unit mass, as Γ is. It cools where it is negative.
template <class Function>
class HeatSource : public detail::PointwiseTerm<Function, double> {
  static_assert(HeatSource::is_usable,
                "a HeatSource needs a function of (Position, double time) or of (const LocalGas&) "
                "that returns a number");

 public:
  HeatSource(std::string name, Function function, const TermOptions& options = {})
      : detail::PointwiseTerm<Function, double>{std::move(name), std::move(function), options} {}

  void find_rates(const GasRow& gas, const RateRow& rates) const override {
    for (int j = 0; j < gas.size(); ++j) rates.heating[j] = this->at(gas[j]);
  }
};

/// Gas that appears or vanishes. It mixes with the cell's.
template <class Function>
class MassSource : public detail::PointwiseTerm<Function, AddedGas> {
  static_assert(MassSource::is_usable,
                "a MassSource needs a function of (Position, double time) or of (const LocalGas&) "
                "that returns an AddedGas");

 public:
  MassSource(std::string name, Function function, const TermOptions& options = {})
      : detail::PointwiseTerm<Function, AddedGas>{std::move(name), std::move(function), options} {}

  /// This source, with that `fraction` of a tracer in the gas that it gives. Of any other tracer,
  /// the gas has the cell's fraction.
  [[nodiscard]] MassSource with_tracer(const std::string& tracer, double fraction) const {
    detail::require_finite("fraction of the tracer " + tracer + " in " + this->name(), fraction);
    MassSource source = *this;
    std::erase_if(source.carried_, [&](const Carried& set) { return set.name == tracer; });
    source.carried_.push_back({tracer, fraction});
    return source;
  }

  /// Throws a ParameterError if the model lacks one of those tracers.
  void before_step(const BoxGas& gas) override {
    for (Carried& carried : carried_) {
      const auto& tracers = gas.additions().tracers();
      const auto found = std::ranges::find(tracers, carried.name, &Tracer::name);
      if (found == tracers.end()) {
        throw ParameterError{"tracer",
                             carried.name + " of " + this->name() + " is not in this model"};
      }
      carried.number = static_cast<int>(found - tracers.begin());
    }
  }

  void find_rates(const GasRow& gas, const RateRow& rates) const override {
    for (int j = 0; j < gas.size(); ++j) {
      const LocalGas cell = gas[j];
      const AddedGas added = this->at(cell);
      rates.mass[j] = added.rate;
      if (added.rate <= 0) continue;
      const double mixing = added.rate / cell.density;
      rates.heating[j] =
          added.temperature ? mixing * gas.heat_to_reach(*added.temperature, cell) : 0;
      for (int axis = 0; axis < 3; ++axis) {
        const double slip = added.velocity.value_or(cell.velocity)[axis] - cell.velocity[axis];
        rates.acceleration[axis][j] = mixing * slip;
        rates.heating[j] += 0.5 * mixing * slip * slip;
      }
      for (const Carried& carried : carried_) {
        if (!carried.number) continue;
        rates.tracers[*carried.number * gas.size() + j] =
            mixing * (carried.fraction - cell.tracers[*carried.number]);
      }
    }
  }

 private:
  struct Carried {
    std::string name;
    double fraction;
    std::optional<int> number{};  // Known from the first step on.
  };

  std::vector<Carried> carried_;
};

}  // namespace ismbox
