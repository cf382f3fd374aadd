#pragma once

#include <array>

#include "ismbox/scheme/finite_volume/sweep_rows.hpp"

namespace ismbox::detail::fv {

/// A row of cells with its neighbours along a sweep. The gas's have one pitch.
template <class Real>
struct ThreeRows {
  std::array<Row<const Real>, 3> gas;
  std::array<Row<const Real>, 3> field;
};

/// Gives both faces the cell's own gas, where one would not be positive or the step failed before.
template <class Method, class Real>
ISMBOX_NOINLINE void drop_slopes(const ThreeRows<Real>& rows, const SweepConstants<Real>& constants,
                                 Row<Real> out) {
  using V = simd::Pack<Real>;
  for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
    const V least = simd::min(load_faces(out + j, slot::density).least(),
                              load_faces(out + j, slot::pressure).least());
    const auto unsafe =
        (least <= V(Real{0})) | ((rows.gas[1] + j).load(slot::mark) == V(Real{mark::trouble}));
    if (!simd::any(unsafe)) continue;
    const auto state =
        Method::load(rows.gas[1], rows.field[1], j, constants.tracers, constants.order);
    const auto& u = state.gas.velocity;
    const std::array own{state.gas.density, u[0], u[1], u[2], Method::Equations::pressure(state)};
    for (int n = 0; n < stored_variables; ++n) {
      const auto [lower, upper] = load_faces(out + j, n);
      store_faces(out + j, n,
                  {simd::select(unsafe, own[n], lower), simd::select(unsafe, own[n], upper)});
    }
  }
}

/// Finds the gas on both faces of each cell of the middle row, half a step on. The pressure there
/// includes a further fluid's.
template <class Method, bool Vertical, class Real>
ISMBOX_KERNEL void predict_faces(const ThreeRows<Real>& rows, const SweepConstants<Real>& given,
                                 PotentialSteps<Real> potential, Row<Real> out) {
  using V = simd::Pack<Real>;
  using Equations = typename Method::Equations;
  using Reconstruction = typename Method::Reconstruction;
  const auto constants = given;  // Copies, which the stores below cannot alias.
  const Row<const Real> own = rows.gas[1];
  const Row<const Real> behind{rows.gas[0].data, own.pitch};
  const Row<const Real> ahead{rows.gas[2].data, own.pitch};
  const Row<const Real> field = rows.field[1];
  const Components order = constants.order;
  const int length = constants.shape.padded();
  const V zero(Real{0});
  const auto slope = [&](int j, int variable) {
    const V value = (own + j).load(variable);
    return half_slope<Reconstruction>(value - (behind + j).load(variable),
                                      (ahead + j).load(variable) - value);
  };
  const auto state = [&](Row<const Real> row, int j) {
    return Method::load(row, field, j, constants.tracers, order);
  };
  const auto total = [&](Row<const Real> row, int j) {
    const auto at = state(row, j);
    return GasState<V>{at.gas.density, at.gas.velocity, Equations::pressure(at)};
  };
  constexpr int fastest = predicted::lower + slot::density;  // Where the first pass leaves them.
  constexpr int shear = predicted::lower + slot::velocity;

  // The velocity's slopes are found meanwhile, so that nothing waits for the root.
  V marks = zero;
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    const auto at = state(own, j);
    const V volume = Real{1} / at.gas.density;
    (out + j).store(predicted::volume, volume);
    (out + j).store(predicted::sound_speed, simd::sqrt(constants.gamma * at.gas.pressure * volume));
    (out + j).store(fastest, simd::sqrt(Equations::fast_stiffness(at, constants.gamma) * volume));
    for (int n = 0; n < 3; ++n) (out + j).store(shear + n, slope(j, order[n]));
    const V old_mark = (own + j).load(slot::mark);
    marks = simd::max(marks, old_mark);
    if (constants.last) continue;
    const auto shocked = is_strong_shock(total(behind, j), total(ahead, j));
    (out + j).store(predicted::mark,
                    simd::max(old_mark, simd::select(shocked, V(constants.shock_mark), zero)));
  }

  // Each variable is stored as soon as it is known, as they would not all fit in the registers.
  V least(Real{1});
  for (int j = 0; j < length; j += simd::lanes<Real>) {
    const Row<Real> faces = out + j;
    const V speed = faces.load(fastest);
    const auto bounded = [&](int n) { return bounded_slope(faces.load(shear + n), speed); };
    const HalfStep<V> step{(own + j).load(order[0]), bounded(0), constants.drift,
                           constants.courant};
    for (int n = 1; n < 3; ++n)
      store_faces(faces, slot::velocity + n, step.advected((own + j).load(order[n]), bounded(n)));

    const auto at = state(own, j);
    const auto gas = total(own, j);
    const auto density = step.compressed(gas.density, slope(j, slot::density), gas.density);
    store_faces(faces, slot::density, density);
    least = simd::min(least, density.least());

    const auto profile = pressure_profile<Reconstruction, Vertical>(total(behind, j), gas,
                                                                    total(ahead, j), potential);
    const auto pressure = step.template pressure<Vertical>(
        gas.pressure, profile, Equations::stiffness(at, constants.gamma));
    store_faces(faces, slot::pressure, pressure);
    least = simd::min(least, pressure.least());

    store_faces(
        faces, slot::velocity,
        step.template accelerated<Vertical>(profile, faces.load(predicted::volume), potential));
  }
  if (simd::any((least <= zero) | (marks == V(Real{mark::trouble})))) [[unlikely]] {
    drop_slopes<Method>(rows, given, out);
  }
}

}  // namespace ismbox::detail::fv
