#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <concepts>
#include <numbers>
#include <numeric>
#include <span>
#include <type_traits>
#include <unsupported/Eigen/FFT>
#include <vector>

#include "ismbox/analysis/gas_fields.hpp"
#include "ismbox/analysis/sheared_fourier.hpp"
#include "ismbox/core/threads.hpp"

namespace ismbox::analysis {

/// How a field's mean square divides among shells of |k|. Shell n is centred on n × `shell_width`,
/// and the last reaches the grid's corners.
struct PowerSpectrum {
  double shell_width = 0;  ///< 2π over the longer horizontal side.
  std::vector<double> power{};
  std::vector<double> compressive{};  ///< For a vector, the part of `power` along k.
  /// What the shells leave out: the square of the mean. In a box that is not periodic in z it is
  /// that of each plane's mean, so that the stratification and a mean wind count as no waves.
  double background = 0;

  [[nodiscard]] double solenoidal(std::size_t n) const {
    return std::max(0.0, power.at(n) - compressive.at(n));
  }
  /// ⟨f²⟩, by Parseval's theorem.
  [[nodiscard]] double mean_square() const {
    return std::accumulate(power.begin(), power.end(), background);
  }
};

}  // namespace ismbox::analysis

namespace ismbox::detail {

/// The horizontal modes of a field: a row for each (m, n), with m fastest, and a column for each
/// plane.
template <class Real>
using PlaneModes = Eigen::Array<std::complex<Real>, Eigen::Dynamic, Eigen::Dynamic>;

template <class Real>
PlaneModes<Real> transform_planes(const ShearedFourier& prototype, FieldView<const Real> field,
                                  double factor) {
  PlaneModes<Real> modes(prototype.wavenumber_x().size(), field.cells().z);
  const int threads = std::min(thread_count(), field.cells().z);
  for_each_plane(threads, [&](int first) {
    ShearedFourier fourier = prototype;
    for (int k = first; k < field.cells().z; k += threads) {
      const auto& plane = fourier.forward(field.xy_plane(k).template cast<double>() * factor);
      modes.col(k) = plane.reshaped().template cast<std::complex<Real>>();
    }
  });
  return modes;
}

/// Adds the modes with one horizontal wave vector. `line` has a row for each k_z, and a column for
/// each component.
inline void add_line(analysis::PowerSpectrum& spectrum, const Box& box, bool periodic_z,
                     Eigen::Vector3d k, const Eigen::MatrixXcd& line, double weight) {
  const bool plane_mean = k.x() == 0 && k.y() == 0;
  for (int l = 0; l < box.cells().z; ++l) {
    const double power = weight * line.row(l).squaredNorm();
    if (plane_mean && (l == 0 || !periodic_z)) {
      spectrum.background += power;
      continue;
    }
    k.z() = 2 * std::numbers::pi * std::remainder(l, box.cells().z) / box.height();
    const auto shell = std::lround(k.norm() / spectrum.shell_width);
    spectrum.power[shell] += power;
    if (line.cols() < 3) continue;
    const std::complex along = k.x() * line(l, 0) + k.y() * line(l, 1) + k.z() * line(l, 2);
    spectrum.compressive[shell] += weight * std::norm(along) / k.squaredNorm();
  }
}

template <class Real>
analysis::PowerSpectrum spectrum_of(const Box& box, const Continuation& continuation,
                                    std::span<const FieldView<const Real>> components,
                                    double unit) {
  require_finite("shear_offset", continuation.shear_offset);
  const Index cells = box.cells();
  const ShearedFourier fourier{box, continuation.shear_offset};
  std::vector<PlaneModes<Real>> modes;
  for (const auto& component : components) {
    require_field("field", component, box, Sign::any);
    modes.push_back(
        transform_planes(fourier, component, unit / static_cast<double>(cells.product())));
  }

  analysis::PowerSpectrum blank{2 * std::numbers::pi / std::max(box.width(), box.length())};
  blank.power.resize(std::lround(std::numbers::sqrt3 * std::max(cells.x, cells.y) / 2) + 1);
  if (modes.size() == 3) blank.compressive = blank.power;
  const auto measure = [&](int n) {
    analysis::PowerSpectrum part = blank;
    Eigen::FFT<double> fft;
    Eigen::VectorXcd planes(cells.z);
    Eigen::MatrixXcd line(cells.z, std::ssize(modes));
    const double weight = n == 0 || 2 * n == cells.y ? 1 : 2;  // The others stand for −k too.
    for (int m = 0; m < cells.x; ++m) {
      for (int axis = 0; axis < line.cols(); ++axis) {
        planes = modes[axis].row(n * cells.x + m).template cast<std::complex<double>>();
        line.col(axis) = planes;
        if (cells.z > 1) fft.fwd(&line(0, axis), planes.data(), cells.z);
      }
      const Eigen::Vector3d k{fourier.wavenumber_x()(m, n), 2 * std::numbers::pi * n / box.length(),
                              0};
      add_line(part, box, continuation.periodic_z, k, line, weight);
    }
    return part;
  };
  analysis::PowerSpectrum sum = blank;
  reduce_planes(cells.y / 2 + 1, measure, [&](int, const analysis::PowerSpectrum& part) {
    sum.background += part.background;
    for (std::size_t n = 0; n < sum.power.size(); ++n) sum.power[n] += part.power[n];
    for (std::size_t n = 0; n < sum.compressive.size(); ++n)
      sum.compressive[n] += part.compressive[n];
  });
  return sum;
}

}  // namespace ismbox::detail

namespace ismbox::analysis {

/// The spectrum of `unit` × `field`, in the modes of the sheared box. It needs room for one more
/// field.
template <std::floating_point T>
PowerSpectrum power_spectrum(const Box& box, const Continuation& continuation, FieldView<T> field,
                             double unit = 1) {
  const std::array<FieldView<const T>, 1> components{field};
  return detail::spectrum_of<std::remove_const_t<T>>(box, continuation, components, unit);
}

/// The same for a vector, with its compressive part. It needs room for three.
template <std::floating_point T>
PowerSpectrum power_spectrum(const Box& box, const Continuation& continuation,
                             const std::array<FieldView<T>, 3>& field, double unit = 1) {
  const std::array<FieldView<const T>, 3> components{field[0], field[1], field[2]};
  return detail::spectrum_of<std::remove_const_t<T>>(box, continuation, components, unit);
}

}  // namespace ismbox::analysis
