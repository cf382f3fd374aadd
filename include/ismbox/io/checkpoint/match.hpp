#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/io/checkpoint/record.hpp"
#include "ismbox/io/storage/shared_file.hpp"

namespace ismbox::detail {

template <class Model>
int stencil_order_of(const Model& solver) {
  if constexpr (requires { solver.stencil_order(); }) return solver.stencil_order();
  return 0;
}

template <class Model>
std::string_view precision_of(const Model& solver) {
  return with_view(solver.stored(0), []<class Real>(const FieldView<const Real>&) {
    return std::string_view{sizeof(Real) == 4 ? "single" : "double"};
  });
}

/// Refuses a solver that differs from the one that wrote a checkpoint, and names the difference.
class CheckpointMatch {
 public:
  CheckpointMatch(const CheckpointHeader& header, const std::string& name)
      : header_{&header}, name_{&name} {}

  void require_same(const std::string& what, bool same) const {
    if (!same) throw Error{what + " of the solver differs from that in " + *name_};
  }

  template <class Model>
  void require_place_for_field(const Model& solver) const {
    if (own_variables_of(solver) < own_variables_in(*header_))
      throw Error{*name_ + " has a magnetic field, which this model lacks"};
  }

  /// All that a run needs to continue bit for bit.
  template <class Model>
  void require_same_model(const Model& solver) const {
    require_same_method(solver);
    const Additions& additions = additions_of(solver);
    const std::vector<std::string> fields = field_names(*header_);
    require_same_names("tracer", names_of(additions.tracers()),
                       {fields.begin() + own_variables_in(*header_),
                        fields.end() - std::ssize(header_->interval_variables)});
    require_same_names("potential", names_of(additions.potentials()), header_->potentials);
    require_same_names("term", account_names(solver), saved_account_names());
  }

 private:
  template <class Model>
  void require_same_method(const Model& solver) const {
    require_place_for_field(solver);
    if (own_variables_of(solver) > own_variables_in(*header_))
      throw Error{"this model has a magnetic field, which " + *name_ + " lacks"};
    const Physics physics = solver.physics();
    const int order = stencil_order_of(solver);
    require_same("the grid", solver.box() == header_->box());
    require_same("the scheme", solver.scheme_name() == header_->scheme);
    require_same("the precision", precision_of(solver) == header_->precision);
    require_same("the stencil's order",
                 order == header_->stencil_order || order == 0 || header_->stencil_order == 0);
    require_same("gamma", physics.gas.gamma == header_->gas.gamma);
    require_same("the mean molecular weight",
                 physics.gas.mean_molecular_weight == header_->gas.mean_molecular_weight);
    require_same("the viscous length",
                 physics.transport.viscous_length.value_or(0) == header_->viscous_length);
    require_same("the conductive length",
                 physics.transport.conductive_length.value_or(0) == header_->conductive_length);
    require_same("the kind of top and bottom",
                 solver.continuation().periodic_z == (header_->periodic_z != 0));
  }

  template <class Parts>
  static std::vector<std::string> names_of(const Parts& parts) {
    std::vector<std::string> names(parts.size());
    std::ranges::transform(parts, names.begin(), [](const auto& part) { return part.name; });
    return names;
  }

  template <class Model>
  static std::vector<std::string> account_names(const Model& solver) {
    if constexpr (requires { solver.accounts(); }) return names_of(solver.accounts());
    return {};
  }

  [[nodiscard]] std::vector<std::string> saved_account_names() const {
    std::vector<std::string> names = names_of(header_->saved_values);
    for (std::string& name : names) name.erase(std::min(name.find('/'), name.size()));
    return names;
  }

  void require_same_names(const std::string& kind, const std::vector<std::string>& models,
                          const std::vector<std::string>& stored) const {
    const auto first_missing = [](const auto& names, const auto& from) {
      return std::ranges::find_if(
          names, [&](const std::string& name) { return std::ranges::count(from, name) == 0; });
    };
    if (const auto name = first_missing(stored, models); name != stored.end()) {
      throw Error{*name_ + " has the " + kind + " " + *name + ", which this model lacks"};
    }
    if (const auto name = first_missing(models, stored); name != models.end()) {
      throw Error{"this model has the " + kind + " " + *name + ", which " + *name_ + " lacks"};
    }
  }

  const CheckpointHeader* header_;
  const std::string* name_;  // Of the file.
};

}  // namespace ismbox::detail
