#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>

#include "ismbox/app/run/console.hpp"
#include "ismbox/app/settings.hpp"
#include "ismbox/app/settings/flags.hpp"

/// The flags of a magnetic field, and what follows from them. Other programs leave the names free.
namespace ismbox::app::detail {

// clang-format off
inline void add_field_flags(Flags& flags, Settings& s) {
  FieldOptions& field = s.field;
  flags.begin("The initial magnetic field, whose parts add up", Role::start);
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name{"xyz"[axis]};
    flags.add("field-" + name, &field.uniform.at(axis), in::microgauss, "A uniform B_" + name);
  }
  flags.add("field-beta", &field.beta, in::number, "A B_y with this ratio of thermal to magnetic pressure at every height").unset = "none";
  flags.add("field-noise", &field.noise, in::microgauss, "The rms of a random field, from --seed");
  flags.add("field-noise-scale", &field.noise_scale, in::pc, "The size of its loops; from one cell to a third of a side; auto is four cells")
      .ignored("without --field-noise", [&field] { return field.noise == 0; });
  flags.begin("The magnetic field");
  flags.add("resistivity", &field.equations.resistivity, in::kpc_km_s, "η");
  flags.add_choice("field-boundary", &field.equations.boundary, {{"auto", FieldBoundary::automatic}, {"outflow", FieldBoundary::outflow}, {"vertical", FieldBoundary::vertical}},
                   "At the top and bottom, B_x and B_y pass freely, or vanish; auto makes a reflecting wall a conductor, and other ends outflow")
      .ignored("with a periodic top and bottom", [&s] { return s.vertical_boundary == VerticalKind::periodic; });
  flags.add("max-alfven-speed", &field.equations.max_alfven_speed, in::km_s, "Gas is added where the Alfvén speed would pass it");
  flags.ignored("with --scheme fv", [&s] { return s.scheme == "fv"; });
  flags.add("shock-resistivity", &s.finite_difference.shock_resistivity, in::number, "c_η, for --scheme fd");
  flags.add("hyper-resistivity", &s.finite_difference.hyper_resistivity, in::number, "For --scheme fd: damps the field's shortest waves; 1 is as much as upwinding")
      .ignored("with no viscosity, conduction or --hyper-diffusion", [&s] {
        return s.physics.transport.viscous_length == 0 && s.physics.transport.conductive_length == 0 && s.finite_difference.hyper_diffusion == 0;
      });
}
// clang-format on

inline void check_field(const Settings& settings) {
  const FieldOptions& field = settings.field;
  const auto require_interstellar = [](const std::string& name, double strength) {
    require_finite(name, strength);
    if (std::abs(strength) <= units::gauss) return;
    throw ParameterError{name, "is in µG, and must be at most 1e6 either way"};
  };
  for (int axis = 0; axis < 3; ++axis)
    require_interstellar(std::string{"field-"} + "xyz"[axis], field.uniform.at(axis));
  require_non_negative("field-noise", field.noise, units::microgauss);
  require_interstellar("field-noise", field.noise);
  if (field.beta && (!std::isfinite(*field.beta) || *field.beta < 1e-6)) {
    throw ParameterError{
        "field-beta",
        "must be a finite number of at least 1e-6, or none, but is " + to_text(*field.beta)};
  }
  if (field.noise_scale &&
      (!std::isfinite(*field.noise_scale) || *field.noise_scale < settings.resolution)) {
    throw ParameterError{"field-noise-scale", "must be finite, and at least the resolution of " +
                                                  to_text(settings.resolution) + " pc"};
  }
  field.equations.validate();
  if (field.equations.resistivity > 1e6 * units::kpc * units::km_s)
    throw ParameterError{"resistivity",
                         "is in kpc km/s, which is 3.1e26 cm²/s, and must be at most 1e6"};
}

/// The field of --field-beta carries a share of the disc's weight, so the disc is thicker.
inline void settle_disc_with_field(Flags& flags, const Settings& settings) {
  Flag& dispersion = flags["dispersion-squared"];
  if (!settings.field.beta || settings.is_uniform() || dispersion.origin != Origin::preset) return;
  dispersion.assign(to_text(settings.disc.dispersion_squared * (1 + 1 / *settings.field.beta), 13),
                    Origin::preset);
}

inline constexpr std::array<std::string_view, 5> initial_field_flags{
    "field-x", "field-y", "field-z", "field-beta", "field-noise"};

/// A run that takes its field from another gets no second one, even from the same config file.
inline void leave_field_to_parent(Flags& flags, Console& console) {
  for (const std::string_view name : initial_field_flags) {
    Flag& flag = flags[name];
    const std::string nothing = name == "field-beta" ? "none" : "0";
    if (flag.origin != Origin::preset && flag.text != nothing)
      console.warn("--" + flag.name + " has no effect, as the field comes from --from");
    flag.assign(nothing, Origin::preset);
  }
}

}  // namespace ismbox::app::detail
