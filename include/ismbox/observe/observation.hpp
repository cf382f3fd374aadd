#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "ismbox/analysis/gas_fields.hpp"
#include "ismbox/core/memory.hpp"
#include "ismbox/observe/hydrogen_line.hpp"
#include "ismbox/observe/polarisation.hpp"
#include "ismbox/observe/sight_line.hpp"
#include "ismbox/observe/soft_xrays.hpp"
#include "ismbox/physics/ionisation_balance.hpp"

namespace ismbox::observe {

struct Settings {
  int axis = 2;           ///< 0, 1 or 2 for x, y or z.
  double shear_rate = 0;  ///< S of the background flow u_y = Sx, in code units.
  /// For gas without an `electron_fraction`. The metals also set the dust and the X-rays.
  ionisation::Environment environment{};
  double channel_width = 1 * units::km_s;
  /// Of the outermost channels. Unless set, they hold the lines of 99.99% of the gas under 2e4 K.
  std::optional<double> max_velocity{};
  Dust dust{};
  Synchrotron synchrotron{};

  void validate() const {
    detail::require_finite("shear_rate", shear_rate);
    detail::require_non_negative("metallicity", environment.metallicity);
    detail::require_non_negative("fuv_field", environment.fuv_field);
    detail::require_non_negative("ionisation_rate", environment.ionisation_rate);
    if (environment.ionisation_rate > 1e-8) {
      throw ParameterError{"ionisation_rate", "is in 1/s, such as 2e-16, and must be at most 1e-8"};
    }
    detail::require_positive("channel_width", channel_width);
    detail::require_positive("max_velocity", max_velocity.value_or(1));
    dust.validate();
    synchrotron.validate();
  }
};

/// What one line of sight shows, besides its spectrum.
struct Pixel {
  double hydrogen_column = 0;     ///< Of all nuclei, in cm⁻².
  double hi_column = 0;           ///< Of the atoms, in cm⁻².
  double hi_cube_column = 0;      ///< The part of that within the cube's velocities.
  double hi_thin_column = 0;      ///< 1.823e18 ∫T_B dv.
  double hi_velocity = 0;         ///< The first moment of T_B, in km/s.
  double dispersion_measure = 0;  ///< In pc/cm³.
  double emission_measure = 0;    ///< In pc/cm⁶.
  double rotation_measure = 0;    ///< In rad/m².
  double xrays = 0;               ///< From 0.5 to 2 keV, in erg/(s cm² sr).
  double unabsorbed_xrays = 0;
  Stokes dust{};         ///< In MJy/sr.
  Stokes synchrotron{};  ///< In K.
};

struct Observation {
  View view;
  Channels channels;
  bool own_electrons = false;          ///< Whether the gas came with its ionisation.
  std::vector<Pixel> pixels{};         ///< Indexed [row][column], from the bottom left.
  std::vector<float> brightness{};     ///< T_B at 21 cm in K, indexed [channel][row][column].
  std::vector<float> optical_depth{};  ///< Likewise. A source behind the box is dimmed by e^−τ.

  [[nodiscard]] std::size_t place(int column, int row, int channel = 0) const {
    return (static_cast<std::size_t>(channel) * view.rows() + row) * view.columns() + column;
  }

  /// The fraction of all atomic hydrogen that is within the cube's velocities.
  [[nodiscard]] double fraction_in_cube() const {
    double inside = 0;
    double all = 0;
    for (const Pixel& pixel : pixels) {
      inside += pixel.hi_cube_column;
      all += pixel.hi_column;
    }
    return all > 0 ? inside / all : 1;
  }
};

}  // namespace ismbox::observe

namespace ismbox::detail {

/// The cells of a box, as an observer sees them.
template <class Real>
class SeenGas {
 public:
  SeenGas(const analysis::GasFields<Real>& fields, const observe::Settings& settings)
      : fields_{&fields},
        settings_{&settings},
        view_{fields.box, settings.axis},
        electrons_{fields.electron_fraction} {}

  [[nodiscard]] const observe::View& view() const { return view_; }
  [[nodiscard]] bool has_electrons() const { return electrons_.data() != nullptr; }

  [[nodiscard]] double velocity(Index at) const {
    const double shear = view_.axis() == 1 ? settings_->shear_rate * fields_->box.x(at.x) : 0;
    return -view_.sense() * (fields_->velocity[view_.axis()][at] * fields_->units.velocity + shear);
  }

  [[nodiscard]] observe::Parcel parcel(Index at) const {
    const double n = ionisation::hydrogen_density(fields_->density[at] * fields_->units.density);
    const double temperature = fields_->temperature_at(at);
    const auto [neutral, electrons] =
        has_electrons() ? own_fractions(at)
                        : ionisation::balance(n, temperature, settings_->environment);
    const double length = fields_->box.spacing() / units::cm;
    const Eigen::Vector3d field = fields_->magnetic_field_at(at) / units::microgauss;
    return {.column = n * length,
            .length = length,
            .temperature = temperature,
            .neutral_fraction = neutral,
            .electron_density = electrons * n,
            .velocity = velocity(at),
            .field_along = view_.sense() * field[view_.axis()],
            .sky_field = {field[view_.up()], -field[view_.right()]}};
  }

  /// The speed within which 99.99% of the gas under 2e4 K has its line, out to 4σ.
  [[nodiscard]] double reach_of_lines() const {
    constexpr double step = 10 * units::km_s;
    constexpr int steps = 100;
    const Index cells = fields_->box.cells();
    Eigen::ArrayXXd masses = Eigen::ArrayXXd::Zero(steps, cells.z);
    for_each_plane(cells.z, [&](int k) {
      for (int j = 0; j < cells.y; ++j) {
        for (int i = 0; i < cells.x; ++i) {
          const double temperature = fields_->temperature_at({i, j, k});
          if (temperature > 2e4) continue;
          const double reach =
              std::abs(velocity({i, j, k})) + 4 * observe::thermal_width(temperature);
          masses(static_cast<int>(std::min(reach / step, steps - 1.0)), k) +=
              fields_->density(i, j, k);
        }
      }
    });
    const Eigen::ArrayXd mass = masses.rowwise().sum();
    int kept = 1;
    while (mass.tail(steps - kept).sum() > 1e-4 * mass.sum()) ++kept;
    return kept * step;
  }

 private:
  /// Helium gives up its electrons only once hydrogen has, so the first of them are hydrogen's.
  [[nodiscard]] ionisation::Fractions own_fractions(Index at) const {
    const double electrons = electrons_[at];
    if (electrons < 0) {
      throw ParameterError{"electron_fraction", "is negative in cell (" + std::to_string(at.x) +
                                                    ", " + std::to_string(at.y) + ", " +
                                                    std::to_string(at.z) + ")"};
    }
    return {std::max(1 - electrons, 0.0), electrons};
  }

  const analysis::GasFields<Real>* fields_;
  const observe::Settings* settings_;
  observe::View view_;
  FieldView<const Real> electrons_;
};

/// Throws unless both cubes fit in memory.
inline observe::Channels choose_channels(const observe::View& view, double reach, double width) {
  const double each_side = std::ceil(reach / width * (1 - 1e-12));
  const double count = 2 * each_side + 1;
  const double bytes = 2 * sizeof(float) * count * view.columns() * view.rows();
  if (count > 1e6 || bytes > machine_memory()) {
    throw ParameterError{"channel_width", "gives too many channels: " + to_text(count, 3) +
                                              " within " + to_text(reach) + " km/s, which take " +
                                              to_text(bytes / 1e9, 3) + " GB"};
  }
  return {static_cast<int>(each_side), width};
}

}  // namespace ismbox::detail

namespace ismbox::observe {

/// Follows a line of sight through each row of cells along the axis. The result is the same on any
/// number of threads.
template <std::floating_point Real>
Observation make_observation(const analysis::GasFields<Real>& fields, const Settings& settings) {
  settings.validate();
  fields.validate();
  const detail::SeenGas<Real> seen{fields, settings};
  const View& view = seen.view();
  const double reach = settings.max_velocity ? *settings.max_velocity : seen.reach_of_lines();
  Observation result{view, detail::choose_channels(view, reach, settings.channel_width),
                     seen.has_electrons()};
  const int channels = result.channels.count();
  result.pixels.resize(result.place(0, view.rows()));
  result.brightness.resize(result.place(0, 0, channels));
  result.optical_depth.resize(result.brightness.size());

  const DustEmission dust{settings.dust, settings.environment.metallicity};
  const SynchrotronEmission synchrotron{settings.synchrotron};
  const double parsecs = fields.box.spacing() / units::pc;
  detail::for_each_plane(view.rows(), [&](int row) {
    for (int column = 0; column < view.columns(); ++column) {
      Pixel pixel;
      LineSpectrum line{result.channels};
      SoftXrays xrays{settings.environment.metallicity};
      for (int step = 0; step < view.depth(); ++step) {
        const Parcel gas = seen.parcel(view.cell(column, row, step));
        line.add(gas);
        xrays.add(gas);
        pixel.hydrogen_column += gas.column;
        pixel.hi_column += gas.neutral_fraction * gas.column;
        pixel.dispersion_measure += gas.electron_density * parsecs;
        pixel.emission_measure += gas.electron_density * gas.electron_density * parsecs;
        pixel.dust += dust(gas);
        pixel.synchrotron += synchrotron(gas, pixel.rotation_measure);
        pixel.rotation_measure += rotation_measure(gas);
      }
      pixel.hi_cube_column = line.column();
      pixel.hi_thin_column = line.thin_column();
      pixel.hi_velocity = line.mean_velocity();
      pixel.xrays = xrays.absorbed();
      pixel.unabsorbed_xrays = xrays.unabsorbed();
      result.pixels[result.place(column, row)] = pixel;
      for (int channel = 0; channel < channels; ++channel) {
        const std::size_t at = result.place(column, row, channel);
        result.brightness[at] = static_cast<float>(line.brightness()[channel]);
        result.optical_depth[at] = static_cast<float>(line.optical_depth()[channel]);
      }
    }
  });
  return result;
}

}  // namespace ismbox::observe
