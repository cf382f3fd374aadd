#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/physics/gas.hpp"

namespace ismbox {

/// Named ranges of temperature, from the coldest up. By default: cold, warm and hot.
class Phases {
 public:
  static constexpr std::size_t most = 12;

  Phases() = default;

  /// Each border, in K, lies between two names. Throws a ParameterError unless the borders rise,
  /// and the names can begin those of columns.
  Phases(std::vector<std::string> names, std::vector<double> borders)
      : names_{std::move(names)}, borders_{std::move(borders)} {
    if (names_.size() != borders_.size() + 1 || names_.size() < 2 || names_.size() > most) {
      throw ParameterError{"phases", "must have 2 to " + std::to_string(most) +
                                         " names, with a temperature between each two"};
    }
    for (const std::string& name : names_) require_usable(name);
    for (double below = 0; const double border : borders_) {
      if (!(border > below) || !std::isfinite(border))
        throw ParameterError{"phases", "must have positive temperatures, in rising order"};
      below = border;
    }
  }

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] const std::string& name(std::size_t phase) const { return names_[phase]; }

  /// Gas on a border belongs to the hotter phase.
  [[nodiscard]] std::size_t of(double density, double temperature) const {
    const double sorted = PhaseBorders::sorting_temperature(density, temperature);
    return static_cast<std::size_t>(std::ranges::upper_bound(borders_, sorted) - borders_.begin());
  }

 private:
  void require_usable(const std::string& name) const {
    if (name.empty() || name.size() > 24 ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz") != std::string::npos) {
      throw ParameterError{"phases", "must have names of 1 to 24 small letters"};
    }
    if (std::ranges::count(names_, name) > 1 || name == "all" || name.ends_with("ward"))
      throw ParameterError{"phases", "cannot use the name " + name + ", which is taken"};
  }

  std::vector<std::string> names_{"cold", "warm", "hot"};
  std::vector<double> borders_{PhaseBorders{}.cold_warm, PhaseBorders{}.warm_hot};
};

}  // namespace ismbox
