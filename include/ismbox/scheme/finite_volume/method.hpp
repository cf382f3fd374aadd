#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "ismbox/scheme/finite_volume/face_fluxes.hpp"
#include "ismbox/scheme/finite_volume/fluid.hpp"
#include "ismbox/scheme/finite_volume/mhd/induction.hpp"
#include "ismbox/scheme/finite_volume/pointwise/signals.hpp"

// What the equations add to the gas reaches the scheme through two policies. For gas alone, these
// two take their places, and do nothing.

namespace ismbox::detail::fv {

/// In the place of an mhd::FieldSweep.
template <class Real>
struct NoFieldSweep {
  using V = simd::Pack<Real>;
  template <class Fluid>
  using Riemann = HllcRow<Real, Fluid>;

  static constexpr FieldVariables variables{};

  ISMBOX_HOST_DEVICE static std::array<V, 3> load(Row<const Real> /*field*/, int /*j*/) {
    return {};
  }
  ISMBOX_HOST_DEVICE static Signals<V> signals(const std::array<V, 3>& speeds, const V& sound,
                                               const auto& /*at*/) {
    return sound_signals(speeds, sound);
  }
  ISMBOX_HOST_DEVICE static std::array<V, 2> seal(const auto&... /*wall*/) {
    return {V(Real{0}), V(Real{0})};
  }

  template <class Reconstruction>
  static constexpr void predict(const auto&... /*unused*/) {}
  static constexpr void update(const auto&... /*unused*/) {}
  static constexpr void note_update(const auto&... /*unused*/) {}
  static constexpr void note_faces(const auto&... /*unused*/) {}
  static constexpr void part_frames(const auto&... /*unused*/) {}
  static constexpr void blend(const auto&... /*unused*/) {}
};

/// In the place of an mhd::Induction.
template <class Real>
struct NoInduction : NoFieldSweep<Real> {
  explicit NoInduction(const auto&... /*unused*/) {}

  static std::vector<std::string> accounts() { return {}; }
  static double bytes(const auto&... /*of*/) { return 0; }
  static FieldRow<Real> row(int /*i*/, int /*k*/) { return {}; }
  static FieldView<Real> stored(int /*axis*/) { return {}; }
  static FieldComponents<Real> centred() { return {}; }
  static double max_divergence() { return 0; }
  static bool refresh(double /*shear_offset*/) { return false; }

  static void end_pass(const auto&... /*unused*/) {}
  static void exchange(const auto&... /*unused*/) {}
  static void fill_ghosts() {}
  static void wind(const auto&... /*unused*/) {}
  static void show(const auto&... /*unused*/) {}
  static void set(const auto&... /*unused*/) {}
  static void note_edit() {}
  static void begin_step() {}
  static void open_borders(const Rung& /*rung*/) {}
  static void transport(const Step& /*step*/) {}
  static void centre(const auto&... /*unused*/) {}
  static void end_step(const auto&... /*unused*/) {}
};

/// In the place of FluidRows.
template <class Real>
struct NoFluid {
  using V = simd::Pack<Real>;

  static constexpr int count = 0;

  ISMBOX_HOST_DEVICE static V amount(Row<const Real> /*cells*/, int /*tracers*/) {
    return V(Real{0});
  }
  ISMBOX_HOST_DEVICE static FaceGas<V> face_gas(Row<const Real> faces, int side,
                                                const SweepConstants<Real>& constants) {
    return ideal_gas(load_gas(faces + side * predicted::upper * faces.pitch), constants.gamma);
  }

  static constexpr void predict(const auto&... /*unused*/) {}
  static constexpr void carry(const auto&... /*unused*/) {}
  static constexpr void diffuse(const auto&... /*unused*/) {}
  static constexpr void update(const auto&... /*unused*/) {}
  static constexpr void to_per_volume(const auto&... /*unused*/) {}
  static constexpr void to_per_mass(const auto&... /*unused*/) {}
  static constexpr void blend(const auto&... /*unused*/) {}
  static void fill_ghosts(const auto&... /*unused*/) {}
};

/// All that the kernels are specialised for. `Precision` is a simd::Lane on a GPU.
template <class Slopes, class Precision, class Solved>
struct RowMethod {
  using Reconstruction = Slopes;
  using Real = Precision;
  using Equations = Solved;
  using Induction =
      std::conditional_t<Equations::magnetic, mhd::FieldSweep<Real>, NoFieldSweep<Real>>;
  using Fluid = std::conditional_t<std::is_void_v<typename Equations::Fluid>, NoFluid<Real>,
                                   FluidRows<Reconstruction, Equations, Real>>;
  using Riemann = typename Induction::template Riemann<Fluid>;

  /// The batch at cell `j` of a row. What a kernel does not use of it is not loaded.
  ISMBOX_INLINE static PointState<simd::Pack<Real>> load(Row<const Real> gas, Row<const Real> field,
                                                         int j, int tracers,
                                                         Components order = components_for(0)) {
    return {load_gas(gas + j, order), Induction::load(field, j), Fluid::amount(gas + j, tracers)};
  }

  /// The variables in a row of cells.
  static constexpr int variables(int tracers) { return slot::count + tracers + Fluid::count; }
  /// Those that `predict_row` and `solve_row` leave.
  static constexpr int predicted_variables(int tracers) {
    return predicted::tracer(tracers + 2 * Fluid::count) + Induction::variables.predicted;
  }
  static constexpr int flux_variables(int tracers) {
    return flux::tracer(tracers + Fluid::count) + Induction::variables.fluxes;
  }
  /// How many fluxes are summed at a border.
  static constexpr int registered(int tracers) {
    return stored_variables + tracers + Fluid::count + Induction::variables.registered;
  }
};

/// The arrays that hold a model's variables.
enum class Store : std::uint8_t { gas, faces, crossings };

/// Which of them has a `variable` of the StateLayout, and its number there.
template <class Method>
std::pair<Store, int> place_of(int variable, int tracers) {
  if (variable < stored_variables) return {Store::gas, variable};
  variable -= stored_variables;
  if (variable < Method::Induction::variables.stored) return {Store::faces, variable};
  variable -= Method::Induction::variables.stored;
  if (variable < Method::Fluid::count) return {Store::gas, slot::tracer + tracers + variable};
  variable -= Method::Fluid::count;
  if (variable < tracers) return {Store::gas, slot::tracer + variable};
  return {Store::crossings, variable - tracers};
}

/// A RowMethod on the processor, where the Induction also owns the field.
template <class Slopes, class Real, class Equations>
struct Method : RowMethod<Slopes, Real, Equations> {
  using Induction =
      std::conditional_t<Equations::magnetic, mhd::Induction<Real>, NoInduction<Real>>;
};

}  // namespace ismbox::detail::fv
