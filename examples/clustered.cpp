// A driver with supernovae of its own, a flag of its own, a tracer and a term. It has all the
// flags, files and restarts of ismbox-wsw.

#include <cstdint>
#include <ismbox/app/compose.hpp>
#include <optional>

using namespace ismbox;
using namespace ismbox::literals;

/// One OB association after another is active, and its members explode close together.
struct Associations {
  RandomSupernovae field;  ///< It gives the times, and the associations' places.
  int members = 1;
  std::uint64_t seed = 1;

  [[nodiscard]] std::optional<Supernova> next(const Supernova& previous, const Box& box) const {
    return field.next(previous, box);
  }
  [[nodiscard]] Position site(const Supernova& star, int /*attempt*/, const Box& box) const {
    const Position centre = field.site({.number = (star.number - 1) / members}, 0, box);
    RandomStream random{seed, static_cast<std::uint64_t>(star.number), 0, 0};
    return centre + Position{random.symmetric(10_pc), random.symmetric(10_pc), 0};
  }
  [[nodiscard]] Blast blast(const Supernova& star) const { return field.blast(star); }
  static SiteRules site_rules() { return SiteRules::accept_all(); }
};

int main(int argc, char** argv) {
  int members = 10;
  const app::Model model{
      .program = "ismbox-clustered",
      .description = "The shearing box, with supernovae in associations.",
      .policies =
          [&](const app::Setup& setup) {
            if (members < 1) throw ParameterError{"cluster-size", "must be at least 1"};
            const app::Settings& settings = setup.settings;
            const Associations supernovae{RandomSupernovae{settings.supernovae}, members,
                                          settings.supernovae.seed};
            Additions additions;
            additions.add(Tracer{"metals", {.ejecta = 0.1}});
            additions.add(
                HeatSource{"cosmic_rays", [](const LocalGas&) { return 1e-3 * units::erg_g_s; }});
            return app::compose(setup, WswCooling{}, supernovae,
                                ShearingBox{settings.open_boundary}, settings.disc, additions);
          },
      .flags =
          [&](app::Flags& flags) {
            flags.add("cluster-size", &members, app::in::number, "Supernovae in each association");
          }};
  return app::run(model, argc, argv);
}
