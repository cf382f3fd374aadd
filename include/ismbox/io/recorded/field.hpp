#pragma once

#include <array>
#include <concepts>
#include <variant>

#include "ismbox/equations/magnetic_field.hpp"
#include "ismbox/parallel/decomposition.hpp"

/// What writers ask a model of its magnetic field. Most models have none.
namespace ismbox::detail {

using AnyFieldComponents = std::variant<FieldComponents<float>, FieldComponents<double>>;

/// One that is chosen at run time says whether it has a field through `is_magnetic`.
template <class Model>
concept MayBeMagnetic = requires(const Model& solver) {
  { solver.magnetic_field() } -> std::convertible_to<AnyFieldComponents>;
};

template <class Model>
bool is_magnetic([[maybe_unused]] const Model& solver) {
  if constexpr (MayBeMagnetic<Model> && requires { solver.is_magnetic(); }) {
    return solver.is_magnetic();
  } else {
    return MayBeMagnetic<Model>;
  }
}

/// B at the centres of this rank's cells, until the model next changes.
class RecordedField {
 public:
  /// Collective.
  template <class Model>
  explicit RecordedField(const Model& solver)
      : block_{solver.domain().block()}, exists_{is_magnetic(solver)} {
    if constexpr (MayBeMagnetic<Model>) {
      if (exists_) components_ = solver.magnetic_field();
    }
  }

  [[nodiscard]] bool exists() const { return exists_; }

  /// By global index.
  [[nodiscard]] std::array<double, 3> at(Index cell) const {
    const Index own = block_.to_local(cell);
    return std::visit(
        [&](const auto& field) {
          return std::array<double, 3>{field[0][own], field[1][own], field[2][own]};
        },
        components_);
  }

 private:
  Block block_;
  bool exists_;
  AnyFieldComponents components_;
};

}  // namespace ismbox::detail
