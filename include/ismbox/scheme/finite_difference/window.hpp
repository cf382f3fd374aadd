#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>

#include "ismbox/core/field.hpp"
#include "ismbox/scheme/finite_difference/state.hpp"
#include "ismbox/scheme/finite_difference/tile.hpp"

namespace ismbox::detail::fd {

/// A batch of cells in a Window, and the way to those around it.
template <class Real>
struct Neighbourhood {
  const TileRow<const Real>* plane;  ///< In a RowStack. Clang would copy a whole one at every load.
  std::ptrdiff_t offset = 0;

  template <int Axis>
  [[nodiscard, gnu::always_inline]] Neighbourhood moved(int cells) const {
    constexpr std::array<std::ptrdiff_t, 3> strides{TileRows<Real, slot::count>::stride, 1, 0};
    return {plane + (Axis == 2 ? cells : 0), offset + cells * strides[Axis]};
  }

  [[nodiscard, gnu::always_inline]] simd::Batch<Real> load(int variable) const {
    return (*plane + offset).load(variable);
  }

  /// The difference of `variable` between the two neighbours along `axis`.
  [[nodiscard, gnu::always_inline]] simd::Batch<Real> change(int variable, int axis) const {
    const auto across = [](const auto& at) { return at(1) - at(-1); };
    if (axis == 0) return across(line<0>(variable));
    return axis == 1 ? across(line<1>(variable)) : across(line<2>(variable));
  }

  /// The batch of `variable` that lies m cells along `Axis`, as a function of m.
  template <int Axis>
  [[nodiscard, gnu::always_inline]] auto line(int variable) const {
    return [this, variable](int m)
               __attribute__((always_inline)) { return moved<Axis>(m).load(variable); };
  }
};

/// The rows of a Window around one row.
template <int Reach, class Real>
struct RowStack {
  std::array<TileRow<const Real>, 2 * Reach + 1> planes;

  [[nodiscard]] TileRow<const Real> centre() const { return planes[Reach]; }
  [[gnu::always_inline]] Neighbourhood<Real> operator+(int j) const { return {&planes[Reach], j}; }
};

/// The planes of a tile that a stencil reaches from one plane, with ghost cells and with the
/// thermodynamic variables. It moves up the tile, and each new plane replaces the lowest.
template <int Reach, class Real>
class Window {
 public:
  explicit Window(double gamma)
      : gamma_{static_cast<Real>(gamma)},
        root_gamma_{static_cast<Real>(std::sqrt(gamma))},
        rows_{depth * width} {}

  /// `state` and `shock` must have their ghost cells along x and z.
  void aim_at(const Field<Real>& state, const Field<Real>& shock, const Tile& tile) {
    state_ = &state;
    shock_ = &shock;
    tile_ = tile;
    length_ = RowShape<Real>::round_up(tile.cells.y);
    const int cells = state.cells().y;
    after_ = wrap(tile.first.y + length_, cells);
    before_ = (tile.first.y == 0 ? cells : tile.first.y) - margin;
  }

  /// Row `i` of the tile, in the block's plane `k`.
  [[nodiscard]] RowStack<Reach, Real> around(int i, int k) const {
    RowStack<Reach, Real> stack;
    for (int m = -Reach; m <= Reach; ++m) stack.planes[m + Reach] = row(i, k + m);
    return stack;
  }

  /// Brings in row `i` of the tile from the block's plane `k`, and prefetches the next row.
  [[gnu::noinline, gnu::flatten]] void fetch(int i, int k) {
    const TileRow<Real> out = row(i, k);
    const Source source = source_row(i, k);
    const Source upcoming =
        i + 1 < tile_.cells.x + Reach
            ? source_row(i + 1, k)
            : source_row(-Reach, std::min(k + 1, state_->cells().z + Reach - 1));
    const int first = tile_.first.y;
    const int length = length_;
    const bool with_margin = i >= -1 && i <= tile_.cells.x;
    if (with_margin) copy_margin(source, upcoming, out + length);
    for (int j = 0; j < length; j += lanes) {
      for_each_copied([&](int variable) {
        (out + j).store(variable, simd::load(source[variable] + first + j));
      });
    }
    derive(out, with_margin ? length + margin : length, upcoming);
    for (int j = 0; j < margin && with_margin; j += lanes) {
      for (int variable = 0; variable < slot::count; ++variable) {
        (out + (j - margin)).store(variable, (out + (length + j)).load(variable));
      }
    }
  }

 private:
  using V = simd::Batch<Real>;
  static constexpr int lanes = simd::lanes<Real>;
  static constexpr int margin = TileShape<Real>::margin;
  static constexpr int depth = 2 * Reach + 1;
  // The faces below the first column are found as any others, which looks one column further.
  static constexpr int width = TileShape<Real>::columns + 2 * Reach + 1;

  [[nodiscard]] TileRow<Real> row(int i, int k) const {
    return rows_[(k + depth) % depth * width + i + Reach + 1];
  }

  struct Source {
    Row<const Real> gas;
    const Real* shock;
    const Real* operator[](int variable) const {
      return variable == slot::shock ? shock : gas[variable];
    }
  };

  // The shock measure exists, and is needed, only one cell beyond the block.
  [[nodiscard]] Source source_row(int i, int k) const {
    const Index cells = state_->cells();
    const int column = tile_.first.x + i;
    return {state_->row(column, k),
            shock_->row(std::clamp(column, -1, cells.x), std::clamp(k, -1, cells.z)).data};
  }

  template <class Visit>
  static void for_each_copied(const Visit& visit) {
    for (int variable = 0; variable < stored_variables; ++variable) visit(variable);
    visit(slot::shock);
  }

  // The cells after the row, and then those before it. They share a margin to be derived at once.
  void copy_margin(const Source& source, const Source& upcoming, TileRow<Real> out) const {
    static constexpr auto positions = [] {
      std::array<Real, margin> values{};
      std::iota(values.begin(), values.end(), Real{0});
      return values;
    }();
    for (int j = 0; j < margin; j += lanes) {
      const auto is_after = simd::load(&positions[j]) < V(Real{RowShape<Real>::halo});
      for_each_copied([&, after = after_ + j, before = before_ + j](int variable) {
        prefetch_line(upcoming[variable] + after);
        prefetch_line(upcoming[variable] + before);
        (out + j).store(variable, simd::select(is_after, simd::load(source[variable] + after),
                                               simd::load(source[variable] + before)));
      });
    }
  }

  // Two short loops, whose batches the processor can overlap. Memory has time here to bring the
  // `upcoming` row, whereas it would stall the loop that copies.
  void derive(TileRow<Real> cells, int length, const Source& upcoming) const {
    const int first = tile_.first.y;
    const Real gamma = gamma_;
    const Real root_gamma = root_gamma_;
    for (int j = 0; j < length; j += lanes) {
      const TileRow<Real> cell = cells + j;
      for (const int variable : {slot::density, slot::entropy, slot::shock}) {
        prefetch_line(upcoming[variable] + first + j);
      }
      const auto logs =
          Logarithms<V>::of(cell.load(slot::density), cell.load(slot::entropy), gamma);
      cell.store(slot::log_theta, logs.theta);
      cell.store(slot::log_pressure, logs.pressure);
    }
    for (int j = 0; j < length; j += lanes) {
      const TileRow<Real> cell = cells + j;
      for (int axis = 0; axis < 3; ++axis)
        prefetch_line(upcoming[slot::velocity + axis] + first + j);
      const V sound = root_gamma * simd::exp(Real{0.5} * cell.load(slot::log_theta));
      cell.store(slot::sound_speed, sound);
      cell.store(slot::bulk_modulus, cell.load(slot::density) * sound * sound);
    }
  }

  Real gamma_;
  Real root_gamma_;
  TileRows<Real, slot::count> rows_;
  const Field<Real>* state_ = nullptr;
  const Field<Real>* shock_ = nullptr;
  Tile tile_;
  int length_ = 0;  // Of the tile's rows, with padding.
  int after_ = 0;   // Where a block's row has the cells for the start of a margin,
  int before_ = 0;  // and for its end.
};

}  // namespace ismbox::detail::fd
