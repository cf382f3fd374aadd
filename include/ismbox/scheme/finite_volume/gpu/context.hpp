#pragma once

#include <memory>
#include <vector>

#include "ismbox/device/halos.hpp"
#include "ismbox/device/sums.hpp"
#include "ismbox/scheme/problem.hpp"

namespace ismbox::detail::fv::gpu {

using device::EachCell;
using device::FieldRef;
using device::List;
using device::Planes;
using device::Pointer;
using device::SumsRef;

/// What the parts of a stepper on a device share. Here and in the rest of this folder, `Real` is a
/// simd::Lane, so that the processor's kernels for a row serve one thread's cell.
template <class Real>
struct Context {
  const Problem<simd::Number<Real>>& problem;
  std::unique_ptr<device::Backend> backend;
  device::Halos<Real> halos{*backend, problem.domain, problem.ends.periodic()};
  device::Sums sums{*backend, problem.accounts.entries()};  ///< The ledger's.
  device::Array<Real> flows{*backend, find_flows()};

  /// The background flow in each column, and in the first beyond each end.
  [[nodiscard]] Pointer<const Real> flow() const { return flows.data() + 1; }

  [[nodiscard]] device::Field<Real> field(const FieldLayout& layout) const {
    return {*backend, layout};
  }
  [[nodiscard]] Planes all_planes() const { return Planes::range(0, problem.cells().z); }

  /// Calls `work` for the block's cells in these planes.
  template <class Work>
  void each_cell(const Planes& planes, const Work& work) const {
    for_each_cell(*backend, {planes, problem.cells().x, problem.cells().y}, work);
  }

 private:
  [[nodiscard]] std::vector<Real> find_flows() const {
    std::vector<Real> values;
    for (int i = -1; i <= problem.cells().x; ++i) values.emplace_back(problem.flow(i));
    return values;
  }
};

/// As `FluxRegister::open`, for its `sums` on a device.
template <class Real>
void clear_borders(device::Field<Real>& sums, const Rung& rung) {
  for (const Border& border : rung.borders()) {
    if (border.is_inner && border.is_kept) sums.zero_plane(border.slot);
  }
}

/// The gas and the field at the cells' centres, which the sweeps take from one copy to another.
template <class Real>
struct Medium {
  FieldRef<Real> gas;
  FieldRef<Real> field{};  ///< Null for gas alone.
};

/// A cell of a field's array, which gas alone does not have.
template <class Method, class Real>
ISMBOX_INLINE inline Row<Real> field_cell([[maybe_unused]] const FieldRef<Real>& array,
                                          [[maybe_unused]] Index cell) {
  if constexpr (Method::Equations::magnetic) {
    return array[cell];
  } else {
    return {};
  }
}

}  // namespace ismbox::detail::fv::gpu
