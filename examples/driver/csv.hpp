#pragma once

#include <array>
#include <cerrno>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <span>
#include <string>
#include <system_error>

#include <debye/io/file_error.hpp>

namespace driver {

/// The shortest digits that read back as `value`, whatever the locale.
inline std::string digits(double value, std::chars_format format = std::chars_format::general) {
  std::array<char, 400> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format).ptr};
}

/// Makes the folder and those above it.
inline void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw debye::FileError(folder, "cannot be used as a folder: " + error.message());
}

/// A table whose every line is on its way to the disk before the next is computed.
class CsvFile {
 public:
  explicit CsvFile(const std::filesystem::path& path, std::ios::openmode mode = std::ios::trunc)
      : path_(path), file_(path, std::ios::binary | mode) {
    check();
  }

  void write(const std::string& line) {
    file_ << line << '\n' << std::flush;
    check();
  }

  void write(std::string line, std::span<const double> values) {
    for (const double value : values) line += ',' + digits(value);
    write(line);
  }

 private:
  void check() const {
    if (file_) return;
    throw debye::FileError(path_, "cannot be written: " + std::generic_category().message(errno));
  }

  std::filesystem::path path_;
  std::ofstream file_;
};

}  // namespace driver
