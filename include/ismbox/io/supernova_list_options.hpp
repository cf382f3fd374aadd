#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/io/number_text.hpp"
#include "ismbox/io/text/unicode.hpp"

namespace ismbox {

/// How to read a list of supernovae. A unit, in code units, is needed where the column's name does
/// not give it: `.time_unit = 1000 * units::Myr`.
struct SupernovaFileOptions {
  std::optional<double> time_unit{};
  std::optional<double> length_unit{};
  std::optional<double> energy_unit{};
  bool own_energies = false;  ///< Whether to read each supernova's energy.
  /// Where `time`, `x`, `y`, `z`, `type` and `energy` are, if the header does not say so in the
  /// usual words: "time=age,x=3". Numbers count from 1.
  std::string columns{};
  std::optional<Box> box{};  ///< If it is given, a position outside it is refused with its line.

  void validate() const {
    detail::require_positive("supernova-list-time-unit", time_unit.value_or(1));
    detail::require_positive("supernova-list-length-unit", length_unit.value_or(1));
    detail::require_positive("supernova-list-energy-unit", energy_unit.value_or(1));
  }
};

namespace detail {

struct ListUnit {
  std::string_view name;
  double size;
};

/// The units that a column of a list may have, and the flag that gives one.
struct ListUnits {
  std::string_view flag;
  std::span<const ListUnit> known;

  [[nodiscard]] std::optional<double> find(std::string_view name) const {
    for (const ListUnit& unit : known) {
      if (lower_case(unit.name) == lower_case(name)) return unit.size;
    }
    return std::nullopt;
  }

  /// From "kpc" or "0.9778 Gyr". The word "none" gives no unit.
  [[nodiscard]] std::optional<double> parse(std::string_view text) const {
    if (lower_case(text) == "none") return std::nullopt;
    const std::size_t name = text.find_last_of("0123456789. ") + 1;
    const auto factor = name == 0 ? 1 : parse_number(text.substr(0, name));
    const auto size = find(text.substr(name));
    if (factor && size && std::isnormal(*factor * *size) && *factor > 0) return *factor * *size;
    std::string names;
    for (const ListUnit& unit : known) names.append(unit.name).append(", ");
    throw ParameterError{flag, "must be one of " + names + "alone or after a positive number, " +
                                   "but is " + excerpt(text)};
  }
};

inline constexpr std::array<ListUnit, 5> time_units{{{"Myr", units::Myr},
                                                     {"Gyr", 1e3 * units::Myr},
                                                     {"kyr", 1e3 * units::yr},
                                                     {"yr", units::yr},
                                                     {"s", units::second}}};
inline constexpr std::array<ListUnit, 3> length_units{
    {{"pc", units::pc}, {"kpc", units::kpc}, {"cm", units::cm}}};
inline constexpr std::array<ListUnit, 2> energy_units{
    {{"erg", units::erg}, {"J", 1e7 * units::erg}}};

inline constexpr ListUnits list_times{"supernova-list-time-unit", time_units};
inline constexpr ListUnits list_lengths{"supernova-list-length-unit", length_units};
inline constexpr ListUnits list_energies{"supernova-list-energy-unit", energy_units};

}  // namespace detail
}  // namespace ismbox
