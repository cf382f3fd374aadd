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

/// Gives both faces the cell's own gas, where one would not be positive or the step failed before.
template <class Real>
[[gnu::noinline]] void drop_slopes(Row<const Real> cells, const SweepConstants<Real>& constants,
                                   Row<Real> out) {
  using V = simd::Batch<Real>;
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const Row<Real> lower = out + j + predicted::lower * out.pitch;
    const Row<Real> upper = out + j + predicted::upper * out.pitch;
    const auto least = [&](int n) { return simd::min(lower.load(n), upper.load(n)); };
    const auto unsafe = (simd::min(least(slot::density), least(slot::pressure)) <= V(Real{0})) |
                        ((cells + j).load(slot::mark) == V(Real{mark::trouble}));
    if (!simd::any(unsafe)) continue;
    const auto& order = constants.order;
    const std::array variables{slot::density, order[0], order[1], order[2], slot::pressure};
    for (int n = 0; n < stored_variables; ++n) {
      const V own = (cells + j).load(variables[n]);
      lower.store(n, simd::select(unsafe, own, lower.load(n)));
      upper.store(n, simd::select(unsafe, own, upper.load(n)));
    }
  }
}

/// Finds the gas on both faces of each cell of `rows[1]`, half a step on. The rows have one pitch.
/// With a field, the fast wave takes the place of sound in `steepest_mach`.
template <class Reconstruction, bool Vertical, bool Magnetic, class Real>
[[gnu::noinline, gnu::flatten]] void predict_faces(const std::array<Row<const Real>, 3>& rows,
                                                   const SweepConstants<Real>& given,
                                                   PotentialSteps<Real> potential, Row<Real> out) {
  using V = simd::Batch<Real>;
  const auto constants = given;  // Copies, which the stores below cannot alias.
  const Row<const Real> own = rows[1];
  const Row<const Real> behind{rows[0].data, own.pitch};
  const Row<const Real> ahead{rows[2].data, own.pitch};
  const Components order = constants.order;
  const int length = constants.shape.padded();
  const V zero(Real{0});
  const auto slope = [&](int j, int variable) {
    const V value = (own + j).load(variable);
    return half_slope<Reconstruction>(value - (behind + j).load(variable),
                                      (ahead + j).load(variable) - value);
  };
  constexpr int shear = predicted::lower + slot::velocity;  // Where the first pass leaves them.

  // The velocity's slopes are found meanwhile, so that nothing waits for the root.
  V marks = zero;
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    const V volume = Real{1} / (own + j).load(slot::density);
    (out + j).store(predicted::volume, volume);
    (out + j).store(predicted::sound_speed,
                    simd::sqrt(constants.gamma * (own + j).load(slot::pressure) * volume));
    for (int n = 0; n < 3; ++n) (out + j).store(shear + n, slope(j, order[n]));
    const V old_mark = (own + j).load(slot::mark);
    marks = simd::max(marks, old_mark);
    if (constants.last) continue;
    const auto shocked = is_strong_shock(load_gas(behind + j, order), load_gas(ahead + j, order));
    (out + j).store(predicted::mark,
                    simd::max(old_mark, simd::select(shocked, V(constants.shock_mark), zero)));
  }

  // Each variable is stored as soon as it is known, as they would not all fit in the registers.
  V least(Real{1});
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    const Row<Real> faces = out + j;
    const auto store = [&](int variable, const V& centre, const V& change) {
      faces.store(predicted::lower + variable, centre - change);
      faces.store(predicted::upper + variable, centre + change);
    };
    V signal = faces.load(predicted::sound_speed);
    if constexpr (Magnetic) {
      const auto b = load_vector(mhd::of_cells(own, constants.tracers) + j, mhd::in_cell::field);
      signal = simd::sqrt(signal * signal + dot(b, b) * faces.load(predicted::volume));
    }
    const V steepest = Real{steepest_mach / 2} * signal;
    const auto bounded = [&](int n) {
      return simd::clamp(faces.load(shear + n), -steepest, steepest);
    };
    const V speed = (own + j).load(order[0]);
    const V carried = constants.courant * (speed + constants.drift);
    for (int n = 1; n < 3; ++n) {
      const V change = bounded(n);
      store(slot::velocity + n, (own + j).load(order[n]) - carried * change, change);
    }
    const V du = bounded(0);
    const V expansion = constants.courant * du;

    const auto gas = load_gas(own + j);
    const V d_density = slope(j, slot::density);
    const V density = gas.density - carried * d_density - expansion * gas.density;
    store(slot::density, density, d_density);
    least = simd::min(least, density - simd::abs(d_density));

    const auto p = pressure_profile<Reconstruction, Vertical>(load_gas(behind + j), gas,
                                                              load_gas(ahead + j), potential);
    const V dp = Vertical ? p.slope + Real{0.5} * (p.at_upper_face - p.at_lower_face) : p.slope;
    const V pressure = gas.pressure - carried * dp - expansion * (constants.gamma * gas.pressure);
    const V lower = (Vertical ? pressure + p.at_lower_face : pressure) - p.slope;
    const V upper = (Vertical ? pressure + p.at_upper_face : pressure) + p.slope;
    faces.store(predicted::lower + slot::pressure, lower);
    faces.store(predicted::upper + slot::pressure, upper);
    least = simd::min(least, simd::min(lower, upper));

    const V push = dp * faces.load(predicted::volume);
    const V force = Vertical ? push + (potential.below + potential.above) / 2 : push;
    store(slot::velocity, speed - carried * du - constants.courant * force, du);
  }
  if (simd::any((least <= zero) | (marks == V(Real{mark::trouble})))) [[unlikely]] {
    drop_slopes(own, given, out);
  }
}

}  // namespace ismbox::detail::fv
