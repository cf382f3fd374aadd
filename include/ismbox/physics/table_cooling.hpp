#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/core/error.hpp"
#include "ismbox/core/simd.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/physics/cooling.hpp"

namespace ismbox {
namespace detail {

/// ln Λ in code units, without forming T^β, which may overflow. Minus infinity if Λ is zero.
inline double log_lambda(const PowerLaw& law, double log_temperature) {
  return std::log(law.coefficient) + std::log(units::erg_cm3_g2_s) + law.exponent * log_temperature;
}

/// Why `law` cannot serve from its own temperature up to `end`, if it cannot.
inline std::optional<std::string> fault_in(const PowerLaw& law, double end) {
  if (!std::isfinite(law.temperature) || law.temperature <= 0) {
    return "the temperature must be positive and finite, but is " + to_text(law.temperature);
  }
  if (!std::isfinite(law.coefficient) || law.coefficient < 0) {
    return "the coefficient must be finite and not negative, but is " + to_text(law.coefficient);
  }
  if (!(std::abs(law.exponent) <= 1e6)) {
    return "the exponent must lie within ±1e6, but is " + to_text(law.exponent);
  }
  for (const double temperature : {law.temperature, end}) {
    if (log_lambda(law, std::log(temperature)) > std::log(1e30)) {
      return "the cooling rate at " + to_text(temperature) +
             " K is too large for single precision, and far beyond that of any gas";
    }
  }
  return std::nullopt;
}

/// Even bins in ln T, through which a row of a table is found.
template <class Real>
struct TableBins {
  Real lowest;
  Real last;
  Real per_e_fold;

  [[nodiscard]] ISMBOX_INLINE std::size_t of(Real log_temperature) const {
    const Real place = (log_temperature - lowest) * per_e_fold;
    return static_cast<std::uint32_t>(place > 0 ? std::min(place, last) : 0);  // NaN gives 0.
  }
};

/// A line through its own start: an intercept at ln T = 0 would cancel badly if it were steep.
template <class Real>
struct TableSegment {
  Real start;
  Real log_rate;
  Real slope;
};

/// A cooling curve that is a plain view of a BinnedTable, or of a GPU's copy of one.
template <class Real>
struct BinnedCurve {
  TableBins<Real> bins;
  const TableSegment<Real>* segments;  ///< The first stands for temperatures below the table.
  const std::uint32_t* rows_before;    ///< Each bin.

  template <class V>
  [[nodiscard]] ISMBOX_HOST_DEVICE CoolingRate<V> at_log_temperature(
      const V& log_temperature) const {
    const auto lanes = simd::to_array(log_temperature);
    auto log_rates = lanes;
    auto slopes = lanes;
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
      const TableSegment<Real>& segment = find(static_cast<Real>(lanes[lane]));
      log_rates[lane] = segment.log_rate + segment.slope * (lanes[lane] - segment.start);
      slopes[lane] = segment.slope;
    }
    const V lambda = simd::exp(simd::from_array<V>(log_rates));
    return {simd::select(log_temperature < V(bins.lowest), simd::constant<V>(0), lambda),
            simd::from_array<V>(slopes)};
  }

 private:
  // By bisection among the rows that share a bin. std::upper_bound calls what a GPU lacks.
  [[nodiscard]] ISMBOX_HOST_DEVICE const TableSegment<Real>& find(Real log_temperature) const {
    const std::size_t bin = bins.of(log_temperature);
    std::uint32_t first = rows_before[bin];
    for (std::uint32_t last = rows_before[bin + 1]; first < last;) {
      const std::uint32_t middle = (first + last + 1) / 2;
      if (log_temperature < segments[middle].start) {
        last = middle - 1;
      } else {
        first = middle;
      }
    }
    return segments[first];
  }
};

/// Owns what a BinnedCurve reads.
template <std::floating_point Real>
struct BinnedTable {
  TableBins<Real> bins;
  std::vector<TableSegment<Real>> segments;
  std::vector<std::uint32_t> rows_before;

  explicit BinnedTable(std::span<const PowerLaw> table) {
    constexpr Real infinity = std::numeric_limits<Real>::infinity();
    segments.push_back({0, -infinity, 0});
    for (const PowerLaw& law : table) {
      // Rounding the start upward gives every Real the row that it has in exact arithmetic.
      const double exact_start = std::log(law.temperature);
      auto start = static_cast<Real>(exact_start);
      if (start < exact_start) start = std::nextafter(start, infinity);
      segments.push_back({start, static_cast<Real>(log_lambda(law, start)),
                          static_cast<Real>(law.coefficient > 0 ? law.exponent : 0)});
    }
    const std::size_t last_bin = 4 * table.size();
    bins.lowest = segments[1].start;
    bins.last = static_cast<Real>(last_bin);
    bins.per_e_fold = bins.last / std::max(segments.back().start - bins.lowest, Real{1});
    rows_before.assign(last_bin + 2, 0);
    for (std::size_t row = 1; row < segments.size(); ++row)
      ++rows_before[bins.of(segments[row].start) + 1];
    std::partial_sum(rows_before.begin(), rows_before.end(), rows_before.begin());
  }

  [[nodiscard]] BinnedCurve<Real> curve() const {
    return {bins, segments.data(), rows_before.data()};
  }
};

}  // namespace detail

/// Cooling by PowerLaw rows that are known only at run time. Λ is zero below the first row and in
/// rows whose coefficient is zero, and the last row has no upper end. Copies share the table.
class TableCooling {
 public:
  static constexpr std::size_t max_rows = 1'000'000;

  /// Throws a ParameterError unless temperatures rise and every row gives a usable rate.
  explicit TableCooling(std::vector<PowerLaw> table) {
    validate(table);
    const bool scan = table.size() <= 16 && std::ranges::all_of(table, suits_scan);
    data_ = std::make_shared<const Data>(
        Data{make_lookup<double>(table, scan), make_lookup<float>(table, scan), std::move(table)});
  }

  /// The rows, as given.
  [[nodiscard]] const std::vector<PowerLaw>& table() const { return data_->table; }

  template <class V>
  [[nodiscard, gnu::always_inline]] CoolingRate<V> at_log_temperature(
      const V& log_temperature) const {
    if constexpr (std::same_as<simd::Scalar<V>, float>) {
      return evaluate(data_->floats, log_temperature);
    } else {
      return evaluate(data_->doubles, log_temperature);
    }
  }

 private:
  template <class Real>
  struct Lookup {
    std::vector<detail::LogLine<Real>> lines;  // Empty unless the table is scanned.
    detail::BinnedTable<Real> bins;
  };

  struct Data {
    Lookup<double> doubles;
    Lookup<float> floats;
    std::vector<PowerLaw> table;
  };

  /// Whether the row keeps its accuracy in single precision as a LogLine.
  static bool suits_scan(const PowerLaw& law) {
    return std::abs(law.exponent) <= 8 && law.coefficient > 1e-100;
  }

  template <class Real>
  static Lookup<Real> make_lookup(std::span<const PowerLaw> table, bool scan) {
    Lookup<Real> lookup{{}, detail::BinnedTable<Real>{table}};
    if (scan) {
      for (const PowerLaw& law : table) lookup.lines.push_back(detail::to_log_line<Real>(law));
    }
    return lookup;
  }

  template <class V>
  [[gnu::always_inline]] static CoolingRate<V> evaluate(const Lookup<simd::Scalar<V>>& lookup,
                                                        const V& log_temperature) {
    if (lookup.lines.empty()) return lookup.bins.curve().at_log_temperature(log_temperature);
    return detail::scan_table<V, std::dynamic_extent>(lookup.lines, log_temperature);
  }

  static void validate(std::span<const PowerLaw> table) {
    if (table.empty() || table.size() > max_rows) {
      throw ParameterError{"cooling table", "must have from 1 to " + std::to_string(max_rows) +
                                                " rows, but has " + std::to_string(table.size())};
    }
    for (std::size_t row = 0; row < table.size(); ++row) {
      const double end = table[std::min(row + 1, table.size() - 1)].temperature;
      auto fault = detail::fault_in(table[row], end);
      if (!fault && row > 0 && table[row].temperature <= table[row - 1].temperature) {
        fault = "the temperature must exceed that of the row before";
      }
      if (fault) {
        throw ParameterError{"cooling table", "row " + std::to_string(row + 1) + ": " + *fault};
      }
    }
  }

  std::shared_ptr<const Data> data_;
};

}  // namespace ismbox
