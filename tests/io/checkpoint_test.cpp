#include "ismbox/io/checkpoint.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <limits>
#include <numeric>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "ismbox/io/csv_file.hpp"
#include "ismbox/io/snapshot_writer.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace checkpoint_test {

using namespace ismbox;

/// As much of a Solver as its files need, with every stored value different.
template <class Real>
struct Model {
  explicit Model(Index cells) : grid{Box{cells, 4}}, values(stored_variables * cells.product()) {
    std::iota(values.begin(), values.end(), Real{1});
  }

  [[nodiscard]] const Domain& domain() const { return grid; }
  [[nodiscard]] const Box& box() const { return grid.box(); }
  [[nodiscard]] Physics physics() const { return law; }
  [[nodiscard]] int stencil_order() const { return order; }
  [[nodiscard]] Continuation continuation() const { return {.periodic_z = periodic_z}; }
  [[nodiscard]] const RunState& state() const { return run; }
  [[nodiscard]] double time() const { return run.time; }
  void restore(const RunState& state) { run = state; }

  static std::string scheme_name() { return "test"; }
  static std::string variable_name(int n) {
    return std::array{"density", "velocity_x", "velocity_y", "velocity_z", "pressure"}[n];
  }
  [[nodiscard]] FieldView<const Real> stored(int n) const {
    return {&values[n * box().cells().product()], box().cells()};
  }
  FieldView<Real> stored_for_writing(int n) {
    return {&values[n * box().cells().product()], box().cells()};
  }
  [[nodiscard]] GasState<> cell(Index at) const {
    return {stored(0)[at], {stored(1)[at], stored(2)[at], stored(3)[at]}, stored(4)[at]};
  }

  Domain grid;
  std::vector<Real> values;
  RunState run{};
  Physics law{};
  int order = 6;
  bool periodic_z = false;
};

/// The same with additions.
struct ExtendedModel : Model<double> {
  ExtendedModel(Index cells, const std::vector<std::string>& tracers,
                const std::vector<std::string>& terms)
      : Model{cells} {
    for (const std::string& name : tracers)
      parts.add(Tracer{name, {.initial = [](const Position&) { return 0.25; }}});
    for (const std::string& name : terms) booked.push_back({name});
    values.resize((stored_variables + tracers.size()) * cells.product());
  }

  [[nodiscard]] const Additions& additions() const { return parts; }
  [[nodiscard]] const std::vector<Account>& accounts() const { return booked; }
  [[nodiscard]] std::vector<NamedValue> saved_values() const {
    std::vector<NamedValue> saved(booked.size());
    for (std::size_t n = 0; n < saved.size(); ++n) saved[n] = {booked[n].name + "/mass", 7};
    return saved;
  }
  void restore(const RunState& /*state*/, const std::vector<NamedValue>& saved) {
    restored = saved;
  }
  void set_cell(Index at, const GasState<>& gas) { stored_for_writing(0)[at] = gas.density; }
  void set_tracer(Index at, int n, double share) {
    stored_for_writing(stored_variables + n)[at] = share;
  }

  Additions parts;
  std::vector<Account> booked;
  std::vector<NamedValue> restored;
};

using testing::Scratch;

TEST_CASE_METHOD(Scratch, "Files hold every value of a grid that is written in several pieces") {
  const Index cells{70, 61, 67};
  Model<float> written{cells};
  written.run = {1.5,
                 2.5,
                 3,
                 4,
                 5,
                 6,
                 {7, 8.5, 1},
                 9.5,
                 Limit::cooling,
                 {10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21}};
  write_checkpoint(file, written,
                   {.provenance = new_provenance(RbnCooling{}), .bookmarks = "page 3"});

  const Checkpoint checkpoint{file};
  Model<float> read{cells};
  read.values.assign(read.values.size(), 0);
  checkpoint.restore(read);
  CHECK((read.values == written.values));
  CHECK(read.run == written.run);
  CHECK(checkpoint.header().notes.bookmarks == "page 3");
  CHECK(checkpoint.header().notes.provenance.cooling == "rbn");
  CHECK(checkpoint.header().notes.provenance.cooling_table.at(1).coefficient == 8.36e15);

  write_snapshot(folder / "snapshot.h5", written, {});
  const auto velocity = ismbox::detail::hdf5::File::open(folder / "snapshot.h5")
                            .dataset("data/grid_0000000000/velocity_x")
                            .read_all<float>();
  CHECK(std::equal(velocity.begin(), velocity.end(), written.stored(1).data()));
}

TEST_CASE_METHOD(Scratch, "A checkpoint is restored only into a solver of its own kind") {
  write_checkpoint(file, Model<float>{{4, 5, 6}});
  Model<float> other_grid{{5, 4, 6}};
  Model<double> other_precision{{4, 5, 6}};
  CHECK_THROWS_WITH(Checkpoint{file}.restore(other_grid), ContainsSubstring("the grid"));
  CHECK_THROWS_WITH(Checkpoint{file}.restore(other_precision), ContainsSubstring("the precision"));

  const auto refuses = [&](const std::string& what, const auto& change) {
    Model<float> model{{4, 5, 6}};
    change(model);
    CHECK_THROWS_WITH(Checkpoint{file}.restore(model), ContainsSubstring(what));
  };
  refuses("gamma", [](auto& model) { model.law.gas.gamma = 1.4; });
  refuses("molecular weight", [](auto& model) { model.law.gas.mean_molecular_weight = 1; });
  refuses("viscous", [](auto& model) { model.law.transport.viscous_length = 1; });
  refuses("conductive", [](auto& model) { model.law.transport.conductive_length = 1; });
  refuses("top and bottom", [](auto& model) { model.periodic_z = true; });
  refuses("order", [](auto& model) { model.order = 4; });
}

TEST_CASE_METHOD(Scratch, "Releases that know other entries read each other's, or say why not") {
  namespace io = ismbox::detail;
  Model<float> model{{4, 5, 6}};
  model.run = {.time = 2, .limit = Limit::density, .ledger = {.floor_mass = 3, .cooling = -4}};
  const CheckpointHeader header = io::header_of(model, {});
  const auto read_back = [&](const auto& change) {
    io::Entries entries;
    io::for_each_header_entry(header, io::EntryWriter{entries});
    change(entries);
    const auto stored = io::hdf5::File::create(file);
    io::write_header(stored, entries, {});
    return io::read_header(stored.group("ismbox"), io::checkpoint_format).state;
  };

  const RunState older = read_back([](io::Entries& entries) { entries.erase("floor_mass"); });
  CHECK(older == RunState{.time = 2, .limit = Limit::density, .ledger = {.cooling = -4}});
  CHECK(read_back([](io::Entries& entries) { entries["limit"] = "heating"; }).limit ==
        Limit::heating);
  CHECK_THROWS_WITH(read_back([](io::Entries& entries) { entries["limit"] = "x"; }), "the limit x");
  CHECK_THROWS(read_back([](io::Entries& entries) { entries["dust_mass"] = 1.0; }));
  CHECK_THROWS_WITH(Checkpoint{file},
                    ContainsSubstring("dust_mass") && ContainsSubstring("newer release"));
}

TEST_CASE_METHOD(Scratch, "Tracers and terms are restored by name, and refused by name") {
  const Index cells{4, 5, 6};
  ExtendedModel written{cells, {"dust", "iron"}, {"wind"}};
  written.set_tracer({1, 2, 3}, 1, 0.5);
  write_checkpoint(file, written);
  const Checkpoint checkpoint{file};

  ExtendedModel reordered{cells, {"iron", "dust"}, {"wind"}};
  checkpoint.restore(reordered);
  CHECK(reordered.stored(5)(1, 2, 3) == 0.5);
  CHECK(reordered.stored(6)(1, 2, 3) == 0);
  CHECK(reordered.restored == std::vector<NamedValue>{{"wind/mass", 7}});

  const auto refuses = [&](auto model, const std::string& message) {
    CHECK_THROWS_WITH(checkpoint.restore(model), ContainsSubstring(message));
  };
  refuses(Model<double>{cells}, "the tracer dust, which this model lacks");
  refuses(ExtendedModel{cells, {"dust", "iron", "ice"}, {"wind"}}, "model has the tracer ice");
  refuses(ExtendedModel{cells, {"dust", "iron"}, {}}, "the term wind, which this model lacks");
  refuses(ExtendedModel{cells, {"dust", "iron"}, {"wind", "arm"}}, "model has the term arm");
  reordered.parts.add(VerticalPotential{"bulge", [](double z) { return z; }});
  refuses(reordered, "model has the potential bulge");
}

TEST_CASE_METHOD(Scratch, "A remap conserves each tracer within its range, and starts new ones") {
  ExtendedModel old{{4, 4, 4}, {"dust"}, {}};
  for (int n = 0; n < 64; ++n) old.values[5 * 64 + n] = n % 3 == 0 ? 0.1 : 0.9;
  write_checkpoint(file, old);
  ExtendedModel fine{{6, 6, 6}, {"ice", "dust"}, {}};
  fine.grid = Domain{Box{{6, 6, 6}, 16.0 / 6}};
  Checkpoint{file}.load_gas(fine);

  const auto variable = [](const ExtendedModel& model, int n) {
    return Eigen::Map<const Eigen::ArrayXd>{model.stored(n).data(), model.box().cells().product()};
  };
  CHECK((variable(fine, 0) * variable(fine, 6)).mean() ==
        Approx((variable(old, 0) * variable(old, 5)).mean()).epsilon(1e-13));
  CHECK((variable(fine, 6) - 0.5).abs().maxCoeff() == Approx(0.4).epsilon(1e-13));
  CHECK((variable(fine, 5) == 0.25).all());
}

TEST_CASE_METHOD(Scratch, "A checkpoint keeps the energies of listed supernovae") {
  write_checkpoint(file, Model<float>{{4, 5, 6}},
                   {.provenance = {}, .supernova_list = {{.time = 1}, {.time = 2, .energy = 5}}});
  const auto list = Checkpoint{file}.header().notes.supernova_list;
  CHECK_FALSE(list.at(0).energy);
  CHECK(list.at(1).energy == 5);
}

TEST_CASE_METHOD(Scratch, "A table that is appended to gains columns, and keeps its own") {
  std::ofstream{file} << "# Mine\nb,note,a\n1,\"x, y\",2";
  CsvFile{file, CsvFile::Mode::append}.write(CsvRow{}.add("a", 3).add("b", 4).add("c", 5));
  CHECK((std::ostringstream{} << std::ifstream{file}.rdbuf()).str() ==
        "# Mine\nb,note,a,c\n1,\"x, y\",2,\n4,,3,5\n");
}

TEST_CASE_METHOD(Scratch, "NaN is never written, and never replaces a good file") {
  Model<double> model{{4, 5, 6}};
  write_checkpoint(file, model);
  model.values.back() = std::numeric_limits<double>::quiet_NaN();
  CHECK_THROWS_WITH(write_checkpoint(file, model), ContainsSubstring("NaN"));
  CHECK_THROWS_WITH(write_snapshot(file, model, {}), ContainsSubstring("NaN"));
  Checkpoint{file}.restore(model);
  CHECK(model.values.back() == 600);
}

struct FreeFree {
  template <class V>
  [[nodiscard]] CoolingRate<V> at_log_temperature(const V& log_temperature) const {
    const V half = simd::constant<V>(0.5);
    return {simd::constant<V>(1e21 * units::erg_cm3_g2_s) * simd::exp(half * log_temperature),
            half};
  }
};

TEST_CASE("A user's cooling policy is recorded as power laws") {
  const PowerLaw law = new_provenance(FreeFree{}).cooling_table.at(120);
  CHECK(law.temperature == Approx(1e6));
  CHECK(law.coefficient == Approx(1e21));
  CHECK(law.exponent == 0.5);
}

}  // namespace checkpoint_test
