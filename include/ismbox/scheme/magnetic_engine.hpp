#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "ismbox/equations/equations.hpp"
#include "ismbox/equations/magnetic_field.hpp"
#include "ismbox/scheme/accounts.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail {

/// The accounts that every scheme with a field has, before any of its own.
namespace magnetic_account {
inline constexpr int maxwell_stress = 0;  ///< The work of the shear on the field, S B_x B_y.
inline constexpr int poynting_flux = 1;   ///< Through the top and bottom.
inline constexpr int alfven_limit = 2;
inline constexpr int count = 3;

inline std::vector<std::string> names() {
  return {"maxwell_stress", "poynting_flux", "alfven_limit"};
}
}  // namespace magnetic_account

/// What an Engine has beside the gas, when there is a field. The stored variables give B only with
/// their neighbours, so all that takes a shear offset is collective.
template <class Base>
class MagneticEngine : public Base {
 public:
  using Base::Base;

  [[nodiscard]] auto stored_for_writing(int variable) {
    if constexpr (requires { this->mutable_stepper().note_field_edit(); }) {
      if (variable >= stored_variables && variable < stored_variables + 3)
        this->mutable_stepper().note_field_edit();
    }
    return Base::stored_for_writing(variable);
  }

  void set_field(const MagneticField& field, double shear_offset) {
    this->mutable_stepper().set_field(field, shear_offset);
  }

  /// The views hold until the next step or edit.
  [[nodiscard]] FieldComponents<typename Base::Real> field(double shear_offset) const {
    return this->mutable_stepper().field(shear_offset);
  }

  /// The largest |∇·B|Δ in this rank's block, by the scheme's own differences.
  [[nodiscard]] double max_divergence(double shear_offset) const {
    return this->mutable_stepper().max_divergence(shear_offset);
  }

  [[nodiscard]] FieldBoundary field_boundary() const { return this->problem().mhd.boundary; }

  /// The part of B that the stored variables leave out.
  [[nodiscard]] std::array<double, 3> uniform_field() const {
    return this->stepper().uniform_field();
  }
  void set_uniform_field(const std::array<double, 3>& field) {
    this->mutable_stepper().set_uniform_field(field);
  }

  /// What a scheme keeps of the field on conducting walls, if anything. The last value is the
  /// shear's ∫S dt since the others were taken.
  [[nodiscard]] std::vector<double> wall_values() const {
    if constexpr (requires { this->mutable_stepper().walls(); })
      return this->mutable_stepper().walls().saved();
    return {};
  }
  void set_wall_values([[maybe_unused]] std::span<const double> values) {
    if constexpr (requires { this->mutable_stepper().walls(); })
      this->mutable_stepper().walls().restore(values);
  }
};

template <class Equations, class Base>
using EngineFor = std::conditional_t<Equations::magnetic, MagneticEngine<Base>, Base>;

/// Those of the `gas`, and of the `field` if the equations have one.
template <class Equations>
constexpr auto variable_names(const std::array<std::string_view, stored_variables>& gas,
                              const std::array<std::string_view, 3>& field) {
  std::array<std::string_view, stored_variables + (Equations::magnetic ? 3 : 0)> names{};
  for (std::size_t n = 0; n < names.size(); ++n)
    names[n] = n < gas.size() ? gas[n] : field[n - gas.size()];
  return names;
}

}  // namespace ismbox::detail
