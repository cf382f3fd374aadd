#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ismbox/cosmic_rays/host_diffusion.hpp"
#include "ismbox/supernovae/blast_profile.hpp"
#include "ismbox/terms/additions.hpp"
#include "ismbox/terms/tiled_gas.hpp"

namespace ismbox {
namespace detail::cosmic_rays {

/// Neither term needs short intervals: one has its own clock, and the other is exact in still gas.
inline constexpr double longest_split = 0.5 * units::Myr;

/// Takes their part of each supernova, and diffuses them. Its Account has what diffuses out.
class Transport : public SplitTerm {
 public:
  explicit Transport(const CosmicRayOptions& options)
      : SplitTerm{"cosmic_ray_escape"}, options_{options} {}
  /// A copy makes its own arrays.
  Transport(const Transport& other)
      : SplitTerm{other}, options_{other.options_}, times_{other.times_} {}
  Transport(Transport&&) = default;
  Transport& operator=(const Transport&) = delete;
  ~Transport() override = default;

  void start(const BoxGas& gas) override {
    require_fluid(gas);
    times_ = {gas.time(), gas.time(), gas.time()};
  }
  [[nodiscard]] double longest_interval(const BoxGas& /*gas*/) const override {
    return longest_split;
  }
  [[nodiscard]] double bytes_per_cell() const override { return 5 * 1.5 * sizeof(double); }
  [[nodiscard]] double bytes_per_cell_with_device() const override { return 0; }

  [[nodiscard]] bool has_own_clock() const override { return options_.diffusivity > 0; }
  /// The field that guides them is frozen for a step, and a young remnant bends it in about the
  /// time that its shell takes to form.
  [[nodiscard]] double longest_gas_step(const BoxGas& gas) const override {
    return has_own_clock() && gas.time() < times_.young_until ? 0.05 * units::Myr : HUGE_VAL;
  }
  void catch_up(EditableGas& gas, double time) override {
    if (time <= times_.diffused) return;
    diffusion_for(gas).advance(gas, time - times_.diffused, times_.diffused - times_.source,
                               options_);
    times_.diffused = time;
  }

  [[nodiscard]] double supernova_share() const override { return options_.fraction; }
  void take_share(EditableGas& gas, const Explosion& explosion, double energy) override {
    times_.source = times_.diffused;
    times_.young_until = gas.time() + 0.5 * units::Myr;
    const Surroundings site{gas.domain(), gas.continuation(), explosion.centre};
    const BlastProfile profile{.radius = explosion.radius};
    const double reach = BlastProfile::reach * profile.radius;
    const auto weight = [&](Index, const Offset& offset) {
      return std::array{profile.weight(offset)};
    };
    const double peak = energy / (site.sum_within<1>(reach, weight)[0] * gas.box().cell_volume());
    TiledGas cells{gas};
    site.for_each_within(reach, [&](Index cell, const Offset& offset) {
      Patch& patch = cells.patch_to_change(cell);
      const double density = patch.gas(cell).density;
      double& per_mass = patch.carried(cell).front();
      per_mass = CosmicRayFluid::amount(CosmicRayFluid::energy(density * per_mass) +
                                        peak * profile.weight(offset)) /
                 density;
    });
    cells.write_back();
  }

  [[nodiscard]] std::vector<double> state() const override {
    return {times_.diffused, times_.source, times_.young_until};
  }
  void restore(std::span<const double> state) override {
    if (state.size() != 3) throw Error{"the saved state of " + name() + " is not three times"};
    times_ = {state[0], state[1], state[2]};
  }

 private:
  Diffusion& diffusion_for(EditableGas& gas) {
    if (auto* on_device = dynamic_cast<Diffusion*>(gas.fluid_operator())) return *on_device;
    if (!on_host_)
      in_precision(
          gas, [&]<class Real>(Real) { on_host_ = std::make_unique<HostDiffusion<Real>>(gas); });
    return *on_host_;
  }

  CosmicRayOptions options_;
  struct Times {
    double diffused = 0;     // Up to which they have diffused.
    double source = 0;       // Of the latest supernova, or of the start.
    double young_until = 0;  // For that supernova's remnant.
  } times_;
  std::unique_ptr<Diffusion> on_host_;
};

/// Hadronic and Coulomb collisions: de/dt = −Λ n_H e. That energy leaves the model.
class Losses : public SplitTerm {
 public:
  /// Λ n_H/ρ, with Λ = 7.51e-16 cm³/s and n_H = ρ/(1.4 m_H).
  static constexpr double rate =
      7.51e-16 * units::cm3 / units::second / (1.4 * units::hydrogen_mass);

  Losses() : SplitTerm{"cosmic_ray_losses"} {}

  [[nodiscard]] double longest_interval(const BoxGas& /*gas*/) const override {
    return longest_split;
  }
  void open(EditableGas& gas, double interval) override { lose(gas, interval / 2); }
  void close(EditableGas& gas, double interval) override { lose(gas, interval / 2); }

 private:
  static void lose(EditableGas& gas, double duration) {
    in_precision(gas, [&]<class Real>(Real) {
      using V = simd::Batch<Real>;
      const V exponent = simd::constant<V>(-0.75 * rate * duration);  // The amount is p^(3/4).
      change_amounts<Real>(gas, [&](Index /*cell*/, const V& density, const V& per_mass) {
        return per_mass * simd::exp(simd::max(exponent * density, simd::constant<V>(-80)));
      });
    });
  }
};

}  // namespace detail::cosmic_rays

/// The source, the diffusion and the losses of cosmic rays, for `Solver::add`. The scheme's
/// equations must be WithCosmicRays.
inline Additions cosmic_ray_terms(const CosmicRayOptions& options = {}) {
  options.validate();
  Additions terms;
  terms.add(detail::cosmic_rays::Transport{options});
  if (options.losses) terms.add(detail::cosmic_rays::Losses{});
  return terms;
}

}  // namespace ismbox
