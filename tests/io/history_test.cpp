#include <algorithm>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "ismbox/io/checkpoint.hpp"
#include "ismbox/ismbox.hpp"
#include "support/catch.hpp"

namespace history_test {

using namespace ismbox;
using namespace ismbox::literals;

struct Folder {
  std::filesystem::path path = std::filesystem::temp_directory_path() /
                               ("ismbox-history-" + std::to_string(std::random_device{}()));
  Folder() { std::filesystem::create_directory(path); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(path); }

  [[nodiscard]] std::string text(const std::string& name) const {
    return read_text_file(path / name, 1U << 20U).text;
  }

  /// As the manual's example, which restores a checkpoint if there is one.
  void run(double until, bool saves) const {
    Solver solver{Grid<double>{{8, 8, 8}, 32_pc}, FiniteVolume{}, WswCooling{},
                  RandomSupernovae{{.seed = 1}}, ShearingBox{OpenVertical{}}};
    if (std::filesystem::exists(path / "state.h5")) {
      Checkpoint{path / "state.h5"}.restore(solver);
    } else {
      solver.initialise(StratifiedDisc{});
    }
    Simulation simulation{solver};
    simulation.every(1_Myr, HistoryWriter{path / "history.csv"});
    simulation.every_step(SupernovaWriter{path / "supernovae.csv"});
    simulation.until(until);
    if (saves) write_checkpoint(path / "state.h5", solver);
  }
};

TEST_CASE("After a restore, the writers' tables are those of a run that never stopped") {
  const Folder whole;
  whole.run(2_Myr, false);  // A new run starts its tables afresh.
  whole.run(8_Myr, false);
  REQUIRE(std::ranges::count(whole.text("history.csv"), '\n') == 10);

  const Folder resumed;
  resumed.run(3_Myr, true);
  REQUIRE(std::ranges::count(resumed.text("supernovae.csv"), '\n') > 2);
  const bool crashes = GENERATE(false, true);
  if (crashes) resumed.run(6_Myr, false);
  resumed.run(8_Myr, false);
  for (const std::string name : {"history.csv", "supernovae.csv"}) {
    CHECK(resumed.text(name) == whole.text(name));
    CHECK(std::filesystem::exists(resumed.path / (name + ".superseded")) == crashes);
  }
}

TEST_CASE("A table past its limit is refused, and left as it is") {
  const Folder folder;
  const auto path = folder.path / "history.csv";
  const auto append = [&] { CsvFile{path, CsvFile::Mode::append}.write(CsvRow{}.add("a", 1)); };
  std::ofstream{path} << "a" << std::string((1U << 24U) + 1, '\n');
  CHECK_THROWS_WITH(append(), ContainsSubstring("history.csv: passes the limit of 16777216 lines"));
  std::filesystem::resize_file(path, 1U << 30U);
  CHECK_THROWS_WITH(append(),
                    ContainsSubstring("history.csv: is larger than the limit of 512 MiB"));
  CHECK(std::filesystem::file_size(path) == 1U << 30U);
}

}  // namespace history_test
