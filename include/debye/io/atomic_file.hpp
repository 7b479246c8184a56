#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

#include <debye/io/access.hpp>
#include <debye/io/file.hpp>

namespace debye::detail {

/// A new file beside `path`, which takes its place once it is on the disk. Whenever that stops,
/// `path` is the old file or the new one, whole.
class Replacement {
 public:
  explicit Replacement(const std::filesystem::path& path)
      : target_(followed(path)), file_(create(path)) {}
  ~Replacement() {
    if (!partial_.empty()) ::unlink(partial_.c_str());
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;

  [[nodiscard]] const File& file() const { return file_; }

  /// The file's name is `partial_name(path, number())`.
  [[nodiscard]] int number() const { return number_; }

  static std::string partial_name(const std::filesystem::path& path, int number) {
    const std::filesystem::path target = followed(path);
    const std::string stem = target.parent_path() / target.filename().string().substr(0, 230);
    return stem + ".partial" + std::to_string(number);
  }

  void commit() {
    if (exists_) inherit_access(file_.descriptor(), target_, old_);
    file_.sync();
    file_.close();
    file_.require(::rename(partial_.c_str(), target_.c_str()) == 0);
    partial_.clear();
    sync_folder();
  }

  /// Gives the file the first of the names `next()` that is free, even against other processes.
  template <class Next>
  std::filesystem::path commit_as_new(const Next& next) {
    file_.sync();
    file_.close();
    for (;;) {
      std::filesystem::path name = next();
      if (claim(name)) {
        sync_folder();
        return name;
      }
      file_.require(errno == EEXIST);
    }
  }

 private:
  /// The end of a chain of symbolic links, which need not exist.
  static std::filesystem::path followed(const std::filesystem::path& path) {
    std::filesystem::path end = path;
    for (int links = 0; links < 40; ++links) {
      std::error_code not_a_link;
      const std::filesystem::path next = std::filesystem::read_symlink(end, not_a_link);
      if (not_a_link) return end;
      end = end.parent_path() / next;
    }
    throw FileError(path, "cannot be written: its symbolic links form a loop");
  }

  File create(std::filesystem::path path) {
    const auto refuse = [&](const std::string& cause) {
      throw FileError(path, "cannot be written: " + cause);
    };
    if (!target_.has_filename()) refuse("it names no file");
    exists_ = ::stat(target_.c_str(), &old_) == 0;
    if (!exists_ && errno != ENOENT) refuse(std::generic_category().message(errno));
    if (exists_ && !S_ISREG(old_.st_mode)) refuse("it is not a regular file");
    // A rename asks only the folder, and the superuser may write anything.
    if (exists_ && ((old_.st_mode & 0222U) == 0 ||
                    ::faccessat(AT_FDCWD, target_.c_str(), W_OK, AT_EACCESS) != 0)) {
      refuse("it is read-only");
    }
    for (;; ++number_) {
      std::string name = partial_name(target_, number_);
      const int descriptor =
          ::open(name.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, exists_ ? 0600 : 0666);
      if (descriptor < 0 && errno == EEXIST) continue;
      if (descriptor >= 0) partial_ = std::move(name);
      return {descriptor, std::move(path), true};
    }
  }

  bool claim(const std::filesystem::path& name) {
    if (::link(partial_.c_str(), name.c_str()) == 0) return true;
    if (errno == EEXIST) return false;
    // Without hard links, an empty file holds the name for a moment.
    const int holder = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (holder < 0) return false;
    file_.require(::close(holder) == 0 && ::rename(partial_.c_str(), name.c_str()) == 0);
    partial_.clear();
    return true;
  }

  /// A new name lasts through a power cut only once the folder is on the disk. Many file systems
  /// cannot open or sync a folder, each with its own error, so only a failure of the disk counts.
  void sync_folder() const {
    const int descriptor = ::open(folder_.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return;
    const File folder(descriptor, std::filesystem::path(folder_), true);
    if (File::reaches_disk(descriptor) || (errno != EIO && errno != ENOSPC)) return;
    const std::string cause = std::generic_category().message(errno);
    throw FileError(file_.name(), "is written, but its folder did not reach the disk: " + cause);
  }

  std::filesystem::path target_;
  std::filesystem::path folder_ = target_.has_parent_path() ? target_.parent_path() : ".";
  std::string partial_;
  struct stat old_{};
  bool exists_ = false;
  int number_ = 0;
  File file_;
};

}  // namespace debye::detail
