#pragma once

#include <array>

#include "ismbox/scheme/finite_difference/face_fluxes.hpp"

namespace ismbox::detail::fd {

/// The code of the paper's authors took ν and χ to be uniform within the derivatives, though both
/// go as √T. This takes what it lacked off a row of `tendency`: the force νW·∇ln T per mass, and
/// the heating ½c_pρTχ|∇ln T|². Returns the energy that this gives the row in unit time.
template <int Order, class Real>
[[gnu::noinline, gnu::flatten]] double omit_diffusivity_gradients(
    const RowStack<Order / 2, Real>& row, RowShape<Real> shape,
    const FaceConstants<Real>& constants, Real inverse_spacing, Row<Real> tendency) {
  using V = simd::Batch<Real>;
  using Stencil = CentralStencil<Order>;
  V power(Real{0});
  for (int j = 0; j < shape.padded(); j += shape.lanes) {
    const auto cell = row + j;
    const auto gradient = [&](int variable) {
      return std::array{Stencil::derivative(cell.template line<0>(variable)),
                        Stencil::derivative(cell.template line<1>(variable)),
                        Stencil::derivative(cell.template line<2>(variable))};
    };
    const auto d_log_theta = gradient(slot::log_theta);
    const std::array du{gradient(slot::velocity), gradient(slot::velocity + 1),
                        gradient(slot::velocity + 2)};
    const V third_of_expansion = (du[0][0] + du[1][1] + du[2][2]) * (Real{1} / 3);
    const V crossing_rate = inverse_spacing * cell.load(slot::sound_speed);

    V work(Real{0});
    for (int i = 0; i < 3; ++i) {
      const V strained =
          Real{0.5} * (dot(du[i], d_log_theta) + dot({du[0][i], du[1][i], du[2][i]}, d_log_theta)) -
          third_of_expansion * d_log_theta[i];
      const V force = constants.viscous_length * crossing_rate * strained;
      (tendency + j).store(slot::velocity + i, (tendency + j).load(slot::velocity + i) - force);
      work += cell.load(slot::velocity + i) * force;
    }
    const V heating = constants.gamma / 2 * constants.conductive_length * crossing_rate *
                      dot(d_log_theta, d_log_theta);  // Over the heat.
    (tendency + j).store(slot::entropy, (tendency + j).load(slot::entropy) - heating);
    const V heat = cell.load(slot::bulk_modulus) / (constants.gamma * (constants.gamma - 1));
    power -= shape.without_padding(j, cell.load(slot::density) * work + heat * heating);
  }
  return sum_lanes(power);
}

}  // namespace ismbox::detail::fd
