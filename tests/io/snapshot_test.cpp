#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "ismbox/io/averages.hpp"
#include "ismbox/io/snapshot_reader.hpp"
#include "ismbox/io/snapshot_writer.hpp"
#include "support/catch.hpp"

namespace snapshot_test {

using namespace ismbox;

/// As much of a Solver as its snapshots need: warm gas that rises at 3 km/s, with additions.
struct Model {
  [[nodiscard]] const Domain& domain() const { return grid; }
  [[nodiscard]] const Box& box() const { return grid.box(); }
  [[nodiscard]] const Physics& physics() const { return law; }
  [[nodiscard]] Continuation continuation() const { return {}; }
  [[nodiscard]] const RunState& state() const { return run; }
  [[nodiscard]] double time() const { return run.time; }
  [[nodiscard]] const Additions& additions() const { return added; }
  static std::string scheme_name() { return "test"; }
  [[nodiscard]] FieldView<const float> stored(int /*variable*/) const {
    return {&one, box().cells(), {0, 0, 0}};
  }
  [[nodiscard]] GasState<> cell(Index /*at*/) const {
    return {2, {0, 0, 3}, law.gas.pressure(2, 1e4)};
  }
  [[nodiscard]] double tracer(Index at, int n) const { return n == 0 ? at.x / 4.0 : 0.5; }

  Domain grid{Box{{3, 2, 4}, 10}};
  Physics law{.gravity = Gravity::none()};
  RunState run{};
  Additions added{};
  float one = 1;
};

TEST_CASE("what a model adds appears by name in its snapshots and averages") {
  const auto folder =
      std::filesystem::temp_directory_path() / ("ismbox-" + std::to_string(std::random_device{}()));
  std::filesystem::create_directories(folder);
  const auto path = folder / "snapshot.h5";
  Model model;
  model.added.add(Tracer{"metals"})
      .add(Tracer{"ejecta"})
      .add(VerticalPotential{"well", [](double z) { return z * z; }})
      .add(DerivedField{"odd_fraction", "",
                        [](const LocalGas& gas) { return gas.tracers[0] * gas.position.z(); }});
  write_snapshot(path, model,
                 {.run_id = "test",
                  .settings = "from = \"/home/me/run/checkpoint.h5\"\n"
                              "list = \"/a \\\"b\\\"/c.csv\"  # g/cm³\nrate = 1  # 1/Myr"});

  const SnapshotInfo info = read_snapshot_info(path);
  CHECK(info.tracers == std::vector<std::string>{"ejecta", "metals"});
  CHECK(info.settings == "from = \"checkpoint.h5\"\nlist = \"c.csv\"  # g/cm³\nrate = 1  # 1/Myr");
  CHECK(info.gravity.at(3) == Approx(-30));
  const auto gas = read_snapshot(path);
  CHECK(gas.fields().tracers.at(1).fraction(2, 1, 3) == 0.5);
  CHECK(gas.fields().tracers.at(1).fraction(1, 1, 3) == 0.25);
  CHECK(detail::hdf5::File::open(path)
            .dataset(detail::snapshot_dataset("odd_fraction"))
            .read_all<double>()
            .back() == 7.5);

  const CsvRow row = horizontal_average_rows(model).front();
  const std::string flux = detail::to_text(2 * 3 * 0.5 / (units::Msun * units::per_kpc2_Myr), 8);
  CHECK(row.header().ends_with(",warm_ejecta_flux_msun_kpc2_myr,hot_ejecta_flux_msun_kpc2_myr"));
  CHECK(row.values().ends_with("," + flux + ",0," + flux + ",0"));

  std::filesystem::remove(path);
  model.added.add(DerivedField{"huge", "erg", [](const LocalGas&) { return 1e51; }});
  CHECK_THROWS_WITH(write_snapshot(path, model, {.run_id = "test"}),
                    ContainsSubstring("huge is 1e+51"));
  model.added.add(DerivedField{"metals_fraction", "", [](const LocalGas&) { return 0; }});
  CHECK_THROWS_WITH(write_snapshot(path, model, {.run_id = "test"}),
                    ContainsSubstring("something else"));
  CHECK_FALSE(std::filesystem::exists(path));
  std::filesystem::remove_all(folder);
}

}  // namespace snapshot_test
