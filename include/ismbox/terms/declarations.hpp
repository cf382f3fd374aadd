#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ismbox/terms/box_gas.hpp"

// What a model can declare beside its terms.

namespace ismbox {

/// Each is a share of the gas's mass.
struct TracerOptions {
  double ejecta = 0;               ///< In the ejecta of supernovae.
  std::optional<double> inflow{};  ///< In gas that enters the box; that of the edge unless set.
  std::function<double(const Position&)> initial{};  ///< At the start; zero unless set.
};

/// A share of the mass that moves with the gas, and does not act on it.
struct Tracer {
  std::string name;
  TracerOptions options{};
};

/// A steady potential Φ(z) beside that of Gravity, and balanced against pressure just as well.
struct VerticalPotential {
  std::string name;
  std::function<double(double)> potential;
};

/// Counts the mass and energy that cross the horizontal face nearest to `height` upward, in every
/// step. Its Account is named after that face, as in "through_-496pc", unless it has a `name`.
struct FluxGauge {
  double height = 0;
  std::string name{};
};

/// A column of the history. The function is collective.
struct HistoryColumn {
  std::string name;
  std::function<double(const BoxGas&)> value;
};

/// A field in snapshots.
struct DerivedField {
  std::string name;
  std::string unit;  ///< That of the values, as yt spells it: "km/s", or "" for a pure number.
  BoxGas::Value value;
};

}  // namespace ismbox
