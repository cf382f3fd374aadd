#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "ismbox/boundary/shear_shift.hpp"
#include "ismbox/core/field.hpp"
#include "ismbox/parallel/halo_exchange.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"
#include "ismbox/scheme/finite_difference/stencil.hpp"
#include "ismbox/scheme/scheme.hpp"

namespace ismbox::detail::fd {

/// The batch that lies m cells from `centre` along `stride`, as a function of m.
template <class Real>
[[gnu::always_inline]] inline auto line(const Real* centre, std::ptrdiff_t stride) {
  return [=](int m) __attribute__((always_inline)) { return simd::load(centre + m * stride); };
}

/// The largest of five neighbouring values.
struct WidenFilter {
  static constexpr int reach = 2;
  template <class At>
  [[gnu::always_inline]] static auto apply(const At& at) {
    return simd::max(simd::max(simd::max(at(-2), at(2)), simd::max(at(-1), at(1))), at(0));
  }
};

/// The mean of three, with the weights 1, 2, 1. A wider one would suppress cooling for longer
/// behind a shock.
struct SmoothFilter {
  static constexpr int reach = 1;
  template <class At>
  [[gnu::always_inline]] static auto apply(const At& at) {
    using V = decltype(at(0));
    return simd::constant<V>(0.5) * at(0) + simd::constant<V>(0.25) * (at(-1) + at(1));
  }
};

/// Filters `count` rows along `stride`. Here a row's pitch leads to the next row.
template <class Filter, class Real>
[[gnu::noinline, gnu::flatten]] void filter_rows(Row<const Real> rows, std::ptrdiff_t stride,
                                                 int count, int length, Row<Real> results) {
  constexpr int lead = 4;  // How many rows ahead to prefetch.
  for (int n = 0; n < count; ++n) {
    const int upcoming = std::min(n + lead, count - 1);
    for (int j = 0; j < length; j += simd::lanes<Real>) {
      prefetch<1>(rows[upcoming] + Filter::reach * stride, j);
      prefetch<1>(results[upcoming], j);
      (results + j).store(n, Filter::apply(line(rows[n] + j, stride)));
    }
  }
}

/// Finds Δ × max(−∇·u, 0), widened to its 5×5×5 maximum and then smoothed, in the block and one
/// cell beyond. Both filters act one axis at a time.
template <int Order, class Real>
class ShockDetector {
 public:
  static double bytes(Index cells) {
    return Field<Real>::bytes(layout(cells, true)) + Field<Real>::bytes(layout(cells, false));
  }

  ShockDetector(Domain domain, double gamma, bool sliding, bool periodic_z, int threads)
      : domain_{std::move(domain)},
        gamma_{gamma},
        sliding_{sliding},
        periodic_z_{periodic_z},
        threads_{threads},
        measure_{layout(domain_.block().cells, true), threads},
        widened_{layout(domain_.block().cells, false), threads} {
    const Index cells = domain_.block().cells;
    for (int thread = 0; thread < threads; ++thread) {
      planes_.push_back(Field<Real>::scratch(cells.y, 2, cells.x + 2 * halo, true));
    }
  }

  /// `state` must have its ghost cells.
  void update(const Field<Real>& state, HaloExchange<Real>& halos, const StepContext& context) {
    parallel_for(state.cells().z, threads_,
                 [&](int k, int thread) { find_compression(state, k, planes_[thread]); });
    for (const Index spot : context.trouble_spots) feign_shock(state, spot);

    fill_ghosts(measure_, halos, {halo, 0, 1}, context.shear_offset);
    filter<WidenFilter>(measure_, 0, widened_);
    fill_ghosts(widened_, halos, {halo, 0, 1}, context.shear_offset);
    filter<SmoothFilter>(widened_, 1, measure_);
  }

  [[nodiscard]] const Field<Real>& measure() const { return measure_; }

 private:
  using V = simd::Batch<Real>;
  static constexpr int halo = std::max(WidenFilter::reach, SmoothFilter::reach + 1);

  static constexpr FieldLayout layout(Index cells, bool y_halo) { return {cells, 1, halo, y_halo}; }

  [[gnu::noinline, gnu::flatten]] void find_compression(const Field<Real>& state, int k,
                                                        Field<Real>& scratch) {
    using Stencil = CentralStencil<Order>;
    const Strides strides = state.strides();
    const RowShape<Real> shape = state.shape();
    const int count = state.cells().x;
    // Only the copies of u_y have ghost cells along y.
    for (int i = 0; i < count; ++i) {
      const Real* along = state.row(i, k)[slot::velocity + 1];
      for (int j = 0; j < shape.padded(); j += shape.lanes) {
        (scratch.row(i) + j).store(0, simd::load(along + j));
      }
      shape.fill_halo(scratch.row(i).data);
    }
    for (int i = 0; i < count; ++i) {
      const Row<const Real> row = state.row(i, k);
      const Row<Real> out = measure_.row(i, k);
      for (int j = 0; j < shape.padded(); j += shape.lanes) {
        prefetch<3>(state.row(i + 1, k + Stencil::reach)[slot::velocity], j);
        const V divergence = Stencil::derivative(line(row[slot::velocity] + j, strides.x)) +
                             Stencil::derivative(line(scratch.row(i).data + j, 1)) +
                             Stencil::derivative(line(row[slot::velocity + 2] + j, strides.z));
        (out + j).store(0, simd::max(-divergence, V(Real{0})));
      }
    }
  }

  // Makes the diffusivities around a cell those of a shock as fast as the cell's signals.
  void feign_shock(const Field<Real>& state, Index spot) {
    if (!domain_.block().contains(spot)) return;
    const Index local = domain_.block().to_local(spot);
    const GasState<> gas = gas_at(state, local, gamma_);
    measure_.view(0)[local] += static_cast<Real>(std::sqrt(gamma_ * gas.pressure / gas.density) +
                                                 std::sqrt(speed_squared(gas)));
    measure_.continue_periodically(measure_.row(local.x, local.z), 0, 1);
  }

  // Linear across the sliding edge, which keeps it positive, and level beyond an open top.
  void fill_ghosts(Field<Real>& field, HaloExchange<Real>& halos, HaloPart part, double offset) {
    halos.along_x(field, part);
    if (sliding_) {
      const ShearShift<2> shift{offset, domain_.box().spacing()};
      parallel_for(field.cells().z, threads_, [&](int k, int thread) {
        Real* unrolled = planes_[thread].row(0).data;
        for (const int side : sides) {
          for (int layer = 1; layer <= part.depth && domain_.at_x_edge(side); ++layer) {
            Real* ghost = field.row(beyond(side, layer, field.cells().x), k)[part.first_variable];
            shift.unroll(field.shape(), side, ghost, unrolled);
            for (int j = 0; j < field.shape().padded(); j += simd::lanes<Real>) {
              simd::store(ghost + j, shift.interpolate(side, unrolled + j));
            }
          }
        }
      });
    }
    halos.along_z(field, part, part.depth);
    if (periodic_z_) return;
    for_each_row_beyond_z(field, domain_, part.depth, part.depth,
                          [&](Row<Real> ghost, Row<Real> edge, auto... /*unused*/) {
                            std::copy_n(edge[part.first_variable], field.shape().padded(),
                                        ghost[part.first_variable]);
                          });
  }

  // Filters along z, x and y in turn, a plane at a time, up to `margin` cells beyond the block.
  template <class Filter>
  void filter(const Field<Real>& from, int margin, Field<Real>& to) {
    const Index cells = from.cells();
    const int length = from.shape().padded();
    const int skirt = margin + Filter::reach;
    parallel_for(cells.z + 2 * margin, threads_, [&](int item, int thread) {
      const int k = item - margin;
      Field<Real>& plane = planes_[thread];
      const auto rows = [](auto& field, int i, int z, int variable) {
        return decltype(field.row(0)){field.row(i, z)[variable], field.strides().x};
      };
      const int count = cells.x + 2 * margin;
      filter_rows<Filter, Real>(rows(from, -skirt, k, 0), from.strides().z, cells.x + 2 * skirt,
                                length, rows(plane, 0, 0, 0));
      filter_rows<Filter, Real>(rows(plane, Filter::reach, 0, 0), plane.strides().x, count, length,
                                rows(plane, 0, 0, 1));
      plane.continue_periodically(rows(plane, 0, 0, 1), 0, count);
      filter_rows<Filter, Real>(rows(plane, 0, 0, 1), 1, count, length, rows(to, -margin, k, 0));
      to.continue_periodically(rows(to, -margin, k, 0), 0, count);
    });
  }

  Domain domain_;
  double gamma_;
  bool sliding_;
  bool periodic_z_;
  int threads_;
  Field<Real> measure_;
  Field<Real> widened_;
  std::vector<Field<Real>> planes_;  // One for each thread.
};

}  // namespace ismbox::detail::fd
