#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <vector>

#include "ismbox/analysis/plane_means.hpp"
#include "ismbox/analysis/vertical_flux.hpp"

namespace ismbox::analysis {

/// What one phase carries through a plane, over the plane's whole area.
struct PlaneFlux : VerticalFlux {
  std::vector<double> tracers{};  ///< The mass flux of each of GasFields::tracers.
};

/// The net upward fluxes in each plane, from the bottom to the top. The phases add up to `all`.
template <std::floating_point Real>
std::vector<PlaneFlux> flux_profile(const GasFields<Real>& fields, Phase phase = Phase::all,
                                    const PhaseBorders& borders = {}) {
  fields.validate();
  const auto tracers = std::ssize(fields.tracers);
  const auto add = [&](Index at, Eigen::ArrayXd& sums) {
    const VerticalFlux flux =
        vertical_flux(fields.cell(at), fields.gas, fields.magnetic_field_at(at));
    sums.head<3>() += Eigen::Array3d{flux.mass, flux.momentum, flux.energy};
    for (int n = 0; n < tracers; ++n) sums[3 + n] += flux.mass * fields.tracers[n].fraction[at];
  };
  const Eigen::ArrayXXd means = detail::plane_means(fields, phase, borders, 3 + tracers, add);
  std::vector<PlaneFlux> profile;
  profile.reserve(means.cols());
  for (const auto& plane : means.colwise()) {
    profile.push_back({{plane[0], plane[1], plane[2]}, {plane.begin() + 3, plane.end()}});
  }
  return profile;
}

/// What leaves the layer between plane k of a profile and its mirror image, through both together.
/// The momentum is that away from the mid-plane.
inline PlaneFlux outflow(const std::vector<PlaneFlux>& profile, std::size_t k) {
  const std::size_t mirror = profile.size() - 1 - k;
  PlaneFlux out = profile.at(std::max(k, mirror));
  const PlaneFlux& lower = profile.at(std::min(k, mirror));
  out.mass -= lower.mass;
  out.momentum += lower.momentum;
  out.energy -= lower.energy;
  for (std::size_t n = 0; n < out.tracers.size(); ++n) out.tracers[n] -= lower.tracers.at(n);
  return out;
}

/// What drives an outflow: supernovae, and the stars that they stand for.
struct Driving {
  double rate = 0;                          ///< Of supernovae, for each unit of area and time.
  double energy = 1e51 * units::erg;        ///< Of one.
  double stellar_mass = 100 * units::Msun;  ///< That forms for each.
  double momentum = 1.25e5 * units::Msun * units::km_s;  ///< A customary scale for one's |p_z|.
};

/// An outflow over what drives it.
struct LoadingFactors {
  double mass = 0;
  double momentum = 0;
  double energy = 0;
};

inline LoadingFactors loading_factors(const VerticalFlux& outflow, const Driving& driving) {
  detail::require_positive("supernova rate", driving.rate, units::per_kpc2_Myr);
  detail::require_positive("supernova energy", driving.energy, units::erg);
  detail::require_positive("stellar mass for each supernova", driving.stellar_mass, units::Msun);
  detail::require_positive("supernova momentum", driving.momentum, units::Msun);
  return {outflow.mass / (driving.rate * driving.stellar_mass),
          outflow.momentum / (driving.rate * driving.momentum),
          outflow.energy / (driving.rate * driving.energy)};
}

}  // namespace ismbox::analysis
