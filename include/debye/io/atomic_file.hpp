#pragma once

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <span>
#include <string>
#include <system_error>

#include <debye/io/file_error.hpp>

namespace debye::detail {

/// Writes a new file beside `path`, waits for the disk, and renames it. Whenever that stops, `path`
/// is the old file or the new one, whole.
inline void replace_file(const std::filesystem::path& path, std::span<const char> bytes) {
  std::error_code ignored;
  const std::filesystem::path target =
      std::filesystem::is_symlink(path, ignored) ? weakly_canonical(path, ignored) : path;
  std::filesystem::path partial;
  int file = -1;
  const auto require = [&](bool done) {
    if (done) return;
    const std::string cause = std::generic_category().message(errno);
    if (file >= 0) ::close(file);
    if (!partial.empty()) ::unlink(partial.c_str());
    throw FileError(path, "cannot be written: " + cause);
  };

  struct stat old {};
  const bool exists = ::stat(target.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    throw FileError(path, "cannot be written: it is not a regular file");
  }
  for (int attempt = 0; file < 0; ++attempt) {
    const std::string name = target.string() + ".partial" + std::to_string(attempt);
    file = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    require(file >= 0 || errno == EEXIST);
    if (file >= 0) partial = name;
  }
  if (exists) ::fchmod(file, old.st_mode & 0777U);  // Not every file system has modes.
  while (!bytes.empty()) {
    const ssize_t written = ::write(file, bytes.data(), bytes.size());
    require(written >= 0 || errno == EINTR);
    if (written > 0) bytes = bytes.subspan(static_cast<std::size_t>(written));
  }
  require(::fsync(file) == 0);
  const int closed = ::close(file);
  file = -1;
  require(closed == 0);
  require(::rename(partial.c_str(), target.c_str()) == 0);

  // The rename itself lasts through a power cut only once the folder is on the disk.
  const int folder =
      ::open(target.has_parent_path() ? target.parent_path().c_str() : ".", O_RDONLY | O_CLOEXEC);
  if (folder >= 0) {
    ::fsync(folder);
    ::close(folder);
  }
}

}  // namespace debye::detail
