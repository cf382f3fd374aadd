#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "ismbox/core/box.hpp"
#include "ismbox/scheme/plane_limits.hpp"
#include "ismbox/terms/term.hpp"

namespace ismbox::detail {

/// One thread's copy of a row in double precision, on which it evaluates the added terms.
class TermRow {
 public:
  /// In a step, terms may change a cell's density or heat by this fraction.
  static constexpr double most_change = 0.25;

  TermRow(const Domain& domain, const IdealGas& law, int tracers, const GasLaw* full_law = nullptr)
      : box_{domain.box()},
        block_{domain.block()},
        law_{law},
        real_gas_{full_law != nullptr && full_law->is_real() ? full_law : nullptr},
        tracers_{tracers},
        values_(static_cast<std::size_t>(box_.cells().y) * (first_tracer + 2 * tracers)),
        field_(static_cast<std::size_t>(box_.cells().y) * 6) {}

  /// Starts on `count` cells from the block's cell `first`. Then `set` each.
  void aim_at(Index first, int count) {
    first_ = block_.to_global(first);
    count_ = count;
  }
  [[nodiscard]] int size() const { return count_; }
  [[nodiscard]] int tracers() const { return tracers_; }

  void set(int j, const GasState<>& gas) {
    row(0)[j] = gas.density;
    for (int axis = 0; axis < 3; ++axis) row(1 + axis)[j] = gas.velocity[axis];
    row(4)[j] = gas.pressure;
  }
  [[nodiscard]] GasState<> gas(int j) {
    return {row(0)[j], {row(1)[j], row(2)[j], row(3)[j]}, row(4)[j]};
  }
  /// B and ∇×B, which stay zero unless a scheme sets them.
  std::span<double> field(int axis) { return row(field_, axis); }
  std::span<double> curl(int axis) { return row(field_, 3 + axis); }
  std::span<double> tracer(int n) { return row(first_tracer + n); }
  std::span<double> tracer_rate(int n) { return row(first_tracer + tracers_ + n); }

  /// Finds the rates of `term` for the gas as it is set.
  [[gnu::noinline]] void evaluate(const Term& term, double time) {
    std::fill_n(row(first_rate).data(), 5 * count_, 0);
    const std::span<const double> tracers{row(first_tracer).data(),
                                          static_cast<std::size_t>(tracers_ * count_)};
    const std::span<double> tracer_rates{tracer_rate(0).data(), tracers.size()};
    std::ranges::fill(tracer_rates, 0);
    term.find_rates({first_,
                     box_.centre(first_),
                     box_.spacing(),
                     time,
                     law_,
                     row(0),
                     {row(1), row(2), row(3)},
                     row(4),
                     tracers,
                     {field(0), field(1), field(2)},
                     {curl(0), curl(1), curl(2)},
                     real_gas_},
                    {{row(first_rate), row(first_rate + 1), row(first_rate + 2)},
                     row(first_rate + 3),
                     row(first_rate + 4),
                     tracer_rates});
    for (std::size_t n = 0; n < tracer_rates.size(); ++n) {  // The schemes check only the gas.
      if (!std::isfinite(tracer_rates[n]))
        row(first_rate + 4)[n % count_] = std::numeric_limits<double>::quiet_NaN();
    }
  }

  struct Rates {
    std::array<double, 3> acceleration;
    double heating;
    double mass;
  };
  [[nodiscard]] Rates rates(int j) {
    const auto at = [&](int n) { return row(first_rate + n)[j]; };
    return {{at(0), at(1), at(2)}, at(3), at(4)};
  }

  /// Notes the step that the last rates allow, if each of `terms` terms has such rates.
  [[gnu::noinline]] void note_limits(int terms, LimitRates& limits) {
    const double per_reach = terms / (source_reach * box_.spacing());
    const Index first = block_.to_local(first_);
    for (int j = 0; j < count_; ++j) {
      const GasState<> cell = gas(j);
      const Rates rate = rates(j);
      const auto& a = rate.acceleration;
      const double push = std::max({std::abs(a[0]), std::abs(a[1]), std::abs(a[2])});
      const double change =
          std::max(std::abs(rate.heating) * cell.density / law_.thermal_energy(cell),
                   std::abs(rate.mass) / cell.density);
      limits.note(Limit::term, std::max(std::sqrt(push * per_reach), terms * change / most_change),
                  {first.x, first.y + j, first.z});
    }
  }

 private:
  static constexpr int first_rate = 5;
  static constexpr int first_tracer = 10;

  std::span<double> row(int n) { return row(values_, n); }
  [[nodiscard]] std::span<double> row(std::span<double> values, int n) const {
    return {values.data() + static_cast<std::size_t>(n) * count_, static_cast<std::size_t>(count_)};
  }

  Box box_;
  Block block_;
  IdealGas law_;
  const GasLaw* real_gas_;
  int tracers_;
  std::vector<double> values_;
  std::vector<double> field_;
  Index first_;
  int count_ = 0;
};

}  // namespace ismbox::detail
