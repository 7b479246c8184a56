#pragma once

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <span>
#include <string>
#include <system_error>

#include <debye/io/file_error.hpp>

#include "numbers.hpp"

namespace driver {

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

  void close() {
    file_.close();
    check();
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
