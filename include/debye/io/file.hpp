#pragma once

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>

#include <debye/io/file_error.hpp>
#include <debye/types.hpp>

namespace debye::detail {

/// An open POSIX file. Each failure is a `FileError` under the name that the user gave.
class File {
 public:
  /// Takes the result of `open`, which it checks.
  File(int descriptor, std::filesystem::path&& name, bool writing)
      : descriptor_(descriptor), name_(std::move(name)), writing_(writing) {
    require(descriptor >= 0);
  }
  File(File&& other) noexcept
      : descriptor_(std::exchange(other.descriptor_, -1)),
        name_(std::move(other.name_)),
        writing_(other.writing_) {}
  File& operator=(File&&) = delete;
  /// What was written counts only once `close` has returned.
  ~File() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  /// A regular file that exists.
  static File open(std::filesystem::path path, bool writing) {
    // Without O_NONBLOCK, a named pipe would wait for its other end.
    const int flags = (writing ? O_RDWR : O_RDONLY) | O_CLOEXEC;
    int descriptor = ::open(path.c_str(), flags | O_NONBLOCK);
    // Only a regular file can be leased, as file servers do, and its holder soon gives it up.
    while (descriptor < 0 && (errno == EWOULDBLOCK || errno == EINTR)) {
      descriptor = ::open(path.c_str(), flags);
    }
    File file(descriptor, std::move(path), writing);
    if (!S_ISREG(file.status().st_mode)) file.fail("it is not a regular file");
    return file;
  }

  [[nodiscard]] const std::filesystem::path& name() const { return name_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] Index size() const { return status().st_size; }

  /// Returns the number of bytes, which is less than `size` only at the end of the file.
  Index read(Index offset, void* to, Index size) const {
    Index done = 0;
    while (done < size) {
      const ssize_t got = ::pread(descriptor_, static_cast<char*>(to) + done,
                                  std::size_t(size - done), offset + done);
      if (got == 0) break;
      require(got > 0 || errno == EINTR);
      if (got > 0) done += got;
    }
    return done;
  }

  void write(Index offset, const void* from, Index size) const {
    for (Index done = 0; done < size;) {
      const ssize_t put = ::pwrite(descriptor_, static_cast<const char*>(from) + done,
                                   std::size_t(size - done), offset + done);
      require(put >= 0 || errno == EINTR);
      if (put > 0) done += put;
    }
  }

  /// Lets the disk start on a range, while the rest is still being made.
  void start_sync([[maybe_unused]] Index offset, [[maybe_unused]] Index size) const {
#ifdef SYNC_FILE_RANGE_WRITE
    const int result = ::sync_file_range(descriptor_, offset, size, SYNC_FILE_RANGE_WRITE);
    require(result == 0 || (errno != EIO && errno != ENOSPC));
#endif
  }

  void resize(Index size) const { require(::ftruncate(descriptor_, size) == 0); }
  void sync() const { require(reaches_disk(descriptor_)); }

  /// `fsync`, which on macOS stops at the drive's cache unless more is asked for.
  static bool reaches_disk(int descriptor) {
#ifdef F_FULLFSYNC
    if (::fcntl(descriptor, F_FULLFSYNC) == 0) return true;
#endif
    int result = ::fsync(descriptor);
    while (result != 0 && errno == EINTR) result = ::fsync(descriptor);
    return result == 0;
  }
  void close() { require(::close(std::exchange(descriptor_, -1)) == 0); }

  /// Throws with the cause in `errno`, unless `done`.
  void require(bool done) const {
    if (done) return;
    if (errno == ENOMEM) throw std::bad_alloc();
    fail(std::generic_category().message(errno));
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw FileError(name_, (writing_ ? "cannot be written: " : "cannot be read: ") + cause);
  }

  [[nodiscard]] struct stat status() const {
    struct stat found{};
    require(::fstat(descriptor_, &found) == 0);
    return found;
  }

  int descriptor_;
  std::filesystem::path name_;
  bool writing_;
};

}  // namespace debye::detail
