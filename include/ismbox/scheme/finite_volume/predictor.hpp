#pragma once

#include <array>
#include <concepts>

#include "ismbox/scheme/finite_volume/mhd/rows.hpp"
#include "ismbox/scheme/finite_volume/reconstruction.hpp"
#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

namespace ismbox::detail::fv {

/// The change from a cell's centre to its upper face. All slopes in this file are of that kind.
template <class Reconstruction, class V>
[[gnu::always_inline]] inline V half_slope(const V& behind, const V& ahead) {
  if constexpr (std::same_as<Reconstruction, MonotonisedCentral>) {
    return Reconstruction::half_slope(behind, ahead);
  } else {
    return simd::constant<V>(0.5) * Reconstruction::slope(behind, ahead);
  }
}

/// The slope of the pressure. With gravity, only its departure from hydrostatic balance is limited
/// (Käppeli & Mishra 2016), so gas in balance has equal pressures on the two sides of a face.
template <class V>
struct PressureProfile {
  V slope;
  V at_lower_face;  ///< The hydrostatic change from the centre.
  V at_upper_face;
};

template <class Reconstruction, bool Vertical, class Real, class V>
[[gnu::always_inline]] inline PressureProfile<V> pressure_profile(const GasState<V>& behind,
                                                                  const GasState<V>& gas,
                                                                  const GasState<V>& ahead,
                                                                  PotentialSteps<Real> potential) {
  const V from_behind = gas.pressure - behind.pressure;
  const V to_ahead = ahead.pressure - gas.pressure;
  if constexpr (Vertical) {
    // The weight of half a cell. Gas too cold for its scale height to be resolved falls instead.
    const auto head = [](const GasState<V>& cell, Real step) {
      const V most = Real{0.25} * cell.pressure;
      return simd::clamp(step * cell.density, -most, most);
    };
    const V lower = head(gas, potential.below);
    const V upper = head(gas, potential.above);
    return {half_slope<Reconstruction>(from_behind + lower + head(behind, potential.behind),
                                       to_ahead + upper + head(ahead, potential.ahead)),
            lower, -upper};
  } else {
    return {half_slope<Reconstruction>(from_behind, to_ahead), V(Real{0}), V(Real{0})};
  }
}

/// Whether the pressure more than triples across a cell on which the flow converges.
template <class V>
[[gnu::always_inline]] inline auto is_strong_shock(const GasState<V>& behind,
                                                   const GasState<V>& ahead) {
  return (simd::max(behind.pressure, ahead.pressure) >
          simd::constant<V>(3) * simd::min(behind.pressure, ahead.pressure)) &
         (behind.velocity[0] > ahead.velocity[0]);
}

/// The most that a velocity may change within a cell, in its own sound speeds. The energy of that
/// motion is taken from the cell's heat as gas leaves, which would otherwise freeze it.
inline constexpr double steepest_mach = 2;

/// Finds the gas on both faces of each cell of `rows[1]`, half a step on. With a field, the fast
/// wave takes the place of sound in `steepest_mach`.
template <class Reconstruction, bool Vertical, bool Magnetic, class Real>
[[gnu::noinline, gnu::flatten]] void predict_faces(const std::array<Row<const Real>, 3>& given_rows,
                                                   const SweepConstants<Real>& given,
                                                   PotentialSteps<Real> potential, Row<Real> out) {
  using V = simd::Batch<Real>;
  const auto rows = given_rows;  // Copies, which the stores below cannot alias.
  const auto constants = given;
  const V zero(Real{0});
  const V courant(constants.courant);

  // A short loop of its own, so that the long one does not wait for the root.
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const V volume = Real{1} / (rows[1] + j).load(slot::density);
    (out + j).store(predicted::volume, volume);
    (out + j).store(predicted::sound_speed,
                    simd::sqrt(constants.gamma * (rows[1] + j).load(slot::pressure) * volume));
  }
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const auto behind = load_gas(rows[0] + j, constants.order);
    const auto gas = load_gas(rows[1] + j, constants.order);
    const auto ahead = load_gas(rows[2] + j, constants.order);
    const auto slope = [](const V& a, const V& b, const V& c) {
      return half_slope<Reconstruction>(b - a, c - b);
    };
    const auto& u = gas.velocity;
    const V d_density = slope(behind.density, gas.density, ahead.density);
    const V volume = (out + j).load(predicted::volume);
    V signal = (out + j).load(predicted::sound_speed);
    if constexpr (Magnetic) {
      const auto b =
          load_vector(mhd::of_cells(rows[1], constants.tracers) + j, mhd::in_cell::field);
      signal = simd::sqrt(signal * signal + dot(b, b) * volume);
    }
    const V steepest = Real{steepest_mach / 2} * signal;
    const auto shear = [&](int n) {
      return simd::clamp(slope(behind.velocity[n], u[n], ahead.velocity[n]), -steepest, steepest);
    };
    const std::array du{shear(0), shear(1), shear(2)};
    const auto p = pressure_profile<Reconstruction, Vertical>(behind, gas, ahead, potential);
    const V dp = Vertical ? p.slope + Real{0.5} * (p.at_upper_face - p.at_lower_face) : p.slope;

    const V carrier = u[0] + constants.drift;
    const V force = Vertical ? dp * volume + (potential.below + potential.above) / 2 : dp * volume;
    const GasState<V> centre{
        gas.density - courant * (carrier * d_density + gas.density * du[0]),
        {u[0] - courant * (carrier * du[0] + force), u[1] - courant * carrier * du[1],
         u[2] - courant * carrier * du[2]},
        gas.pressure - courant * (carrier * dp + constants.gamma * gas.pressure * du[0])};
    const auto at_face = [&](const V& side, const V& head) {
      return GasState<V>{centre.density + side * d_density,
                         {centre.velocity[0] + side * du[0], centre.velocity[1] + side * du[1],
                          centre.velocity[2] + side * du[2]},
                         (Vertical ? centre.pressure + head : centre.pressure) + side * p.slope};
    };
    auto lower = at_face(V(Real{-1}), p.at_lower_face);
    auto upper = at_face(V(Real{1}), p.at_upper_face);

    const V old_mark = (rows[1] + j).load(slot::mark);
    const auto first_order = (simd::min(simd::min(lower.density, upper.density),
                                        simd::min(lower.pressure, upper.pressure)) <= zero) |
                             (old_mark == V(Real{mark::trouble}));
    if (simd::any(first_order)) [[unlikely]] {
      for (GasState<V>* face : {&lower, &upper}) {
        face->density = simd::select(first_order, gas.density, face->density);
        face->pressure = simd::select(first_order, gas.pressure, face->pressure);
        for (int n = 0; n < 3; ++n)
          face->velocity[n] = simd::select(first_order, u[n], face->velocity[n]);
      }
    }
    store_gas(out + j + predicted::lower * out.pitch, lower);
    store_gas(out + j + predicted::upper * out.pitch, upper);
    if (constants.last) continue;
    (out + j).store(predicted::mark,
                    simd::max(old_mark, simd::select(is_strong_shock(behind, ahead),
                                                     V(constants.shock_mark), zero)));
  }
}

}  // namespace ismbox::detail::fv
