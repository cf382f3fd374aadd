#pragma once

#include <optional>
#include <vector>

#include "ismbox/device/mirror.hpp"
#include "ismbox/scheme/finite_volume/gpu/transport.hpp"

namespace ismbox::detail::fv::gpu {

/// Some mhd::Levels, on the host and on the device.
class LevelTable {
 public:
  LevelTable(device::Backend& device, int planes)
      : level_table_{device, static_cast<std::size_t>(planes) + 1},
        plane_table_{device, planes + 1} {}

  template <class Number>
  void take(const Rung& rung, const Problem<Number>& problem) {
    host_.take(rung, problem);
    levels_ = level_table_.set(host_.all()).values;
    planes_ = plane_table_.set(host_.planes());
  }

  [[nodiscard]] Pointer<const mhd::Level> levels() const { return levels_; }
  [[nodiscard]] const Planes& planes() const { return planes_; }
  [[nodiscard]] bool contains(int k) const { return std::ranges::count(host_.planes(), k) > 0; }

 private:
  mhd::Levels host_;
  device::Table<mhd::Level> level_table_;
  device::PlaneTable plane_table_;
  Pointer<const mhd::Level> levels_;
  Planes planes_;
};

/// As `mhd::StaggeredHalos::along_x`, for all the variables. Collective.
template <class Real>
void slide_ghosts(Context<Real>& context, const device::Field<Real>& field, const Planes& planes,
                  double shear_offset) {
  std::optional<ShearShift<4>> shift;
  if (context.problem.sliding) shift.emplace(shear_offset, context.problem.spacing());
  context.halos.along_x(field, {1, 0, field.layout().variables}, planes, shift);
}

/// Fills the y halo of the block's rows in some planes.
template <class Real>
void continue_rows(const Context<Real>& context, const device::Field<Real>& field,
                   const Planes& planes) {
  for_each_cell(*context.backend, {planes, field.cells().x, field.layout().variables},
                device::ContinueRows<Real>{field.ref()});
}

/// As an mhd::FaceField, on a device.
template <class Real>
class FaceField {
 public:
  using Kernels = device::KernelList<EachCell<device::ContinueRows<Real>>, EachCell<AddCurl<Real>>,
                                     TendSlidingEdge<Real>, EachCell<FillGhostFaces<Real>>,
                                     EachCell<FindDivergence<Real>>>;

  static FieldLayout layout(Index cells) { return mhd::staggered_layout(cells, 3); }

  explicit FaceField(Context<Real>& context)
      : context_{context},
        cells_{context.problem.cells()},
        faces_{context.field(layout(cells_))},
        saved_{*context.backend, faces_.values().size()},
        notes_{*context.backend, static_cast<std::size_t>(cells_.z) * (cells_.y + 1)},
        divergence_{*context.backend},
        mirror_{faces_, 3} {}

  [[nodiscard]] FieldRef<Real> ref() const { return faces_.ref(); }
  [[nodiscard]] device::Mirror<simd::Number<Real>>& mirror() { return mirror_; }

  /// Takes the host's edits, and finds the faces that no cell of the block owns. Collective.
  void complete(const LevelTable& all, double shear_offset) {
    mirror_.send();
    continue_rows(context_, faces_, all.planes());
    exchange(all, shear_offset);
    fill_ends(all, shear_offset);
  }

  void keep() { saved_.copy_from(faces_.values()); }
  void restore() { faces_.values().copy_from(saved_); }

  /// As that of an mhd::FaceField. Collective.
  void add_curl(const FieldRef<Real>& edges, const LevelTable& levels, double scale, double turn,
                double shear_offset) {
    const auto& problem = context_.problem;
    const auto tend = [&](bool mends) {
      if (!problem.slides_at(1)) return;
      context_.backend->launch(TendSlidingEdge<Real>{levels.levels(), levels.planes(), cells_.x - 1,
                                                     ref(), notes_.data(), mends,
                                                     turn * problem.domain.box().cells().x});
    };
    mirror_.forget();
    tend(false);
    context_.each_cell(levels.planes(), AddCurl<Real>{levels.levels(), edges, ref(), scale});
    exchange(levels, shear_offset);
    if (problem.sliding) {
      tend(true);
      exchange(levels, shear_offset);
    }
    fill_ends(levels, shear_offset);
  }

  /// The largest |∇·B|Δ in the block.
  [[nodiscard]] double max_divergence() {
    context_.each_cell(context_.all_planes(), FindDivergence<Real>{divergence_.start(), ref()});
    return divergence_.value();
  }

 private:
  void exchange(const LevelTable& levels, double shear_offset) {
    slide_ghosts(context_, faces_, levels.planes(), shear_offset);
    context_.halos.along_z(faces_, {1, 0, 3}, 1);
  }

  void fill_ends(const LevelTable& levels, double shear_offset) {
    for (const int side : sides) {
      if (!context_.problem.ends_at(side) || !levels.contains(side < 0 ? 0 : cells_.z)) continue;
      const int edge = beyond(side, 0, cells_.z);
      context_.each_cell(
          Planes::range(edge, edge + 1),
          FillGhostFaces<Real>{ref(), side, mhd::parity_at_ends(context_.problem.mhd)});
      if (side > 0)
        slide_ghosts(context_, faces_, Planes::range(cells_.z, cells_.z + 1), shear_offset);
    }
  }

  Context<Real>& context_;
  Index cells_;
  device::Field<Real> faces_;
  device::Array<Real> saved_;
  device::Array<double> notes_;
  device::Maximum divergence_;
  device::Mirror<simd::Number<Real>> mirror_;
};

}  // namespace ismbox::detail::fv::gpu
