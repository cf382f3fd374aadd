#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "ismbox/equations/equations.hpp"
#include "ismbox/equations/magnetic_field.hpp"
#include "ismbox/terms/box_gas.hpp"

namespace ismbox::detail {

/// The keys of a magnetic field in a SavedState.
namespace saved_field {
inline constexpr const char* uniform = "magnetic_field.uniform";  ///< What the variables leave out.
inline constexpr const char* walls = "magnetic_field.walls";
// A remap needs the rest.
inline constexpr const char* mean = "magnetic_field.mean";
inline constexpr const char* energy = "magnetic_field.energy";
inline constexpr const char* vertical_ends = "magnetic_field.vertical_ends";  ///< 1 or 0.

/// Zeros stand for what is missing.
template <std::size_t Count>
std::array<double, Count> get(const SavedState& saved, const std::string& key) {
  const std::vector<double> values = saved_as(saved, key);
  std::array<double, Count> result{};
  for (std::size_t n = 0; n < Count && n < values.size(); ++n) result[n] = values[n];
  return result;
}

/// Zero if the model that saved it had no field.
inline double energy_in(const SavedState& saved) { return get<1>(saved, energy)[0]; }
}  // namespace saved_field

/// B at the centres of this rank's cells, until the model next changes.
struct CentredField {
  Region block;
  std::variant<FieldComponents<float>, FieldComponents<double>> components;

  /// By global index.
  [[nodiscard]] std::array<double, 3> at(Index cell) const {
    const Index own = block.to_local(cell);
    return std::visit(
        [&](const auto& b) { return std::array<double, 3>{b[0][own], b[1][own], b[2][own]}; },
        components);
  }
};

/// A model's magnetic field. The stored variables give B only with their neighbours, so all that
/// takes a shear offset is collective.
class MagneticComponent : public Component {
 public:
  static constexpr const char* title = "magnetic field";

  [[nodiscard]] std::string name() const final { return title; }

  /// Replaces the field by one that continues across the sliding edge at `shear_offset`.
  virtual void set_field(const MagneticField& field, double shear_offset) = 0;
  [[nodiscard]] virtual CentredField centred(double shear_offset) const = 0;
  /// The same, for those who need only some `planes` of the box.
  [[nodiscard]] virtual CentredField centred_in(double shear_offset,
                                                std::span<const int> planes) const = 0;
  /// The field's part of the Diagnostics.
  [[nodiscard]] virtual Diagnostics totals(double shear_offset) const = 0;
  [[nodiscard]] virtual FieldBoundary field_boundary() const = 0;
};

/// That of a BoxGas or a BoxModel, or null.
template <class Model>
MagneticComponent* magnetic_component(const Model& model) {
  for (Component* component : model.components()) {
    if (auto* field = dynamic_cast<MagneticComponent*>(component)) return field;
  }
  return nullptr;
}

}  // namespace ismbox::detail
