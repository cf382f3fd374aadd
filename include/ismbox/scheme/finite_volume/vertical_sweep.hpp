#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "ismbox/scheme/finite_volume/mass_tally.hpp"
#include "ismbox/scheme/finite_volume/mhd/ends.hpp"
#include "ismbox/scheme/finite_volume/sweeper.hpp"
#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fv {

/// A plane of fluxes for each border between step lengths.
inline FieldLayout border_layout(const Domain& domain, int appended = 0) {
  const Index cells = domain.block().cells;
  return {{cells.x, cells.y, StepLadder::most_borders(domain.box().cells().z)},
          stored_variables + appended};
}

/// Sweeps columns along z, with gravity, walls, meters and the borders between step lengths.
/// Threads may sweep different columns at once.
///
/// The short steps find all the fluxes through a border, while the plane beyond it waits. That
/// plane then takes their sum, so what one side loses the other gains.
template <class Real>
class VerticalSweep {
 public:
  VerticalSweep(const Problem<Real>& problem, bool has_borders, bool magnetic,
                MassTally<Real>* mass)
      : problem_{problem},
        mass_{mass},
        gathered_{has_borders
                      ? border_layout(problem.domain,
                                      problem.tracers() + (magnetic ? mhd::in_flux::count : 0))
                      : FieldLayout{{1, 1, 1}}} {
    const int count = problem.cells().z;
    // The rise through the lower or the upper half of a cell. Beyond a wall, gravity is mirrored.
    const auto half_rise = [&](int k, int half) {
      const bool below = k < 0 && problem.has_wall_at(-1);
      const bool mirrored = below || (k >= count && problem.has_wall_at(1));
      if (mirrored) k = (below ? -1 : 2 * count - 1) - k;
      const int neighbour = k + (mirrored ? -half : half);
      return static_cast<Real>(
          half * (problem.strata.potential(neighbour) - problem.strata.potential(k)) / 2);
    };
    for (int k = -1; k <= count; ++k) {
      potential_.push_back(
          {half_rise(k - 1, 1), half_rise(k, -1), half_rise(k, 1), half_rise(k + 1, -1)});
    }
  }

  /// Before the steps that lie below `rung`.
  void open_borders(const Rung& rung) {
    for (const Border& border : rung.borders()) {
      if (!border.is_inner || !border.is_kept) continue;
      std::fill_n(gathered_.row(0, border.slot).data, gathered_.strides().z, Real{0});
    }
  }

  /// Writes row k of column `i` to `result(k)`, and then calls `finish(k)`, which must leave it in
  /// `target`.
  template <class Rows, class Result, class RecordAt, class Finish>
  void apply(Rows& sweeper, const Field<Real>& state, const Field<Real>& target, int i,
             const Rung& rung, const SweepConstants<Real>& constants, Tally& tally,
             const Result& result, const RecordAt& record, const Finish& finish) {
    const int count = state.cells().z;
    const auto row = [&](int k) { return state.row(i, k); };
    const auto potential = [&](int k) { return potential_[k + 1]; };
    const auto upcoming = [&](int k) {
      return Upcoming<Real>{row(std::min(k + prefetch_lead, count + 1)).data,
                            target.row(i, std::min(k + prefetch_lead - 2, count)).data,
                            record(std::min(k + 1, count)).row.data};
    };
    const auto on_result = [&](int k, const RowSources& sources) {
      for (const Strata::Well& well : problem_.strata.wells()) {
        tally.add(well.entry,
                  constants.courant * (well.at(k - 1) - well.at(k + 1)) / 2 * sources.momentum);
      }
      note_floors(sources.floors, 1, tally);
      finish(k);
    };
    for (const PlaneRun& run : rung.runs()) {
      const auto on_face = [&](int k, const SolvedFace<Real>& face) {
        if (k == run.first || k == run.end) end_run<Rows::magnetic>(face, i, k, rung, constants);
        if constexpr (Rows::magnetic) {
          const int side = k == 0 ? -1 : 1;
          if ((k == 0 || k == count) && problem_.ends_at(side))
            mhd::count_poynting_flux(face, side, problem_, constants, tally);
          if (k == run.end) mhd::record_faces<Real>(face.fluxes, constants, record(k));
        }
        count_crossings(face, i, k, run, rung, constants, tally);
      };
      sweeper.template sweep_across<true>(
          Line{row, potential, result, record, upcoming, on_face, on_result}, run.first, run.end,
          constants);
    }
  }

 private:
  using V = simd::Batch<Real>;

  template <bool Magnetic>
  [[gnu::noinline]] void end_run(const SolvedFace<Real>& face, int i, int k, const Rung& rung,
                                 const SweepConstants<Real>& constants) {
    if (k == 0 && problem_.has_wall_at(-1)) seal<Magnetic>(face, -1, constants);
    if (k == problem_.cells().z && problem_.has_wall_at(1)) seal<Magnetic>(face, 1, constants);
    const auto border = std::ranges::find(rung.borders(), k, &Border::face);
    if constexpr (Magnetic) {
      const bool is_end =
          (k == 0 && problem_.ends_at(-1)) || (k == problem_.cells().z && problem_.ends_at(1));
      if (is_end || border != rung.borders().end()) mhd::mark_disjoint(face.fluxes, constants);
    }
    if (border == rung.borders().end()) return;
    // The waiting plane's profile is not kept up, so its end could be taken more than once.
    if (constants.tracers > 0) carry_tracers(face, constants, Real{0});
    if (!border->is_kept) return;

    // The sums are in the frame of the waiting cell.
    const int side = border->slow_above ? 1 : 0;
    const Row<Real> sums = gathered_.row(i, border->slot);
    for (int n = 0; n < gathered_.layout().variables; ++n) {
      // Those of a field follow the tracers', and are the same from either side.
      const int beyond_tracers = n - stored_variables - constants.tracers;
      int variable = n < stored_variables ? n + side * flux::for_upper
                                          : flux::tracer(n - stored_variables) + side;
      if (beyond_tracers >= 0) variable = flux::tracer(constants.tracers) + beyond_tracers;
      for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
        if (border->is_inner) {
          (face.fluxes + j).store(variable, (sums + j).load(n) / constants.courant);
        } else {
          (sums + j).store(
              n, (sums + j).load(n) + constants.courant * (face.fluxes + j).load(variable));
        }
      }
    }
  }

  // Where no gas may pass, only the pressure and the field's tension act.
  template <bool Magnetic>
  void seal(const SolvedFace<Real>& face, int side, const SweepConstants<Real>& constants) const {
    const V zero(Real{0});
    const Real closed = problem_.ends[side].passage == Passage::closed ? 1 : 0;
    const Row<const Real> inside = side < 0 ? face.above.cells : face.below.cells;
    const Row<Real> fluxes =
        face.fluxes + (side < 0 ? flux::for_upper : flux::for_lower) * face.fluxes.pitch;
    for (int j = 0; j < constants.shape.padded(); j += simd::lanes<Real>) {
      const V speed = (inside + j).load(constants.order[0]);
      const auto open = load_conserved(fluxes + j);
      const auto shut = (static_cast<Real>(side) * open.mass < zero) | (V(closed) > zero);
      const V pressure = open.momentum[0] + open.mass * speed;
      const auto tension = [&](int n) { return Magnetic ? open.momentum[n] : zero; };
      if constexpr (Magnetic)
        mhd::seal_field<Real>(face.fluxes + j, inside + j, shut, constants.tracers);
      store_conserved(fluxes + j,
                      zip<V>({zero, {pressure, tension(1), tension(2)}, -pressure * speed}, open,
                             [&](const V& a, const V& b) { return simd::select(shut, a, b); }));
      for (int n = flux::tracer(0); n < flux::tracer(constants.tracers); ++n) {
        (face.fluxes + j).store(n, simd::select(shut, zero, (face.fluxes + j).load(n)));
      }
    }
    if constexpr (Magnetic) {
      if (problem_.conducts_at(side))
        mhd::anchor_field<Real>(face.fluxes, fluxes, inside, side, constants);
    }
  }

  [[gnu::always_inline]] void count_crossings(const SolvedFace<Real>& face, int i, int k,
                                              const PlaneRun& run, const Rung& rung,
                                              const SweepConstants<Real>& constants,
                                              Tally& tally) const {
    if (mass_ != nullptr) count_mass(face, i, k, rung, constants);
    for (const FaceMeter& meter : problem_.strata.meters()) {
      if (meter.face == k && meter.plane() >= run.first && meter.plane() < run.end)
        count_flux(meter, face, constants, tally);
    }
  }

  // The short steps have counted what crossed an inner border. A wall seals only the inner side.
  void count_mass(const SolvedFace<Real>& face, int i, int k, const Rung& rung,
                  const SweepConstants<Real>& constants) const {
    const auto border = std::ranges::find(rung.borders(), k, &Border::face);
    if (border != rung.borders().end() && border->is_inner) return;
    const int frame = k == 0 ? flux::for_upper : flux::for_lower;
    mass_->add(2, i, k, face.fluxes + frame * face.fluxes.pitch, constants.courant);
  }

  [[gnu::noinline]] static void count_flux(const FaceMeter& meter, const SolvedFace<Real>& face,
                                           const SweepConstants<Real>& constants, Tally& tally) {
    const RowShape<Real>& shape = constants.shape;
    const bool from_above = meter.plane() == meter.face;
    const Row<const Real> cells = from_above ? face.above.cells : face.below.cells;
    const Row<const Real> fluxes =
        face.fluxes + (from_above ? flux::for_upper : flux::for_lower) * face.fluxes.pitch;
    const double scale = meter.sign * static_cast<double>(constants.courant);
    for (int j = 0; j < shape.padded(); j += shape.lanes) {
      const auto upward =
          boosted(load_conserved(fluxes + j), load_gas(cells + j, constants.order).velocity);
      tally.add(meter.mass_entry, scale * sum_lanes(shape.without_padding(j, upward.mass)));
      tally.add(meter.energy_entry, scale * sum_lanes(shape.without_padding(j, upward.energy)));
    }
  }

  const Problem<Real>& problem_;
  MassTally<Real>* mass_;
  std::vector<PotentialSteps<Real>> potential_;  // From plane −1.
  Field<Real> gathered_;                         // Σ flux × Δt/Δ, in a plane for each border.
};

}  // namespace ismbox::detail::fv
