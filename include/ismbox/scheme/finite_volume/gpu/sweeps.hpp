#pragma once

#include <algorithm>
#include <vector>

#include "ismbox/scheme/finite_volume/gpu/lines.hpp"
#include "ismbox/scheme/finite_volume/step.hpp"

namespace ismbox::detail::fv::gpu {

/// Launches the three sweeps, and owns what only they need.
template <class Method>
class Sweeps {
  using Real = typename Method::Real;
  using Fall = typename VerticalLine<Real>::Fall;

  static constexpr FieldVariables of_field = Method::Induction::variables;

 public:
  using Kernels =
      device::KernelList<Sweep<Method, RadialLine<Real>>, Sweep<Method, AzimuthalLine<Real>>,
                         Sweep<Method, VerticalLine<Real>>>;

  static double bytes(const Domain& domain, int tracers, bool has_borders) {
    return device::Field<Real>::bytes(edge_layout(domain.block().cells, tracers)) +
           device::Field<Real>::bytes(
               register_layout(domain, Method::registered(tracers), has_borders));
  }

  Sweeps(Context<Real>& context, const FiniteVolumeOptions& options, bool has_borders)
      : context_{context},
        problem_{context.problem},
        options_{options},
        edges_{context.field(edge_layout(problem_.cells(), problem_.tracers()))},
        border_sums_{context.field(
            register_layout(problem_.domain, Method::registered(problem_.tracers()), has_borders))},
        steps_{*context.backend, potential_steps<Real>(problem_)},
        falls_{*context.backend, find_falls()},
        counters_{*context.backend, problem_.profiles.counters()},
        tiles_{*context.backend, static_cast<std::size_t>(problem_.cells().z) + 2} {}

  [[nodiscard]] List<FluxCounter> counters() const { return counters_.list(); }

  void open_borders(const Rung& rung) { clear_borders(border_sums_, rung); }

  /// The ghost rows must be filled.
  void along_x(const SweepArrays<Real>& arrays, const Planes& planes, const Step& step) {
    // The sweep along y is what carries the shear.
    const ShearShift<2> shift{step.shear_offset + (step.odd ? problem_.slide() * step.length : 0),
                              problem_.spacing()};
    const RadialEnds ends{problem_};
    const FieldRef<Real> gas = edges_.ref();
    const FieldRef<Real> field = gas.from(Method::variables(problem_.tracers()));
    for (const int pairing : {1, 0}) {
      const auto shift_at = [&](int end) {
        return ends.slides[end] ? wrap(shift.shift(sides[end], pairing), gas.length) : 0;
      };
      launch(RadialLine<Real>{{},
                              planes,
                              ends,
                              pairing,
                              {shift_at(0), shift_at(1)},
                              {shift.weight(0), shift.weight(1)},
                              gas,
                              field,
                              field.from(of_field.cells)},
             arrays, step);
    }
  }

  void along_y(const SweepArrays<Real>& arrays, const Planes& planes, const Step& step) {
    launch(AzimuthalLine<Real>{{}, planes, problem_.cells().x, problem_.cells().y}, arrays, step);
  }

  /// Likewise.
  void along_z(const SweepArrays<Real>& arrays, const Step& step) {
    cut_into_tiles(*step.rung);
    launch(VerticalLine<Real>{{},
                              tiles_.set(cut_),
                              problem_.cells().x,
                              problem_.cells().y,
                              steps_.data() + 1,
                              falls_.data(),
                              static_cast<int>(problem_.profiles.potentials().size()),
                              counters(),
                              border_sums_.ref(),
                              mhd::FieldAccounts{problem_}},
           arrays, step);
  }

 private:
  static FieldLayout edge_layout(Index cells, int tracers) {
    return {{2 * halo, cells.y, cells.z},
            Method::variables(tracers) + of_field.cells + of_field.emfs};
  }

  [[nodiscard]] std::vector<Fall> find_falls() const {
    std::vector<Fall> falls;
    for (int k = 0; k < problem_.cells().z; ++k) {
      for (const auto& part : problem_.profiles.potentials())
        falls.push_back({part.entry, part.fall(k)});
    }
    return falls;
  }

  // A run without planes has a tile too, for its one face.
  void cut_into_tiles(const Rung& rung) {
    cut_.clear();
    for (const PlaneRun& run : rung.runs()) {
      const std::array ends{RunEnd::at(run.first, rung, problem_),
                            RunEnd::at(run.end, rung, problem_)};
      for (int k = run.first; k == run.first || k < run.end; k += across_tile)
        cut_.push_back({{k, std::min(k + across_tile, run.end)}, run, ends});
    }
  }

  template <class Line>
  void launch(const Line& line, const SweepArrays<Real>& arrays, const Step& step) {
    auto constants = constants_for<Method>(Line::axis, step, problem_, options_);
    constants.last = Line::axis == (step.odd ? 0 : 2);
    context_.backend->launch(Sweep<Method, Line>{line, constants, arrays});
  }

  Context<Real>& context_;
  const Problem<simd::Number<Real>>& problem_;
  FiniteVolumeOptions options_;
  device::Field<Real> edges_;
  device::Field<Real> border_sums_;
  device::Array<PotentialSteps<Real>> steps_;  // From plane −1.
  device::Array<Fall> falls_;
  device::Array<FluxCounter> counters_;
  std::vector<VerticalTile> cut_;
  device::Table<VerticalTile> tiles_;
};

}  // namespace ismbox::detail::fv::gpu
