#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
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
  InputError(const std::string& file, const std::string& problem) : Error{file + ": " + problem} {}
  InputError(const std::string& file, int line, const std::string& problem)
      : InputError{file + ":" + std::to_string(line), problem} {}
};

/// A decoded file: valid UTF-8 whose lines end in '\n'.
struct TextFile {
  std::string name;  ///< For messages.
  std::string text;
};

namespace detail {

struct Encoding {
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

/// By the byte-order mark, or else by the side on which ASCII characters have their zero byte.
inline Encoding detect_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more > bytes.size() / 4 && fewer <= more / 8) return {2, zeros[0] > zeros[1]};
  return {};
}

/// Removes one code unit from the front of `bytes`, which must hold it.
inline char32_t take_unit(std::string_view& bytes, const Encoding& encoding) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
    const std::size_t place = encoding.big_endian ? i : encoding.unit_bytes - 1 - i;
    unit = unit << 8U | static_cast<unsigned char>(bytes[place]);
  }
  bytes.remove_prefix(encoding.unit_bytes);
  return unit;
}

inline char32_t take_character(std::string_view& bytes, const Encoding& encoding) {
  if (encoding.unit_bytes == 1) return take_utf8(bytes);
  const char32_t unit = take_unit(bytes, encoding);
  if (encoding.unit_bytes == 2 && unit >= 0xD800 && unit < 0xDC00 && !bytes.empty()) {
    std::string_view rest = bytes;
    if (const char32_t low = take_unit(rest, encoding); low >= 0xDC00 && low < 0xE000) {
      bytes = rest;
      return 0x10000 + ((unit - 0xD800) << 10U) + (low - 0xDC00);
    }
  }
  return is_scalar_value(unit) ? unit : replacement_character;
}

inline void refuse_binary_formats(std::string_view bytes, const std::string& name) {
  using Format = std::pair<std::string_view, const char*>;
  for (const auto& [signature, what] :
       {Format{"\x1F\x8B", "is compressed with gzip; unpack it"},
        Format{"PK\x03\x04", "is a zip archive or a workbook; unpack it, or save it as CSV"},
        Format{"\xD0\xCF\x11\xE0", "is an Office document; save it as CSV"},
        Format{"\x89HDF", "is an HDF5 file, not text"}}) {
    if (bytes.starts_with(signature)) throw InputError{name, what};
  }
}

}  // namespace detail

/// Decodes UTF-8, UTF-16 or UTF-32 with any kind of line ending. A legacy code page is not guessed:
/// its bytes become U+FFFD, which does no harm in a comment and which the readers refuse in a
/// value.
inline TextFile decode_text(std::string_view bytes, std::string name) {
  detail::refuse_binary_formats(bytes, name);
  const detail::Encoding encoding = detail::detect_encoding(bytes);
  if (bytes.size() % encoding.unit_bytes != 0) {
    throw InputError{name, "looks like UTF-" + std::to_string(8 * encoding.unit_bytes) +
                               ", but ends in the middle of a character"};
  }
  std::string text;
  text.reserve(bytes.size() / encoding.unit_bytes);
  std::size_t returns = 0;  // Before a line feed, any number of them end just that one line.
  while (!bytes.empty()) {
    const char32_t character = detail::take_character(bytes, encoding);
    const bool byte_order_mark = character == 0xFEFF;
    const bool dos_end_of_file = character == 0x1A && bytes.empty();
    if (character == '\r') ++returns;
    if (character == '\r' || byte_order_mark || dos_end_of_file) continue;
    if (character != '\n') text.append(returns, '\n');
    returns = 0;
    if (character == 0) {
      throw InputError{name, 1 + static_cast<int>(std::ranges::count(text, '\n')),
                       "holds a zero byte, so the file is damaged or is not text"};
    }
    detail::append_utf8(text, character);
  }
  text.append(returns, '\n');
  return {std::move(name), std::move(text)};
}

/// Reads and decodes a file or a pipe. Throws an InputError as soon as it passes `max_bytes`.
inline TextFile read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::string name = path.string();
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError{name, "is a folder, not a file"};
  std::ifstream file{path, std::ios::binary};
  if (!file) throw InputError{name, "cannot be opened: " + std::generic_category().message(errno)};
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (file.read(block.data(), block.size()) || file.gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > max_bytes) {
      throw InputError{name, "is larger than the limit of " +
                                 detail::to_text(static_cast<double>(max_bytes) / (1U << 20U)) +
                                 " MiB for this kind of file"};
    }
  }
  if (file.bad()) throw InputError{name, "cannot be read to its end"};
  return decode_text(bytes, name);
}

}  // namespace ismbox
