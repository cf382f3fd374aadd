#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "ismbox/core/units.hpp"
#include "ismbox/physics/cooling_zone.hpp"

namespace ismbox {

/// What a snapshot or a checkpoint says of the run that made it.
struct Provenance {
  std::string run_id;                     ///< The same in all the files of one run.
  std::string program{};                  ///< Its name.
  std::string settings{};                 ///< Any text. The drivers store config.toml.
  std::string cooling{};                  ///< "wsw", "rbn", "atomic", "none" or "table".
  std::vector<PowerLaw> cooling_table{};  ///< Empty for "none".
};

namespace detail {

inline std::string hexadecimal(std::uint32_t value) {
  std::string text(8, '0');
  for (auto digit = text.rbegin(); digit != text.rend(); ++digit, value >>= 4U) {
    *digit = "0123456789abcdef"[value & 0xFU];
  }
  return text;
}

template <CoolingPolicy Cooling>
std::string cooling_name() {
  if (std::same_as<Cooling, WswCooling>) return "wsw";
  if (std::same_as<Cooling, RbnCooling>) return "rbn";
  if constexpr (requires { std::string{Cooling::name}; } && RealGasPolicy<Cooling>)
    return Cooling::name;
  return std::same_as<Cooling, NoCooling> ? "none" : "table";
}

/// Chords of Λ against the true temperature, from 10 K to 1e9 K.
template <RealGasPolicy Cooling>
std::vector<PowerLaw> real_gas_rows(const Cooling& cooling) {
  constexpr double density = units::protons_cm3;
  const auto curve = cooling_curve(cooling, density);
  const auto lambda = [&](double temperature) {
    const double pressure =
        cooling.pressure(density, temperature, cooling.reference[0], Heating{}.rate);
    return cooling_rate(curve, cooling.ideal_gas().temperature({density, {}, pressure})).lambda;
  };
  std::vector<PowerLaw> rows;
  for (int row = 20; row < 180; ++row) {
    const double temperature = std::pow(10, row / 20.0);
    const double slope =
        20 * std::log10(lambda(std::pow(10, (row + 1) / 20.0)) / lambda(temperature));
    rows.push_back({temperature,
                    lambda(temperature) / units::erg_cm3_g2_s / std::pow(temperature, slope),
                    slope});
  }
  return rows;
}

/// A policy's own rows, or else its tangents at 20 temperatures a decade from 1 K to 1e10 K. Those
/// of a policy that sees a Zone are for its `reference`, at one proton per cm³.
template <CoolingPolicy Cooling>
std::vector<PowerLaw> cooling_rows(const Cooling& cooling) {
  if constexpr (std::same_as<Cooling, NoCooling>) {
    return {};
  } else if constexpr (RealGasPolicy<Cooling>) {
    return real_gas_rows(cooling);
  } else if constexpr (SeesZone<Cooling>) {
    return cooling_rows(cooling_curve(cooling));
  } else if constexpr (requires { PowerLaw{cooling.table()[0]}; }) {
    return {cooling.table().begin(), cooling.table().end()};
  } else if constexpr (requires { PowerLaw{Cooling::table[0]}; }) {
    return {Cooling::table.begin(), Cooling::table.end()};
  } else {
    std::vector<PowerLaw> rows;
    for (int row = 0; row <= 200; ++row) {
      const double temperature = std::pow(10, row / 20.0);
      const auto [lambda, slope] = cooling_rate(cooling, temperature);
      rows.push_back(
          {temperature, lambda / units::erg_cm3_g2_s / std::pow(temperature, slope), slope});
    }
    return rows;
  }
}

}  // namespace detail

/// The provenance of a run with this cooling, under a new random identifier.
template <CoolingPolicy Cooling>
Provenance new_provenance(const Cooling& cooling) {
  std::random_device random;
  return {.run_id = detail::hexadecimal(random()) + detail::hexadecimal(random()),
          .cooling = detail::cooling_name<Cooling>(),
          .cooling_table = detail::cooling_rows(cooling)};
}

}  // namespace ismbox
