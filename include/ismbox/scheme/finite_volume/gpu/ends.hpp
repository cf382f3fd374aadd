#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "ismbox/boundary/vertical_kinds.hpp"
#include "ismbox/scheme/finite_volume/gpu/context.hpp"
#include "ismbox/scheme/finite_volume/mhd/boundaries.hpp"
#include "ismbox/scheme/finite_volume/sources.hpp"
#include "ismbox/scheme/finite_volume/viscous_row.hpp"

namespace ismbox::detail::fv::gpu {

/// The rule for the top or the bottom, in a form that a kernel can take.
struct EndPolicy {
  enum class Kind : std::uint8_t { open, diode, reflecting, on_host };

  Kind kind = Kind::on_host;
  OpenVertical open{};
  /// For an inflow or a user's policy, which are functions of the host.
  std::function<GasState<>(const GhostCell&)> ghost{};

  static EndPolicy of(const OpenVertical& open) { return {Kind::open, open}; }
  static EndPolicy of(const DiodeVertical& /*diode*/) { return {Kind::diode}; }
  static EndPolicy of(const ReflectingVertical& /*wall*/) { return {Kind::reflecting}; }
  template <class Vertical>
  static EndPolicy of(const Vertical& vertical) {
    return {.ghost = [vertical](const GhostCell& at) -> GasState<> { return vertical.ghost(at); }};
  }
};

/// A tracer in the gas that enters the box.
template <class Real>
struct Inflow {
  Real value;
  bool is_set;  ///< If not, it is that of the edge.
};

/// Fills the cells beyond one end. It is launched for the last plane inside.
template <class Real>
struct FillGhosts {
  Medium<Real> medium;
  int side;
  int depth;
  EndPolicy::Kind kind;
  OpenVertical open;
  double spacing;
  bool is_wall;
  FieldEnd field_end;
  List<Inflow<Real>> tracers;
  int fluids;

  ISMBOX_INLINE void operator()(Index cell) const {
    const auto at = [&](int layer) { return Index{cell.x, cell.y, cell.z + side * layer}; };
    const FieldRef<Real>& gas = medium.gas;
    const GasState<Real> edge = load_gas(gas[cell]);
    for (int layer = 1; layer <= depth; ++layer) {
      const Row<Real> ghost = gas[at(layer)];
      const Row<const Real> mirror = gas[at(1 - layer)];
      if (kind == EndPolicy::Kind::open)
        store_gas(ghost, open.beyond(edge, load_gas(gas[at(-1)]), side, layer, spacing));
      if (kind == EndPolicy::Kind::diode)
        store_gas(ghost, DiodeVertical::beyond(edge, load_gas(mirror), side));
      if (kind == EndPolicy::Kind::reflecting)
        store_gas(ghost, ReflectingVertical::beyond(load_gas(mirror)));
      int n = slot::tracer;
      for (const Inflow<Real>& inflow : tracers.span()) {
        ghost.store(n, inflow.is_set && !is_wall ? inflow.value : gas[cell].load(n));
        ++n;
      }
      if (fluids > 0) ghost.store(n, is_wall ? mirror.load(n) : gas[cell].load(n));
      if (medium.field.origin) {
        mhd::set_ghost_field<Real>(medium.field[at(layer)], medium.field[cell],
                                   medium.field[at(1 - layer)], side, field_end);
      }
    }
  }
};

/// The top and bottom, for fields on a device.
template <class Real>
class Ends {
  using Number = simd::Number<Real>;

 public:
  using Kernels = device::KernelList<EachCell<FillGhosts<Real>>>;

  /// The `policies` must outlive it.
  Ends(const Context<Real>& context, const std::array<EndPolicy, 2>& policies, int fluids)
      : context_{context},
        problem_{context.problem},
        policies_{policies},
        fluids_{fluids},
        inflows_{*context.backend, find_inflows()} {}

  /// For the sweep along z, at the ends that `rung` comes near.
  void fill(device::Field<Real>& gas, const FieldRef<Real>& field, const Rung& rung, double time) {
    for (const int side : sides) {
      if (rung.comes_near(beyond(side, 1, problem_.cells().z), halo))
        fill_end(gas, field, side, {halo, 0, time}, inflows_.list(), fluids_);
    }
  }
  /// The gas alone, one cell deep and with the ghost columns.
  void fill_for_viscosity(device::Field<Real>& gas, double time) {
    for (const int side : sides) fill_end(gas, {}, side, {1, 1, time}, {}, 0);
  }

 private:
  struct Layers {
    int depth;
    int x_depth;
    double time;
  };

  [[nodiscard]] std::vector<Inflow<Real>> find_inflows() const {
    std::vector<Inflow<Real>> inflows;
    for (const Tracer& tracer : problem_.additions.tracers())
      inflows.push_back({tracer.options.inflow.value_or(0), tracer.options.inflow.has_value()});
    return inflows;
  }

  void fill_end(device::Field<Real>& gas, const FieldRef<Real>& field, int side,
                const Layers& layers, const List<Inflow<Real>>& tracers, int fluids) {
    if (!problem_.ends_at(side)) return;
    const EndPolicy& policy = policies_[side < 0 ? 0 : 1];
    if (policy.kind == EndPolicy::Kind::on_host) fill_on_host(gas, policy, side, layers);
    const Index cells = problem_.cells();
    const int edge = beyond(side, 0, cells.z);
    for_each_cell(
        *context_.backend,
        {Planes::range(edge, edge + 1), cells.x + 2 * layers.x_depth, cells.y, -layers.x_depth},
        FillGhosts<Real>{{gas.ref(), field},
                         side,
                         layers.depth,
                         policy.kind,
                         policy.open,
                         problem_.spacing(),
                         problem_.has_wall_at(side),
                         problem_.field_end(side),
                         tracers,
                         fluids});
  }

  // The two last planes go to the host, and the ghost planes come back.
  ISMBOX_COLD void fill_on_host(device::Field<Real>& gas, const EndPolicy& policy, int side,
                                const Layers& layers) {
    const Index cells = problem_.cells();
    const int columns = cells.x + 2 * layers.x_depth;
    const auto start = [&](int layer) {
      return gas.place(-layers.x_depth, beyond(side, layer, cells.z));
    };
    const auto row = [&](int plane, int column) {
      return Row<Real>{planes_[plane].data() + column * gas.x_stride(), gas.ref().pitch};
    };
    for (auto& plane : planes_) plane.assign(columns * gas.x_stride(), Real{0});
    for (const int n : {0, 1}) gas.values().download(planes_[n], start(-n));
    for (int layer = 1; layer <= layers.depth; ++layer) {
      parallel_for(columns, problem_.threads, [&](int column, int /*thread*/) {
        for (int j = 0; j < cells.y; ++j) {
          const Index cell{column - layers.x_depth, j, beyond(side, layer, cells.z)};
          const std::array inside{gas_in_row(row(0, column), j), gas_in_row(row(1, column), j)};
          const GasState<> ghost = policy.ghost(
              {side, layer, problem_.domain.box().centre(problem_.domain.block().to_global(cell)),
               layers.time, problem_.spacing(), inside[0], inside[1], inside[layer - 1]});
          const auto& u = ghost.velocity;
          store_gas<Real>(row(2, column) + j, {ghost.density, {u[0], u[1], u[2]}, ghost.pressure});
        }
      });
      gas.values().upload(planes_[2], start(layer));
    }
  }

  const Context<Real>& context_;
  const Problem<Number>& problem_;
  const std::array<EndPolicy, 2>& policies_;
  int fluids_;
  device::Array<Inflow<Real>> inflows_;
  std::array<std::vector<Real>, 3> planes_;  // The edge, the plane within it, and a ghost plane.
};

}  // namespace ismbox::detail::fv::gpu
