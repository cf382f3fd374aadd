#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/scheme/finite_difference/carried_flux.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"

namespace ismbox::detail::fd {

/// Turns the unshifted ghost columns at the sliding edges into the gas that lies there.
template <int Order, class Real>
class SlidingEdges {
 public:
  SlidingEdges(Domain domain, double gamma, double mass_flux_limit, int threads)
      : domain_{std::move(domain)},
        gamma_{static_cast<Real>(gamma)},
        mass_flux_limit_{static_cast<Real>(mass_flux_limit)},
        threads_{threads},
        mass_flux_{{.cells = {2, domain_.block().cells.y, domain_.block().cells.z}}} {
    for (int thread = 0; thread < threads; ++thread) {
      unrolled_.push_back(Field<Real>::scratch(
          RowShape<Real>::round_up(domain_.block().cells.y) + Order, slot::count, reach));
    }
  }

  void apply(Field<Real>& state, double shear_offset) {
    const ShearShift<Order> shift{shear_offset, domain_.box().spacing()};
    parallel_for(state.cells().z, threads_, [&](int k, int thread) {
      for (const int side : sides) {
        if (domain_.at_x_edge(side)) apply_to_plane(state, shift, side, k, unrolled_[thread]);
      }
    });
  }

  /// The flux through the edge `side` of plane `k`. The two edges' fluxes have the same sum.
  [[nodiscard]] const Real* mass_flux(int side, int k) const {
    return mass_flux_.row(side < 0 ? 0 : 1, k).data;
  }

 private:
  using V = simd::Batch<Real>;
  static constexpr int reach = Order / 2;

  [[gnu::noinline]] void apply_to_plane(Field<Real>& state, const ShearShift<Order>& shift,
                                        int side, int k, Field<Real>& unrolled) {
    const auto ghost = [&](int layer) {
      return state.row(beyond(side, layer, state.cells().x), k);
    };
    for (int layer = 1; layer <= reach; ++layer) {
      for (int variable = 0; variable < stored_variables; ++variable) {
        shift.unroll(state.shape(), side, ghost(layer)[variable],
                     unrolled.row(layer - 1)[variable]);
      }
      take_logarithms(unrolled.row(layer - 1), unrolled.shape().padded());
      interpolate(shift, side, unrolled.row(layer - 1), state.shape().padded(), ghost(layer));
    }
    sum_mass_flux(shift, side, ghost(0), -side * state.strides().x, unrolled,
                  state.shape().padded(), mass_flux_.row(side < 0 ? 0 : 1, k).data);
  }

  [[gnu::flatten]] void take_logarithms(Row<Real> row, int length) const {
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      const Row<Real> cell = row + j;
      const auto logs =
          Logarithms<V>::of(cell.load(slot::density), cell.load(slot::entropy), gamma_);
      cell.store(slot::log_theta, logs.theta);
      cell.store(slot::log_pressure, logs.pressure);
    }
  }

  // Logarithms keep density and pressure positive.
  [[gnu::flatten]] void interpolate(const ShearShift<Order>& shift, int side, Row<const Real> far,
                                    int length, Row<Real> ghost) const {
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      // Beside a jump of many e-folds the polynomial overshoots by a large factor. Resolved waves
      // stay within this margin of their two nearest cells.
      const auto bounded = [&](int variable) {
        const V margin = simd::constant<V>(0.1);
        const V a = (far + j + shift.start(side, shift.central)).load(variable);
        const V b = (far + j + shift.start(side, shift.central + 1)).load(variable);
        return simd::clamp(shift.interpolate(side, far[variable] + j), simd::min(a, b) - margin,
                           simd::max(a, b) + margin);
      };
      const Logarithms<V> logs{bounded(slot::log_theta), bounded(slot::log_pressure)};
      const Row<Real> cell = ghost + j;
      for (int u = slot::velocity; u < slot::velocity + 3; ++u) {
        cell.store(u, shift.interpolate(side, far[u] + j));
      }
      cell.store(slot::density, logs.density());
      cell.store(slot::entropy, logs.entropy(gamma_));
    }
  }

  // Interpolates the flux between the pairings, which both edges see alike. It works in a frame
  // whose x axis points out of the box.
  [[gnu::flatten]] void sum_mass_flux(const ShearShift<Order>& shift, int side,
                                      Row<const Real> edge, std::ptrdiff_t inward,
                                      const Field<Real>& far, int length, Real* flux) const {
    const auto outward = static_cast<Real>(side);
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      V sum(Real{0});
      for (int pairing = 0; pairing < Order; ++pairing) {
        const auto cell = [&](int m) {
          return m > 0 ? far.row(m - 1) + j + shift.start(side, pairing) : edge + j - m * inward;
        };
        const auto density = [&](int m) { return cell(m).load(slot::density); };
        const auto speed = [&](int m) { return outward * cell(m).load(slot::velocity); };
        // A negative weight reverses the flux, so either cell may be the donor.
        const V either = mass_flux_limit_ * simd::min(density(0), density(1));
        sum += simd::constant<V>(shift.weight(pairing)) *
               (shift.weight(pairing) < 0 ? carried_flux<Order>(density, speed, either)
                                          : carried_mass<Order>(density, speed, mass_flux_limit_));
      }
      simd::store(flux + j, outward * sum);
    }
  }

  Domain domain_;
  Real gamma_;
  Real mass_flux_limit_;
  int threads_;
  Field<Real> mass_flux_;
  std::vector<Field<Real>> unrolled_;  // One for each thread.
};

}  // namespace ismbox::detail::fd
