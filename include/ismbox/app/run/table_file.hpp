#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <utility>
#include <vector>

#include "ismbox/io/csv_file.hpp"
#include "ismbox/io/posix_file.hpp"

namespace ismbox::app::detail {

using namespace ismbox::detail;

/// A CSV file that never keeps half a row, and can be cut back to where a checkpoint left it.
class TableFile {
 public:
  /// Keeps the first `lines` lines of the file, or as many as it has.
  TableFile(std::filesystem::path path, std::int64_t lines)
      : path_{std::move(path)}, file_{path_, O_WRONLY | O_CREAT} {
    std::ifstream old{path_, std::ios::binary};
    std::uintmax_t bytes = 0;
    for (std::string line; lines_ < lines && std::getline(old, line) && !old.eof(); ++lines_) {
      bytes += line.size() + 1;
      if (lines_ == 0) header_ = line.substr(0, line.find('\r'));
    }
    std::filesystem::resize_file(path_, bytes);
  }

  /// With the header.
  [[nodiscard]] std::int64_t lines() const { return lines_; }

  /// Gives the file the header of `row`, if it has none.
  void start(const CsvRow& row) {
    if (lines_ == 0) {
      file_.append(row.header() + "\n");
      header_ = row.header();
      lines_ = 1;
    }
    if (header_ != row.header()) {
      throw Error{path_.string() +
                  " has other columns than this program writes; move it away, and "
                  "a resumed run starts a new one"};
    }
  }

  void append(const std::vector<CsvRow>& rows) {
    std::string text;
    for (const CsvRow& row : rows) {
      start(row);
      text += row.values() + "\n";
    }
    if (text.find("nan") != std::string::npos || text.find("inf") != std::string::npos) {
      throw Error{"a row was not added to " + path_.string() + ", as it holds NaN or infinity"};
    }
    file_.append(text);
    lines_ += std::ssize(rows);
  }

  void sync() const { file_.sync(); }

 private:
  std::filesystem::path path_;
  PosixFile file_;
  std::string header_;
  std::int64_t lines_ = 0;
};

}  // namespace ismbox::app::detail
