#pragma once

#include <optional>
#include <type_traits>

#include "ismbox/app/model.hpp"
#include "ismbox/boundary/boundary.hpp"
#include "ismbox/boundary/vertical_kinds.hpp"
#include "ismbox/supernovae/listed.hpp"
#include "ismbox/supernovae/random.hpp"
#include "ismbox/terms/additions.hpp"

/// The parts of a model that the settings choose at run time, without more solvers to compile.
namespace ismbox::app::detail {

/// In a uniform medium, all are of Type II, in a layer so thick that it is even to rounding.
inline RandomSupernovaeOptions random_options(const Settings& settings) {
  RandomSupernovaeOptions options = settings.supernovae;
  if (!settings.is_uniform()) return options;
  const double height = settings.box_size().height;
  options.type1_rate = 0;
  options.type2_rate = settings.supernova_rate * height;
  options.type2_height = 1e8 * height;
  options.fluctuation = 0;
  return options;
}

/// Random or listed supernovae as one policy, which halves the solvers to compile.
class ChosenSupernovae {
 public:
  explicit ChosenSupernovae(const Setup& setup) : random_{random_options(setup.settings)} {
    if (setup.supernova_list) listed_.emplace(*setup.supernova_list, random_.blast({}));
  }

  [[nodiscard]] std::optional<Supernova> next(const Supernova& previous, const Box& box) const {
    return listed_ ? listed_->next(previous, box) : random_.next(previous, box);
  }
  [[nodiscard]] Position site(const Supernova& supernova, int attempt, const Box& box) const {
    return listed_ ? listed_->site(supernova, attempt, box) : random_.site(supernova, attempt, box);
  }
  [[nodiscard]] Blast blast(const Supernova& supernova) const {
    return listed_ ? listed_->blast(supernova) : random_.blast(supernova);
  }
  [[nodiscard]] SiteRules site_rules() const {
    return listed_ ? ListedSupernovae::site_rules() : random_.site_rules();
  }
  [[nodiscard]] bool is_replay() const { return listed_.has_value(); }
  [[nodiscard]] double type2_rate(const Box& box, double time, double span) const {
    return listed_ ? listed_->type2_rate(box, time, span) : random_.type2_rate(box, time, span);
  }
  void validate(const Box& box) const {
    if (listed_) listed_->validate(box);
  }

 private:
  RandomSupernovae random_;
  std::optional<ListedSupernovae> listed_;
};

/// The paper's top and bottom give way to --vertical-boundary.
inline ShearingBox<ChosenVertical> chosen_boundary(const Settings& settings,
                                                   const ShearingBox<OpenVertical>& boundary) {
  return {{settings.vertical_boundary, boundary.vertical}};
}

/// Any other boundary is the driver's own.
template <BoundaryPolicy Boundary>
Boundary chosen_boundary(const Settings& settings, const Boundary& boundary) {
  const VerticalKind kind = settings.vertical_boundary;
  if (kind == VerticalKind::open || (kind == VerticalKind::periodic && has_periodic_z(boundary)))
    return boundary;
  throw ParameterError{settings.is_uniform() ? "medium" : "vertical-boundary",
                       "cannot be chosen, as this program has a top and bottom of its own"};
}

template <class InitialState>
inline constexpr bool is_disc_of_the_flags = std::is_same_v<InitialState, StratifiedDisc>;

/// A disc gives way to --medium uniform.
template <class InitialState, CoolingPolicy Cooling>
InitialGas chosen_gas(const Settings& settings, const InitialState& initial, const Physics& physics,
                      const Cooling& cooling) {
  if (is_disc_of_the_flags<InitialState> && settings.is_uniform()) {
    return settings.ambient.profile(physics, cooling);
  }
  if constexpr (std::is_invocable_v<InitialState, Position>) {
    return initial;
  } else {
    return initial.profile(physics, cooling);
  }
}

inline std::string counter_name(double height) {
  return "through_" + ismbox::detail::to_text(height) + "pc";
}

/// The driver's come first, so that its tracers have the numbers that it expects.
inline Additions with_chosen_additions(const Setup& setup, Additions additions) {
  const Settings& settings = setup.settings;
  if (settings.ejecta_tracer) additions.add(Tracer{"ejecta", {.ejecta = 1}});
  if (setup.atomic_cooling &&
      ismbox::detail::find_input(AtomicCooling::inputs[0], additions.tracers()) < 0)
    additions.add(metals_tracer(*setup.atomic_cooling, settings.real_gas.ejecta_metals));
  const auto add_counter = [&](double height) {
    additions.add(FluxGauge{height, setup.names_counters_by_face ? "" : counter_name(height)});
  };
  for (const double height : settings.flux_heights) {
    add_counter(height);
    if (height != 0) add_counter(-height);
  }
  return additions;
}

/// On this rank.
inline double bytes_of_terms(const Additions& additions, const Domain& domain,
                             const Settings& settings) {
  // The crossings, and those of one step.
  const int values =
      additions.follow_mass() && !settings.is_fd() ? ismbox::detail::crossing::count + 3 : 0;
  double per_cell = values * (settings.is_single() ? 4 : 8);
  for (const auto& term : additions.split_terms()) {
    per_cell += settings.device == Device::cpu ? term->bytes_per_cell()
                                               : term->bytes_per_cell_with_device();
  }
  return per_cell * static_cast<double>(domain.block().cells.product());
}

}  // namespace ismbox::app::detail
