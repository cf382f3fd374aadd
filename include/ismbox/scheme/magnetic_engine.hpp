#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "ismbox/equations/equations.hpp"
#include "ismbox/mhd/measures.hpp"
#include "ismbox/scheme/accounts.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail {

/// The accounts that every scheme with a field has, before any of its own.
namespace magnetic_account {
inline constexpr int maxwell_stress = 0;  ///< The work of the shear on the field, S B_x B_y.
inline constexpr int poynting_flux = 1;   ///< Through the top and bottom.
inline constexpr int alfven_limit = 2;
inline constexpr int count = 3;

inline std::vector<std::string> names() { return {Mhd::accounts.begin(), Mhd::accounts.end()}; }
}  // namespace magnetic_account

/// The magnetic field of an Engine.
template <class Base>
class MagneticEngine : public Base {
 public:
  template <class... Parts>
  ISMBOX_COLD explicit MagneticEngine(const Parts&... parts) : Base{parts...} {
    this->add_component(field_);
  }

  [[nodiscard]] AnyMutableView mutable_view(int variable) override {
    note_edit_of(variable);
    return Base::mutable_view(variable);
  }
  [[nodiscard]] AnyMutableView mutable_view_within(int variable, const Region& region) override {
    note_edit_of(variable);
    return Base::mutable_view_within(variable, region);
  }

 private:
  void note_edit_of([[maybe_unused]] int variable) {
    if constexpr (requires { this->mutable_stepper().note_field_edit(); }) {
      if (this->layout().kind(variable) == VariableKind::own)
        this->mutable_stepper().note_field_edit();
    }
  }

  class Field final : public MagneticComponent {
    [[nodiscard]] auto& stepper() const { return engine_->mutable_stepper(); }

   public:
    explicit Field(MagneticEngine& engine) : engine_{&engine} {}

    void set_field(const MagneticField& field, double shear_offset) override {
      stepper().set_field(field, wrap(shear_offset, domain().box().length()));
    }
    [[nodiscard]] CentredField centred(double shear_offset) const override {
      return {domain().block(), stepper().field(shear_offset)};
    }
    [[nodiscard]] CentredField centred_in(
        double shear_offset, [[maybe_unused]] std::span<const int> planes) const override {
      if constexpr (requires { stepper().field_in(shear_offset, planes); }) {
        return {domain().block(), stepper().field_in(shear_offset, planes)};
      } else {
        return centred(shear_offset);
      }
    }
    [[nodiscard]] Diagnostics totals(double shear_offset) const override {
      Diagnostics result;
      measure_at(shear_offset, result);
      return result;
    }
    [[nodiscard]] FieldBoundary field_boundary() const override {
      return engine_->problem().mhd.boundary;
    }

    void measure(const BoxGas& gas, Diagnostics& all) const override {
      measure_at(gas.continuation().shear_offset, all);
    }
    [[nodiscard]] ISMBOX_COLD Columns columns(const BoxGas& gas,
                                              const Diagnostics& all) const override {
      return field_columns(all, gas.box());
    }
    [[nodiscard]] ISMBOX_COLD std::vector<Observable> observables(
        const BoxGas& gas) const override {
      return field_observables(centred(gas.continuation().shear_offset));
    }
    [[nodiscard]] ISMBOX_COLD Describer describer(const BoxGas& gas) const override {
      return FieldWithCurl<typename Base::Real>{stepper().field(gas.continuation().shear_offset),
                                                domain(), gas.continuation()};
    }

    ISMBOX_COLD void save(const BoxGas& gas, SavedState& saved) const override {
      const Diagnostics now = totals(gas.continuation().shear_offset);
      const std::array<double, 3> uniform = stepper().uniform_field();
      saved[saved_field::uniform] = {uniform.begin(), uniform.end()};
      saved[saved_field::mean] = {now.mean_field.begin(), now.mean_field.end()};
      saved[saved_field::energy] = {now.magnetic_energy};
      saved[saved_field::vertical_ends] = {field_boundary() == FieldBoundary::vertical ? 1.0 : 0.0};
      if constexpr (requires { stepper().walls(); })
        saved[saved_field::walls] = stepper().walls().saved();
    }

    ISMBOX_COLD void restore(const SavedState& saved, double turns) override {
      const auto [x, y, z] = saved_field::get<3>(saved, saved_field::uniform);
      stepper().set_uniform_field({x, y + turns * x, z});
      if constexpr (requires { stepper().walls(); }) {
        std::vector<double> walls = saved_as(saved, saved_field::walls);
        if (!walls.empty()) walls.back() += turns;  // The turns since the others were taken.
        stepper().walls().restore(walls);
      }
    }

   private:
    [[nodiscard]] const Domain& domain() const { return engine_->problem().domain; }

    void measure_at(double shear_offset, Diagnostics& all) const {
      const double divergence = stepper().max_divergence(shear_offset);
      measure_field<typename Base::Real>(stepper().field(shear_offset), divergence, domain(), all);
    }

    MagneticEngine* engine_;
  };

  Field field_{*this};
};

template <class Equations, class Base>
using EngineFor = std::conditional_t<Equations::magnetic, MagneticEngine<Base>, Base>;

/// The gas's variables, of which the last is `thermal`, and those of the `field` if the equations
/// have one.
template <class Equations>
constexpr auto variables_of(std::string_view thermal,
                            const std::array<std::string_view, 3>& field) {
  const std::array<std::string_view, stored_variables> gas{"density", "velocity_x", "velocity_y",
                                                           "velocity_z", thermal};
  std::array<Variable, stored_variables + (Equations::magnetic ? 3 : 0)> variables{};
  for (std::size_t n = 0; n < variables.size(); ++n) {
    variables[n] = n < gas.size() ? Variable{gas[n], VariableKind::gas}
                                  : Variable{field[n - gas.size()], VariableKind::own};
  }
  return variables;
}

}  // namespace ismbox::detail
