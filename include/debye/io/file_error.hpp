#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace debye {

/// Thrown when a file cannot be written or read, or does not fit. The message names both the file
/// and the cause.
class FileError : public std::runtime_error {
 public:
  /// The message is "path: cause".
  FileError(const std::filesystem::path& path, const std::string& cause)
      : std::runtime_error(path.string() + ": " + cause) {}
};

}  // namespace debye
