#pragma once

#include <algorithm>
#include <array>
#include <boost/endian/conversion.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "ismbox/core/error.hpp"
#include "ismbox/io/text/unicode.hpp"

namespace ismbox {

/// A fault in a file that the user brought. The message begins with "file:" or "file:line:".
class InputError : public Error {
 public:
  ISMBOX_COLD InputError(const std::string& file, const std::string& problem)
      : Error{file + ": " + problem} {}
  ISMBOX_COLD InputError(const std::string& file, int line, const std::string& problem)
      : InputError{file + ":" + std::to_string(line), problem} {}
};

/// A decoded file: UTF-8, but for any bytes of a legacy code page, with lines that end in '\n'.
struct TextFile {
  std::string name;  ///< For messages.
  std::string text;
};

namespace detail {

ISMBOX_COLD inline void refuse_binary_formats(std::string_view bytes, const std::string& name) {
  using Format = std::pair<std::string_view, const char*>;
  for (const auto& [signature, what] :
       {Format{"\x1F\x8B", "is compressed with gzip; unpack it"},
        Format{"PK\x03\x04", "is a zip archive or a workbook; unpack it, or save it as CSV"},
        Format{"\xD0\xCF\x11\xE0", "is an Office document; save it as CSV"},
        Format{"\x89HDF", "is an HDF5 file, not text"}}) {
    if (bytes.starts_with(signature)) throw InputError{name, what};
  }
}

/// `bytes` begin with a byte-order mark.
template <class Unit>
ISMBOX_COLD std::string wide_to_utf8(std::string_view bytes, const std::string& name) {
  const std::string marked = "is marked as UTF-" + std::to_string(8 * sizeof(Unit));
  if (bytes.size() % sizeof(Unit) != 0) {
    throw InputError{name, marked + ", but ends in the middle of a character"};
  }
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  std::memcpy(units.data(), bytes.data(), bytes.size());
  if (units.front() != 0xFEFF) {
    for (Unit& unit : units) unit = boost::endian::endian_reverse(unit);
  }
  try {
    return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw InputError{name, marked + ", but is damaged"};
  }
}

/// UTF-8 with '\n' for every kind of line ending. Zero bytes stay.
ISMBOX_COLD inline std::string plain_text(std::string text, const std::string& name) {
  using namespace std::string_view_literals;
  refuse_binary_formats(text, name);
  if (text.starts_with("\xFF\xFE\0\0"sv) || text.starts_with("\0\0\xFE\xFF"sv)) {
    text = wide_to_utf8<char32_t>(text, name);
  } else if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    text = wide_to_utf8<char16_t>(text, name);
  }
  if (text.ends_with('\x1A')) text.pop_back();  // DOS ends a file so.
  constexpr std::string_view mark = "\uFEFF";   // Files that were joined have several.
  std::size_t kept = 0;
  std::size_t returns = 0;
  for (std::size_t n = 0; n < text.size(); ++n) {
    if (text[n] == mark.front() && std::string_view{text}.substr(n).starts_with(mark)) {
      n += mark.size() - 1;
      continue;
    }
    if (text[n] == '\n') kept -= returns;  // Any number of them end just that one line.
    returns = text[n] == '\r' ? returns + 1 : 0;
    text[kept++] = returns > 0 ? '\n' : text[n];
  }
  text.resize(kept);
  return text;
}

/// Of a file or a pipe. Throws an InputError as soon as it is known to pass `max_bytes`.
ISMBOX_COLD inline std::string read_bytes(const std::filesystem::path& path,
                                          std::uint64_t max_bytes) {
  const std::string name = path.string();
  const auto require_within_limit = [&](std::uint64_t size) {
    if (size <= max_bytes) return;
    throw InputError{name, "is larger than the limit of " +
                               to_text(static_cast<double>(max_bytes) / (1U << 20U)) +
                               " MiB for this kind of file"};
  };
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw InputError{name, "is a folder, not a file"};
  std::ifstream file{path, std::ios::binary};
  if (!file) throw InputError{name, "cannot be opened: " + std::generic_category().message(errno)};
  std::string bytes;
  if (const std::uint64_t size = std::filesystem::file_size(path, error); !error) {
    require_within_limit(size);
    bytes.reserve(size);
  }
  std::array<char, 1U << 16U> block{};
  while (file.read(block.data(), block.size()) || file.gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    require_within_limit(bytes.size());
  }
  if (file.bad()) throw InputError{name, "cannot be read to its end"};
  return bytes;
}

}  // namespace detail

/// Decodes UTF-16 or UTF-32 that has a byte-order mark, and takes anything else as UTF-8. The bytes
/// of a legacy code page stay: they do no harm in a comment, and the readers refuse them in a
/// value.
inline TextFile decode_text(std::string_view bytes, std::string name) {
  std::string text = detail::plain_text(std::string{bytes}, name);
  if (const auto zero = std::ranges::find(text, '\0'); zero != text.end()) {
    throw InputError{name, 1 + static_cast<int>(std::count(text.begin(), zero, '\n')),
                     "holds a zero byte, so the file is damaged or is not UTF-8; save it as UTF-8"};
  }
  return {std::move(name), std::move(text)};
}

/// Reads and decodes a file or a pipe. Throws an InputError if it has more than `max_bytes`.
inline TextFile read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(detail::read_bytes(path, max_bytes), path.string());
}

}  // namespace ismbox
