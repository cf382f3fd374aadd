#pragma once

#include <memory>
#include <string>
#include <tuple>
#include <utility>

#include "ismbox/app/model.hpp"
#include "ismbox/gpu.hpp"
#include "ismbox/scheme/any_scheme.hpp"
#include "ismbox/scheme/finite_difference.hpp"

namespace ismbox::detail {

#ifdef ISMBOX_SHARED_ENGINES  // The program links the files in examples/engines/.
extern template std::unique_ptr<AnyScheme> any_scheme(const FiniteDifference<6>&);
extern template std::unique_ptr<AnyScheme> any_scheme(const FiniteVolume<>&);
extern template std::unique_ptr<AnyScheme> any_scheme(const GpuFiniteVolume<>&);
#endif
#ifdef ISMBOX_SHARED_MHD_ENGINES
extern template std::unique_ptr<AnyScheme> any_scheme(const FiniteDifference<6, Mhd>&);
extern template std::unique_ptr<AnyScheme> any_scheme(const FiniteVolume<MonotonisedCentral, Mhd>&);
extern template std::unique_ptr<AnyScheme> any_scheme(
    const GpuFiniteVolume<MonotonisedCentral, Mhd>&);
#endif

}  // namespace ismbox::detail

namespace ismbox::app::detail {

/// Any method, equations and device as one policy, so a driver compiles one Solver for them all.
class ChosenScheme : public AnyScheme::Traits {
 public:
  template <class Real, class Cooling, class Boundary>
  using Engine = AnyEngine;

  explicit ChosenScheme(std::unique_ptr<AnyScheme> scheme)
      : Traits{scheme->traits()}, scheme_{std::move(scheme)} {}

  [[nodiscard]] Transport default_transport(double spacing) const {
    return scheme_->default_transport(spacing);
  }
  void validate(const Box& box) const { scheme_->validate(box); }

  template <class Real>
  [[nodiscard]] double bytes(const Domain& domain, const Physics& physics) const {
    return maker<Real>().bytes(domain, physics);
  }

  /// Throws a ParameterError if the device could not run this model. Collective.
  template <class Real, class Cooling>
  [[nodiscard]] DeviceUse check_device(const Domain& domain, const Physics& physics,
                                       const Cooling& cooling, const Additions& additions) const {
    if (on_device) fv::gpu::tables_of(cooling);
    return maker<Real>().check_device(domain, physics, additions);
  }

  template <class Real, class Cooling, class Boundary>
  [[nodiscard]] std::unique_ptr<AnyEngine> engine(const Domain& domain, const Physics& physics,
                                                  const Cooling& cooling,
                                                  const Boundary& boundary) const {
    const auto problem = ismbox::detail::Problem<Real>::of(domain, physics, cooling, boundary);
    if (!on_device) return maker<Real>().engine(*problem, nullptr);
    const auto policies = fv::gpu::policies_of(cooling, boundary);
    return maker<Real>().engine(*problem, &policies);
  }

 private:
  template <class Real>
  [[nodiscard]] const EngineMaker<Real>& maker() const {
    return std::get<const EngineMaker<Real>&>(scheme_->makers());
  }

  std::shared_ptr<const AnyScheme> scheme_;
};

/// Finite volumes for these equations, on the device of the settings.
template <class Equations>
ChosenScheme chosen_volumes(const Settings& settings, const Equations& equations) {
  const FiniteVolumeOptions& options = settings.finite_volume;
  if (settings.device == Device::cpu)
    return ChosenScheme{
        any_scheme(FiniteVolume<MonotonisedCentral, Equations>{options, equations})};
  if (settings.is_fd()) {
    throw ParameterError{"scheme", std::string{"fd runs only on the cpu, but --device is "} +
                                       settings.device.name() + "; a new run can take --scheme fv"};
  }
  return ChosenScheme{any_scheme(
      GpuFiniteVolume<MonotonisedCentral, Equations>{options, equations, settings.device.value})};
}

/// The same for equations that finite differences have too.
template <class Equations>
ChosenScheme chosen_scheme(const Settings& settings, const Equations& equations) {
  if (!settings.is_fd() || settings.device != Device::cpu)
    return chosen_volumes(settings, equations);
  return ChosenScheme{
      any_scheme(FiniteDifference<6, Equations>{settings.finite_difference, equations})};
}

}  // namespace ismbox::app::detail
