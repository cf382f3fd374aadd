#pragma once

#include <array>

#include "ismbox/core/row.hpp"
#include "ismbox/scheme/finite_difference/face_fluxes.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"
#include "ismbox/scheme/finite_difference/tile.hpp"

namespace ismbox::detail::fd {

/// Relative rates of change that the terms of a row leave behind, for each other and the time step.
namespace rate {
inline constexpr int net_heating = 0;  ///< ξ(Γ − ρΛ)/(c_V T).
inline constexpr int stiffness = 1;    ///< How fast cooling returns to equilibrium.
inline constexpr int dissipation = 2;  ///< The paper's H.
inline constexpr int density = 3;
inline constexpr int count = 4;
}  // namespace rate

/// The lower and upper faces of a row's cells.
template <class Real>
struct RowFaces {
  TileRow<const Real> behind;  ///< Along x.
  TileRow<const Real> ahead;
  TileRow<const Real> beside;  ///< The upper faces along y, from the cell before the row.
  TileRow<const Real> below;   ///< Along z.
  TileRow<const Real> above;

  [[nodiscard, gnu::always_inline]] simd::Batch<Real> upper(int quantity, int j) const {
    return (ahead + j).load(quantity) + (beside + j).load(quantity) + (above + j).load(quantity);
  }
  [[nodiscard, gnu::always_inline]] simd::Batch<Real> lower(int quantity, int j) const {
    return (behind + j).load(quantity) + (beside + (j - 1)).load(quantity) +
           (below + j).load(quantity);
  }
};

/// What is the same for every cell of a row.
template <class Real>
struct RowConstants {
  Real gamma;
  Real inverse_spacing;
  Real gravity;                ///< g_z.
  std::array<Real, 2> forces;  ///< 2Ω and −(2Ω + S), by which u_y drives u_x and u_x drives u_y.
};

/// What the ledger needs from a row.
struct RowSums {
  double vertical_momentum = 0;  ///< Σρu_z, on which gravity does work.
  double reynolds_stress = 0;    ///< Σρu_xu_y, on which the shear does.
  double withheld_cooling = 0;   ///< The power of the negative dissipation that was left out.
};

/// Sets a row of `tendency` to the right-hand sides of the mass, momentum and entropy equations.
template <class Real>
[[gnu::noinline, gnu::flatten]] RowSums find_tendencies(TileRow<const Real> row,
                                                        RowShape<Real> shape, RowFaces<Real> faces,
                                                        TileRow<const Real> gradient_terms,
                                                        RowConstants<Real> constants,
                                                        TileRow<Real> rates, Row<Real> tendency) {
  using V = simd::Batch<Real>;
  const V per_length(constants.inverse_spacing);
  V vertical(Real{0});
  V reynolds_stress(Real{0});
  V withheld(Real{0});

  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    const TileRow<const Real> cell = row + j;
    for (int n = 0; n < stored_variables; ++n) prefetch_line(tendency[stored_variables + n] + j);
    const auto outward = [&](int flux) { return faces.upper(flux, j) - faces.lower(flux, j); };
    const V density = cell.load(slot::density);
    const V modulus = cell.load(slot::bulk_modulus);
    const V volume = V(Real{1}) / density;
    const auto u = load_velocity(cell);
    const auto accelerate = [&](int axis, const V& body_force) {
      (tendency + j)
          .store(slot::velocity + axis,
                 body_force + per_length * (volume * outward(face::stress + axis) -
                                            (gradient_terms + j).load(gradient::momentum + axis)));
    };
    accelerate(0, constants.forces[0] * u[1]);
    accelerate(1, constants.forces[1] * u[0]);
    accelerate(2, V(constants.gravity));

    const V outflow = per_length * outward(face::mass);
    (tendency + j).store(slot::density, -outflow);

    // Differences can make the dissipation negative, which would freeze cold gas in finite time.
    const V raw =
        per_length * (faces.upper(face::dissipation, j) + faces.lower(face::dissipation, j));
    const V dissipation = (constants.gamma - 1) * simd::max(raw, V(Real{0}));
    // s/c_V = ln p − γ ln ρ. The pressure changes by fluxes, and by the very work that its gradient
    // does on the gas, so that the two conserve energy even where ln p jumps.
    const V pressure_change =
        per_length * (constants.gamma * outward(face::heat) / modulus +
                      (constants.gamma - 1) * (gradient_terms + j).load(gradient::work)) +
        dissipation + (rates + j).load(rate::net_heating);
    (tendency + j).store(slot::entropy, pressure_change + constants.gamma * volume * outflow);

    (rates + j).store(rate::dissipation, dissipation);
    (rates + j).store(rate::density, volume * outflow);
    const V mass = shape.without_padding(j, density);
    vertical += mass * u[2];
    reynolds_stress += mass * u[0] * u[1];
    withheld -= mass * volume * modulus * simd::min(raw, V(Real{0}));
  }
  return {sum_lanes(vertical), sum_lanes(reynolds_stress), sum_lanes(withheld) / constants.gamma};
}

}  // namespace ismbox::detail::fd
