#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <tuple>

#include "ismbox/device/device.hpp"
#include "ismbox/equations/equations.hpp"
#include "ismbox/scheme/problem.hpp"
#include "ismbox/scheme/scheme.hpp"

// One of the library's schemes behind virtual functions, for a program that chooses it at run time.
// Its engines are then compiled once, and not for each cooling and boundary.

namespace ismbox::detail {

namespace fv::gpu {
struct Policies;
}

/// What depends on the precision.
template <class Real>
class EngineMaker {
 public:
  virtual ~EngineMaker() = default;

  [[nodiscard]] virtual double bytes(const Domain& domain, const Physics& physics) const = 0;
  /// As GpuFiniteVolume::check_device, but for the cooling.
  [[nodiscard]] virtual DeviceUse check_device(const Domain& domain, const Physics& physics,
                                               const Additions& additions) const = 0;
  /// Only an engine on a device takes the `policies`.
  [[nodiscard]] virtual std::unique_ptr<AnyEngine> engine(
      const Problem<Real>& problem, const fv::gpu::Policies* policies) const = 0;
};

class AnyScheme {
 public:
  /// The scheme's constants.
  struct Traits {
    std::string_view name;
    std::span<const Variable> variables;
    int min_cells;
    int order;  ///< 0 if it has none.
    bool magnetic;
    bool on_device;
  };

  virtual ~AnyScheme() = default;

  [[nodiscard]] virtual Traits traits() const = 0;
  [[nodiscard]] virtual Transport default_transport(double spacing) const = 0;
  virtual void validate(const Box& box) const = 0;
  [[nodiscard]] virtual std::tuple<const EngineMaker<float>&, const EngineMaker<double>&> makers()
      const = 0;
};

template <class Scheme>
concept RunsOnDevice = requires(Scheme scheme) { scheme.device; };

template <class Scheme, class Real>
class EngineMakerOf final : public EngineMaker<Real> {
 public:
  explicit EngineMakerOf(const Scheme& scheme) : scheme_{scheme} {}

  [[nodiscard]] ISMBOX_COLD double bytes(const Domain& domain,
                                         const Physics& physics) const override {
    return scheme_.template bytes<Real>(domain, physics);
  }
  [[nodiscard]] ISMBOX_COLD DeviceUse
  check_device([[maybe_unused]] const Domain& domain, [[maybe_unused]] const Physics& physics,
               [[maybe_unused]] const Additions& additions) const override {
    if constexpr (RunsOnDevice<Scheme>) {
      return {scheme_.template check_device<Real>(domain, physics, NoCooling{}, additions),
              scheme_.template device_bytes<Real>(domain, physics, additions)};
    }
    return {};
  }
  [[nodiscard]] ISMBOX_COLD std::unique_ptr<AnyEngine> engine(
      const Problem<Real>& problem,
      [[maybe_unused]] const fv::gpu::Policies* policies) const override {
    // The library's engines have one type for all coolings and boundaries.
    using Engine = typename Scheme::template Engine<Real, NoCooling, PeriodicBox<>>;
    if constexpr (RunsOnDevice<Scheme>) {
      return std::unique_ptr<AnyEngine>{new Engine(scheme_, problem, *policies)};
    } else {
      return std::unique_ptr<AnyEngine>{new Engine(scheme_, problem)};
    }
  }

 private:
  Scheme scheme_;
};

template <class Scheme>
class SchemeOf final : public AnyScheme {
 public:
  explicit SchemeOf(const Scheme& scheme) : scheme_{scheme} {}

  [[nodiscard]] Traits traits() const override {
    return {Scheme::name,           Scheme::variables,      Scheme::min_cells,
            stencil_order(scheme_), MagneticScheme<Scheme>, RunsOnDevice<Scheme>};
  }
  [[nodiscard]] Transport default_transport(double spacing) const override {
    return scheme_.default_transport(spacing);
  }
  ISMBOX_COLD void validate(const Box& box) const override { scheme_.validate(box); }
  [[nodiscard]] std::tuple<const EngineMaker<float>&, const EngineMaker<double>&> makers()
      const override {
    return {in_single_, in_double_};
  }

 private:
  Scheme scheme_;
  EngineMakerOf<Scheme, float> in_single_{scheme_};
  EngineMakerOf<Scheme, double> in_double_{scheme_};
};

/// The files in examples/engines/ compile this for the drivers.
template <class Scheme>
ISMBOX_COLD std::unique_ptr<AnyScheme> any_scheme(const Scheme& scheme) {
  return std::unique_ptr<AnyScheme>{new SchemeOf<Scheme>{scheme}};
}

}  // namespace ismbox::detail
