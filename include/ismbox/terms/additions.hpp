#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/terms/declarations.hpp"
#include "ismbox/terms/split_term.hpp"
#include "ismbox/terms/term.hpp"

namespace ismbox {

/// What a model has beyond the paper's. `Solver::add` takes a whole set, or any one of its parts.
/// Each `add` throws a ParameterError if the part cannot be used, or its name is taken.
class Additions {
 public:
  // These are templates so that only a model that calls them compiles them.
  template <class = void>
  Additions& add(Tracer tracer) {
    detail::require_finite("ejecta of the tracer " + tracer.name, tracer.options.ejecta);
    detail::require_finite("inflow of the tracer " + tracer.name,
                           tracer.options.inflow.value_or(0));
    return keep(std::move(tracer), true, tracers_);
  }

  template <std::derived_from<Term> Kind>
  Additions& add(Kind term) {
    static_assert(std::copy_constructible<Kind>, "a Term must be copyable");
    claim(term.name());
    const auto kept = std::make_shared<Kind>(std::move(term));
    all_terms_.push_back(kept);
    if constexpr (std::derived_from<Kind, SplitTerm>) {
      split_terms_.push_back(kept);
    } else if constexpr (!std::derived_from<Kind, Monitor>) {
      terms_.push_back(kept);
    }
    copiers_.push_back(
        [](const Term& original, Additions& to) { to.add(static_cast<const Kind&>(original)); });
    return *this;
  }

  template <class = void>
  Additions& add(const VerticalPotential& potential) {
    return keep(potential, static_cast<bool>(potential.potential), potentials_);
  }
  template <class = void>
  Additions& add(const HistoryColumn& column) {
    return keep(column, static_cast<bool>(column.value), columns_);
  }
  template <class = void>
  Additions& add(const DerivedField& field) {
    return keep(field, static_cast<bool>(field.value), fields_);
  }
  template <class = void>
  Additions& add(const FluxGauge& gauge) {
    detail::require_finite("gauge height", gauge.height);
    gauges_.push_back(gauge);
    return *this;
  }

  /// Its terms are copied, so that each solver has its own.
  template <class = void>
  Additions& add(const Additions& others) {
    for (const Tracer& tracer : others.tracers_) add(tracer);
    for (std::size_t n = 0; n < others.all_terms_.size(); ++n) {
      others.copiers_[n](*others.all_terms_[n], *this);
    }
    for (const VerticalPotential& potential : others.potentials_) add(potential);
    for (const HistoryColumn& column : others.columns_) add(column);
    for (const DerivedField& field : others.fields_) add(field);
    for (const FluxGauge& gauge : others.gauges_) add(gauge);
    return *this;
  }

  [[nodiscard]] const std::vector<Tracer>& tracers() const { return tracers_; }
  /// Those that have rates.
  [[nodiscard]] const std::vector<std::shared_ptr<Term>>& terms() const { return terms_; }
  [[nodiscard]] const std::vector<std::shared_ptr<SplitTerm>>& split_terms() const {
    return split_terms_;
  }
  [[nodiscard]] const std::vector<std::shared_ptr<Term>>& all_terms() const { return all_terms_; }
  [[nodiscard]] const std::vector<VerticalPotential>& potentials() const { return potentials_; }
  [[nodiscard]] const std::vector<FluxGauge>& gauges() const { return gauges_; }
  [[nodiscard]] const std::vector<DerivedField>& fields() const { return fields_; }

  /// The model's own copy of its first term of this kind, or null.
  template <std::derived_from<Term> Kind>
  [[nodiscard]] const Kind* find() const {
    for (const auto& term : all_terms_) {
      if (const auto* found = dynamic_cast<const Kind*>(term.get())) return found;
    }
    return nullptr;
  }

  /// How many of them a scheme has to know of.
  [[nodiscard]] std::size_t engine_parts() const {
    return tracers_.size() + terms_.size() + potentials_.size() + gauges_.size() +
           (follow_mass() ? 1 : 0);
  }
  [[nodiscard]] bool follow_mass() const {
    return std::ranges::any_of(split_terms_, &SplitTerm::follows_mass);
  }

  /// The values of the added columns, and then of the terms' own. Collective.
  [[nodiscard]] ISMBOX_COLD std::vector<NamedValue> columns(const BoxGas& gas) const {
    std::vector<NamedValue> values;
    values.reserve(columns_.size());
    for (const HistoryColumn& column : columns_) values.push_back({column.name, column.value(gas)});
    for (const auto& term : all_terms_) {
      for (NamedValue& column : term->columns(gas)) {
        require_plain(column.name);
        values.push_back(std::move(column));
      }
    }
    return values;
  }

  /// −dΦ/dz of the added potentials.
  [[nodiscard]] double vertical_acceleration(double z) const {
    constexpr double step = 1e-3 * units::pc;
    double sum = 0;
    for (const VerticalPotential& added : potentials_) {
      sum += (added.potential(z - step) - added.potential(z + step)) / (2 * step);
    }
    return sum;
  }

 private:
  template <class Part>
  Additions& keep(Part part, bool has_function, std::vector<Part>& list) {
    if (!has_function) throw ParameterError{"function", "is missing from " + part.name};
    claim(part.name);
    list.push_back(std::move(part));
    return *this;
  }

  // Names become those of columns and datasets.
  ISMBOX_COLD static void require_plain(const std::string& name) {
    constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyz0123456789_";
    if (name.empty() || name.find_first_not_of(allowed) != std::string::npos ||
        allowed.find(name[0]) >= 26) {
      throw ParameterError{"name", "\"" + name +
                                       "\" must begin with a small letter, and have only those, "
                                       "digits and underscores"};
    }
  }

  void claim(const std::string& name) {
    constexpr std::array<std::string_view, 17> built_in{
        "density", "velocity_x",  "velocity_y", "velocity_z", "pressure",     "entropy",
        "mass",    "temperature", "supernovae", "boundary",   "floor",        "residual",
        "heating", "cooling",     "gravity",    "shear",      "omitted_terms"};
    require_plain(name);
    if (std::ranges::count(built_in, name) + std::ranges::count(names_, name) > 0) {
      throw ParameterError{"name", "\"" + name + "\" is taken by another part of the model"};
    }
    names_.push_back(name);
  }

  std::vector<Tracer> tracers_;
  std::vector<std::shared_ptr<Term>> terms_;
  std::vector<std::shared_ptr<SplitTerm>> split_terms_;
  std::vector<std::shared_ptr<Term>> all_terms_;
  std::vector<void (*)(const Term&, Additions&)> copiers_;  // One for each of all the terms.
  std::vector<VerticalPotential> potentials_;
  std::vector<FluxGauge> gauges_;
  std::vector<HistoryColumn> columns_;
  std::vector<DerivedField> fields_;
  std::vector<std::string> names_;
};

/// What `Solver::add` takes.
template <class Part>
concept Addition = requires(Additions& additions, const Part& part) { additions.add(part); };

}  // namespace ismbox
