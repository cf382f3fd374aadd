#pragma once

#include <Eigen/Core>
#include <array>
#include <concepts>
#include <string>

#include "ismbox/analysis/gas_fields.hpp"
#include "ismbox/analysis/ionisation.hpp"
#include "ismbox/analysis/selection.hpp"

namespace ismbox::analysis {

/// Integrals through the box along one axis, in observers' units. Each is indexed by the other two
/// axes in order: (y, z), (x, z) or (x, y).
struct Maps {
  std::array<Eigen::ArrayXXd, 3>
      phase_column_density;          ///< ∫n dl of cold, warm and hot gas, in cm⁻².
  Eigen::ArrayXXd emission_measure;  ///< ∫n_e² dl, in pc/cm⁶.
  /// 0.812 ∫n_e B dl in rad/m², for an observer far along the positive axis. Empty without a field.
  Eigen::ArrayXXd rotation_measure;

  [[nodiscard]] Eigen::ArrayXXd column_density(Phase phase = Phase::all) const {
    const auto& parts = phase_column_density;
    if (phase == Phase::all) return parts[0] + parts[1] + parts[2];
    return parts.at(detail::ordinal(phase));
  }
};

/// `axis` is 0, 1 or 2 for x, y or z.
template <std::floating_point Real>
Maps project(const GasFields<Real>& fields, int axis, const PhaseBorders& borders = {},
             const Ionisation& ionisation = {}) {
  constexpr double faraday = 0.8119;  // e³/2πm²c⁴, in rad/m² for cm⁻³, µG and pc.
  if (axis < 0 || axis > 2)
    throw ParameterError{"axis", "must be 0, 1 or 2, but is " + std::to_string(axis)};
  fields.validate();
  ionisation.validate();
  detail::require_phase_borders(borders);
  const std::array cells{fields.box.cells().x, fields.box.cells().y, fields.box.cells().z};
  const int across = axis == 0 ? 1 : 0;
  const int up = axis == 2 ? 1 : 2;
  const Eigen::ArrayXXd zero = Eigen::ArrayXXd::Zero(cells[across], cells[up]);
  const bool magnetised = fields.is_magnetised();
  Maps maps{{zero, zero, zero}, zero, magnetised ? zero : Eigen::ArrayXXd{}};
  const double dl = fields.box.spacing();
  detail::for_each_plane(cells[up], [&](int row) {
    std::array<int, 3> place{};
    place[up] = row;
    for (place[axis] = 0; place[axis] < cells[axis]; ++place[axis]) {
      for (int n = 0; n < cells[across]; ++n) {
        place[across] = n;
        const Index at{place[0], place[1], place[2]};
        const double density = fields.density[at] * fields.units.density;
        const double temperature = fields.temperature_at(at);
        const double electrons = fields.electron_fraction.data() == nullptr
                                     ? ionisation.electron_density(density, temperature)
                                     : electron_density(density, fields.electron_fraction[at]);
        maps.phase_column_density[borders.phase(density, temperature)](n, row) +=
            number_density(density) * dl / units::cm;
        maps.emission_measure(n, row) += electrons * electrons * dl / units::pc;
        if (!magnetised) continue;
        const double field = fields.magnetic_field_at(at)[axis] / units::microgauss;
        maps.rotation_measure(n, row) += faraday * electrons * field * dl / units::pc;
      }
    }
  });
  return maps;
}

}  // namespace ismbox::analysis
