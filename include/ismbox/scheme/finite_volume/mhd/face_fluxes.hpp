#pragma once

#include "ismbox/scheme/finite_volume/face_fluxes.hpp"
#include "ismbox/scheme/finite_volume/mhd/pointwise/riemann.hpp"
#include "ismbox/scheme/finite_volume/mhd/pointwise/sweep.hpp"
#include "ismbox/scheme/finite_volume/mhd/rows.hpp"

namespace ismbox::detail::fv::mhd {

/// As an HllcRow, for gas with a field.
template <class Real, class Fluid>
struct HlldRow : FaceRow<Real, Fluid> {
  using V = simd::Pack<Real>;
  using FaceRow<Real, Fluid>::FaceRow;
  using FaceRow<Real, Fluid>::constants;
  using FaceRow<Real, Fluid>::out;

  [[nodiscard]] ISMBOX_HOST_DEVICE V solve(const FieldRow<Real>& cells,
                                           Upcoming<Real> upcoming) const {
    const int length = constants.shape.padded();
    const V drift(constants.drift);
    // Where each pass leaves its results, which later ones replace.
    constexpr int normal_state = 0;  // The waves, and then the contact's speed, pressure and heat.
    constexpr int behind_left = 3;   // A Compression, and then the density and two velocities.
    constexpr int behind_right = 6;  // A Compression, and then the field along the face.
    constexpr int friction = 9;

    const Real* next_faces = upcoming.field.faces[constants.axis() / 2];
    const Real* next_emfs = constants.last ? out.data : upcoming.field.emfs[emf::of_first_pass];

    V marks(Real{0});
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      prefetch<slot::count>(upcoming.source, j);
      // The two cells' values differ only by what this step has changed.
      const V normal = Real{0.5} * ((on_left_ + j).load(0) + (on_right_ + j).load(0));
      const OuterWaves<V> waves = fast_waves(left_plasma(j), right_plasma(j), normal);
      const V coefficient = slip_friction(left_plasma(j), right_plasma(j), waves);
      marks += this->mark(j);
      store_vector(out + j, normal_state, {waves.left, waves.right, waves.slowing});
      (out + j).store(friction, coefficient);
      (field_ + j).store(in_flux::normal, normal);
    }
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      prefetch<3>(next_faces, j);
      const auto waves = load_vector(out + j, normal_state);
      const auto [speed, pressure, heat, left, right] = contact_between<V>(
          left_plasma(j), right_plasma(j), {waves[0], waves[1], waves[2]}, normal(j), drift);
      store_vector(out + j, normal_state, {speed, pressure, heat});
      store_vector(out + j, behind_left, {left.density, left.bend, left.stretch});
      store_vector(out + j, behind_right, {right.density, right.bend, right.stretch});
    }
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      prefetch<6>(next_emfs, j);
      const auto [speed, pressure, heat] = load_vector(out + j, normal_state);
      const auto left = load_vector(out + j, behind_left);
      const auto right = load_vector(out + j, behind_right);
      const auto state = hlld_state<V>(
          left_plasma(j), right_plasma(j),
          {speed, pressure, heat, {left[0], left[1], left[2]}, {right[0], right[1], right[2]}},
          normal(j), drift);
      const auto& u = state.gas.velocity;
      store_vector(out + j, behind_left, {state.gas.density, u[1], u[2]});
      store_vector(out + j, behind_right, {state.field[0], state.field[1], this->conduction(j)});
    }

    const std::array flow = flow_on_faces(cells, constants);
    // Along y, these faces are the cells' upper ones.
    const Real* own = cells.faces[constants.axis()] + (constants.axis() == 1 ? 1 : 0);
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      prefetch<slot::count>(upcoming.target, j);
      const auto [speed, pressure, heat] = load_vector(out + j, normal_state);
      const auto [density, u_first, u_second] = load_vector(out + j, behind_left);
      const auto [b_first, b_second, conducted] = load_vector(out + j, behind_right);
      const std::array u{speed, u_first, u_second};
      const std::array b{normal(j), b_first, b_second};
      auto crossing = crossing_of<V>({{density, u, pressure}, {b[1], b[2]}, heat}, b[0], drift);
      (field_ + j).store(in_flux::transverse, crossing.field[0]);
      (field_ + j).store(in_flux::transverse + 1, crossing.field[1]);
      (field_ + j).store(in_flux::crossing, speed + drift);
      (field_ + j)
          .store(in_flux::stray, stray_energy_flux(vector_of([&](int n) { return u[n] + flow[n]; }),
                                                   b, simd::load(own + j)));
      crossing.heat -= conducted;
      crossing.rub(this->left(j).velocity, this->right(j).velocity, (out + j).load(friction));
      this->store(j, crossing);
    }
    return marks;
  }

  /// It stores the field's part of that flux itself.
  template <class Mask>
  [[nodiscard]] ISMBOX_HOST_DEVICE HllFlux<V> diffuse(int j, const Mask& where) const {
    const HllFlux<V> hll = hll_flux(left_plasma(j), right_plasma(j), normal(j),
                                    this->lower_cell(j).velocity, V(constants.drift));
    for (int n = in_flux::transverse; const V& flux : hll.field) {
      (field_ + j).store(n, simd::select(where, flux, (field_ + j).load(n)));
      ++n;
    }
    return hll;
  }

 private:
  template <class T>
  ISMBOX_HOST_DEVICE static Plasma<V, T> plasma_of(const FaceGas<V, T>& gas,
                                                   Row<const Real> field) {
    return {gas, {field.load(1), field.load(2)}};
  }
  [[nodiscard]] ISMBOX_HOST_DEVICE auto left_plasma(int j) const {
    return plasma_of(this->left(j), on_left_ + j);
  }
  [[nodiscard]] ISMBOX_HOST_DEVICE auto right_plasma(int j) const {
    return plasma_of(this->right(j), on_right_ + j);
  }
  [[nodiscard]] ISMBOX_HOST_DEVICE V normal(int j) const {
    return (field_ + j).load(in_flux::normal);
  }

  Row<Real> field_ = of_fluxes(out, constants);
  Row<const Real> on_left_ =
      of_predicted(this->below.faces, constants) + in_predicted::upper * out.pitch;
  Row<const Real> on_right_ =
      of_predicted(this->above.faces, constants) + in_predicted::lower * out.pitch;
};

}  // namespace ismbox::detail::fv::mhd
