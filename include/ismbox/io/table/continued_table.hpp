#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "ismbox/core/cold.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/io/csv_file.hpp"
#include "ismbox/io/table/rewind.hpp"

namespace ismbox::detail {

/// Opens the table of a writer that begins at `time` with the row `next`. `earlier_rows` is as for
/// TableRewind.
ISMBOX_COLD inline CsvFile continued_table(const std::filesystem::path& path,
                                           std::optional<CsvFile::Mode> mode, double time,
                                           std::optional<std::int64_t> earlier_rows,
                                           const CsvRow& next) {
  const bool continues =
      time > 0 && mode != CsvFile::Mode::replace && std::filesystem::is_regular_file(path);
  if (continues) TableRewind{path, time / units::Myr, earlier_rows}.apply(next.values());
  CsvFile file{path, continues ? CsvFile::Mode::append : mode.value_or(CsvFile::Mode::replace)};
  file.start(next);
  return file;
}

}  // namespace ismbox::detail
