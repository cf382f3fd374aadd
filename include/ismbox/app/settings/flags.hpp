#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/app/settings/flag.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"

namespace ismbox::app {

/// The units of flags.
namespace in {
inline constexpr Unit number{};
inline constexpr Unit file{"FILE"};
inline constexpr Unit folder{"DIR"};
inline constexpr Unit truth{"true|false"};
inline constexpr Unit duration{"HH:MM:SS"};
inline constexpr Unit pc{"pc", units::pc};
inline constexpr Unit myr{"Myr", units::Myr};
inline constexpr Unit km_s{"km/s", units::km_s};
inline constexpr Unit kelvin{"K", units::K};
inline constexpr Unit g_cm3{"g/cm³", units::g_cm3};
inline constexpr Unit msun{"Msun", units::Msun};
inline constexpr Unit erg{"erg", units::erg};
inline constexpr Unit cm_s2{"cm/s²", units::cm_s2};
inline constexpr Unit km_s_kpc{"km/s/kpc", units::km_s_kpc};
inline constexpr Unit per_kpc2_myr{"1/kpc²/Myr", units::per_kpc2_Myr};
inline constexpr Unit per_kpc3_myr{"1/kpc³/Myr", units::per_kpc2_Myr / units::kpc};
inline constexpr Unit msun_pc2{"Msun/pc²", units::Msun / (units::pc * units::pc)};
inline constexpr Unit microgauss{"microgauss", units::microgauss};
inline constexpr Unit kpc_km_s{"kpc km/s", (units::kpc * units::km_s)};
}  // namespace in

/// The flags of one program, from which come --help, config files and the checks of --resume.
/// The variables that they set must outlive them.
class Flags {
 public:
  /// The flags that follow are listed under `group`, and have this role.
  void begin(std::string group, Role role = Role::model, bool offered = true) {
    group_ = std::move(group);
    role_ = role;
    offered_ = offered;
    exemptions_.clear();
  }

  /// As Flag::ignored, for the flags that follow until the next `begin`.
  void ignored(std::string situation, std::function<bool()> applies) {
    exemptions_.push_back({std::move(situation), std::move(applies)});
  }

  /// Adds --`name`, whose default is the present value of `target`: a pointer to a number, a bool,
  /// a string, std::chrono::seconds, an optional of one, a Choice or a vector of doubles. A
  /// ParameterError about `library_name` is reported as one about the flag. The result holds until
  /// the next call.
  Flag& add(const std::string& name, detail::Codec target, Unit unit, std::string help,
            std::string library_name = "") {
    const auto is_plain = [](char c) {
      return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-';
    };
    if (name.empty() || name.front() == '-' || !std::ranges::all_of(name, is_plain)) {
      throw Error{"a flag's name is of small letters, digits and inner hyphens, unlike " +
                  detail::excerpt(name)};
    }
    // Drivers chose their names before these were the library's.
    std::erase_if(list_, [&](const Flag& flag) {
      return flag.name == name && detail::release_numbers(flag.release) >= std::array{0, 6, 0};
    });
    if (has(name) || name == "help" || name == "version") {
      throw Error{"the name --" + name + " is taken; give the new flag another"};
    }
    Flag& flag = list_.emplace_back(Flag{name, std::move(target), unit, std::move(help), group_,
                                         role_, offered_, std::move(library_name)});
    flag.exemptions = exemptions_;
    return flag;
  }

  /// Adds a flag that sets a variable to one of these named values.
  template <class T>
  Flag& add_choice(const std::string& name, T* target,
                   const std::vector<std::pair<std::string, T>>& values, std::string help) {
    return add(name, {target, values}, {}, std::move(help));
  }

  /// \cond
  /// Call it once, after the last flag is added.
  void adopt_defaults() {
    for (Flag& flag : list_) flag.adopt_default();
  }

  [[nodiscard]] const std::vector<Flag>& all() const { return list_; }
  [[nodiscard]] std::vector<Flag>& all() { return list_; }
  [[nodiscard]] bool has(std::string_view name) const {
    return std::ranges::find(list_, name, &Flag::name) != list_.end();
  }
  Flag& operator[](std::string_view name) { return list_[place_of(name)]; }
  const Flag& operator[](std::string_view name) const { return list_[place_of(name)]; }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> names;
    for (const Flag& flag : list_) {
      if (flag.offered) names.push_back(flag.name);
    }
    return names;
  }

  /// The error's message, with the flag in place of the library's name for the parameter.
  [[nodiscard]] std::string explain(const ParameterError& error) const {
    std::string hyphenated{error.parameter()};
    std::ranges::replace(hyphenated, '_', '-');
    for (const Flag& flag : list_) {
      if (flag.offered && (flag.library_name == error.parameter() || flag.name == hyphenated)) {
        return "--" + flag.name + " " + std::string{error.problem()};
      }
    }
    return error.what();
  }
  /// \endcond

 private:
  [[nodiscard]] std::size_t place_of(std::string_view name) const {
    const auto found = std::ranges::find(list_, name, &Flag::name);
    if (found == list_.end()) throw Error{"there is no flag --" + std::string{name}};
    return static_cast<std::size_t>(found - list_.begin());
  }

  std::vector<Flag> list_;
  std::string group_ = "Options";
  Role role_ = Role::model;
  bool offered_ = true;
  std::vector<detail::Exemption> exemptions_;
};

}  // namespace ismbox::app
