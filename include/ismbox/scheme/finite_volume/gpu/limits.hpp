#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "ismbox/scheme/finite_volume/gpu/context.hpp"
#include "ismbox/scheme/finite_volume/time_step.hpp"

namespace ismbox::detail::fv::gpu {

/// What the threads find of a plane. Each member is the largest of some integers, and starts at 0.
struct PlaneNotes {
  struct Largest {
    std::uint64_t value;  ///< Its `bits_of`.
    std::uint64_t place;  ///< That value as a float, followed by a `key` of its cell.
  };

  Largest signal;
  Largest diffusive;
  std::uint64_t flat_rate;
  std::uint64_t slowest_row;  ///< The bits of its fastest signal, inverted.
  std::uint64_t failure;      ///< A `key`.

  /// The first cell of a plane has the largest, and none has 0.
  static constexpr std::uint64_t key(int i, int j, int length) {
    return ~(static_cast<std::uint32_t>(i) * static_cast<std::uint32_t>(length) +
             static_cast<std::uint32_t>(j));
  }
  static constexpr Index cell(std::uint64_t key, int k, int length) {
    const std::uint32_t n = ~static_cast<std::uint32_t>(key);
    return {static_cast<int>(n / length), static_cast<int>(n % length), k};
  }
};

/// Checks the gas and finds its CellLimits. On the way it takes it `to` its other copy, unless that
/// is null.
template <class Method>
struct FindLimits {
  using Real = typename Method::Real;

  struct Largest {
    Real value;
    int j;

    ISMBOX_INLINE void absorb(const Largest& other) {
      if (other.value > value) *this = other;
    }
  };

  struct Totals {
    Largest signal;
    Largest diffusive;
    Real flat_rate;
    int failure;  ///< How far from the end of the row, or 0.

    ISMBOX_INLINE void absorb(const Totals& other) {
      signal.absorb(other.signal);
      diffusive.absorb(other.diffusive);
      flat_rate = simd::max(flat_rate, other.flat_rate);
      failure = std::max(failure, other.failure);
    }
  };

  CellLimits<Method> limits;
  Medium<Real> medium;
  FieldRef<Real> to;
  Pointer<const Real> flow;
  Pointer<PlaneNotes> notes;
  int side;  ///< Ghost cells beyond this end count for the last plane. Zero for other cells.

  ISMBOX_INLINE void operator()(Index cell, Totals& totals) const {
    const Row<const Real> gas = medium.gas[cell];
    const auto speeds = limits.speeds(gas, field_cell<Method>(medium.field, cell), 0, flow[cell.x]);
    totals.absorb({{speeds.signal, cell.y},
                   {speeds.diffusive, cell.y},
                   limits.flat_rate(speeds.flat_signal, speeds.flat_diffusive),
                   limits.is_healthy(gas) ? 0 : medium.gas.length - cell.y});
    if (to.origin) copy_variables(gas, to[cell], Method::variables(limits.tracers), 1);
  }

  ISMBOX_INLINE void commit(const Totals& totals, Index first) const {
    PlaneNotes& plane = notes[first.z - side];
    const int length = medium.gas.length;
    const auto note = [&](PlaneNotes::Largest& largest, const Largest& own) {
      const std::uint64_t rough = std::bit_cast<std::uint32_t>(static_cast<float>(own.value));
      device::atomic_max(&largest.value, device::bits_of(static_cast<double>(own.value)));
      device::atomic_max(&largest.place, rough << 32U | PlaneNotes::key(first.x, own.j, length));
    };
    note(plane.signal, totals.signal);
    note(plane.diffusive, totals.diffusive);
    device::atomic_max(&plane.flat_rate, device::bits_of(static_cast<double>(totals.flat_rate)));
    device::atomic_max(&plane.slowest_row,
                       ~device::bits_of(static_cast<double>(totals.signal.value)));
    if (totals.failure > 0)
      device::atomic_max(&plane.failure, PlaneNotes::key(first.x, length - totals.failure, length));
  }
};

/// As TimeStepLimits. The host adds the limits of the sources.
template <class Method>
class Limits {
  using Real = typename Method::Real;

 public:
  using Kernels = device::KernelList<EachCell<FindLimits<Method>>>;

  Limits(const Context<Real>& context, const FiniteVolumeOptions& options)
      : context_{context},
        cells_{context.problem, options},
        sources_{context.problem},
        found_(context.problem.cells().z),
        notes_{*context.backend, found_} {}

  /// Also copies the gas `to` a field, if it is given one.
  void find(const Medium<Real>& medium, const Planes& planes, const FieldRef<Real>& to = {}) {
    context_.each_cell(planes,
                       FindLimits<Method>{cells_, medium, to, context_.flow(), notes_.data(), 0});
  }
  /// Gas that enters the box limits the step of the plane that it enters.
  void find_beyond(int side, const Medium<Real>& medium) {
    const int k = beyond(side, 1, context_.problem.cells().z);
    context_.each_cell(
        Planes::range(k, k + 1),
        FindLimits<Method>{cells_, medium, {}, context_.flow(), notes_.data(), side});
  }

  /// Hands over what has been found since the last call. It is the one wait of a substep.
  void report(PlaneLimits& limits, Tally& tally) {
    notes_.download(found_);
    notes_.zero();
    const int length = context_.problem.cells().y;
    for (int k = 0; k < std::ssize(found_); ++k) {
      const PlaneNotes& notes = found_[k];
      if (notes.slowest_row == 0) continue;
      LimitRates& plane = limits.for_thread(0, k);
      const auto note = [&](Limit limit, double scale, const PlaneNotes::Largest& largest) {
        plane.note(limit, scale * std::bit_cast<double>(largest.value),
                   PlaneNotes::cell(largest.place, k, length));
      };
      note(Limit::advection, cells_.advection, notes.signal);
      note(Limit::diffusion, cells_.diffusion, notes.diffusive);
      plane.flat = std::max(plane.flat, std::bit_cast<double>(notes.flat_rate));
      sources_.note(
          {0, 0, k}, [&] { return std::bit_cast<double>(~notes.slowest_row); },
          std::min(plane.rates[Limit::advection], plane.flat), plane);
      if (notes.failure != 0) tally.note_failure(PlaneNotes::cell(notes.failure, k, length));
    }
  }

 private:
  const Context<Real>& context_;
  CellLimits<Method> cells_;
  SourceLimits sources_;
  std::vector<PlaneNotes> found_;
  device::Array<PlaneNotes> notes_;
};

}  // namespace ismbox::detail::fv::gpu
