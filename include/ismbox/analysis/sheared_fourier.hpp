#pragma once

#include <Eigen/Core>
#include <complex>
#include <numbers>
#include <type_traits>
#include <unsupported/Eigen/FFT>

#include "ismbox/core/box.hpp"

namespace ismbox::detail {

/// The Fourier transform of a horizontal plane with f(x + Lx, y + δ) = f(x, y), exact for any δ.
/// Its modes are exp(i(k_x x + k_y y)) with k_x = (2πm − k_y δ)/Lx. After the transform along y,
/// a factor exp(i k_y δ x/Lx) makes each k_y periodic in x. Each thread needs its own object.
class ShearedFourier {
 public:
  using Plane = Eigen::ArrayXXd;      // Indexed (j, i).
  using Spectrum = Eigen::ArrayXXcd;  // Indexed (m, n), for k_y = 2πn/Ly ≥ 0.

  ShearedFourier(const Box& box, double shear_offset)
      : nx_{box.cells().x}, ny_{box.cells().y}, unshear_(nx_, ny_ / 2 + 1) {
    constexpr double two_pi = 2 * std::numbers::pi;
    fft_.SetFlag(Eigen::FFT<double>::HalfSpectrum);
    wavenumber_squared_.resize(nx_, unshear_.cols());
    wavenumber_x_.resize(nx_, unshear_.cols());
    for (int n = 0; n < unshear_.cols(); ++n) {
      const double ky = two_pi * n / box.length();
      const double twist = ky * wrap(shear_offset, box.length());
      for (int m = 0; m < nx_; ++m) {
        unshear_(m, n) = std::polar(1.0, twist * m / nx_);
        // Of the aliases of k_x, the grid resolves the one nearest to zero.
        const double kx = std::remainder(two_pi * m - twist, two_pi * nx_) / box.width();
        wavenumber_x_(m, n) = kx;
        wavenumber_squared_(m, n) = kx * kx + ky * ky;
      }
    }
  }

  [[nodiscard]] const Eigen::ArrayXXd& wavenumber_squared() const { return wavenumber_squared_; }
  [[nodiscard]] const Eigen::ArrayXXd& wavenumber_x() const { return wavenumber_x_; }

  /// `field` is indexed (i, j). The result lasts until the next call.
  template <class Field>
  Spectrum& forward(const Field& field) {
    plane_ = field.transpose();
    for (int i = 0; i < nx_; ++i) forward_line(&along_y_(0, i), &plane_(0, i), ny_);
    periodic_ = along_y_.transpose();
    periodic_ *= unshear_;
    for (int n = 0; n < spectrum_.cols(); ++n)
      forward_line(&spectrum_(0, n), &periodic_(0, n), nx_);
    return spectrum_;
  }

  /// The result lasts until the next call.
  const Plane& inverse(const Spectrum& spectrum) {
    for (int n = 0; n < spectrum.cols(); ++n) inverse_line(&periodic_(0, n), &spectrum(0, n), nx_);
    periodic_ *= unshear_.conjugate();
    along_y_ = periodic_.transpose();
    // The shortest wave along y has no sine on the grid.
    if (ny_ % 2 == 0) along_y_.row(ny_ / 2).imag().setZero();
    for (int i = 0; i < nx_; ++i) inverse_line(&plane_(0, i), &along_y_(0, i), ny_);
    return plane_;
  }

 private:
  // Eigen's FFT cannot take a single point.
  template <class Value>
  void forward_line(std::complex<double>* to, const Value* from, int size) {
    if (size == 1) {
      *to = *from;
    } else {
      fft_.fwd(to, from, size);
    }
  }
  template <class Value>
  void inverse_line(Value* to, const std::complex<double>* from, int size) {
    if (size > 1) {
      fft_.inv(to, from, size);
    } else if constexpr (std::is_same_v<Value, double>) {
      *to = from->real();
    } else {
      *to = *from;
    }
  }

  int nx_;
  int ny_;
  Spectrum unshear_;
  Eigen::ArrayXXd wavenumber_squared_;
  Eigen::ArrayXXd wavenumber_x_;
  Eigen::FFT<double> fft_;
  // Kept between planes, as fresh memory costs as much as the transform.
  Plane plane_{ny_, nx_};
  Spectrum along_y_{unshear_.cols(), unshear_.rows()};
  Spectrum periodic_{unshear_.rows(), unshear_.cols()};
  Spectrum spectrum_{unshear_.rows(), unshear_.cols()};
};

}  // namespace ismbox::detail
