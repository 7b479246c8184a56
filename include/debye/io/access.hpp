#pragma once

// Who may read and write a file that replaces another.

#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include <cerrno>
#include <filesystem>
#include <vector>

namespace debye::detail {

/// Gives an open file the access control list of the file `old`, or none if that has none. Tells
/// whether it could.
inline bool copy_access_list([[maybe_unused]] int descriptor,
                             [[maybe_unused]] const std::filesystem::path& old) {
#ifdef __linux__
  const char* const name = "system.posix_acl_access";
  const auto absent = [] { return errno == ENODATA || errno == ENOTSUP || errno == ENOSYS; };
  std::vector<char> list(65536);  // the largest attribute that Linux allows
  const ssize_t size = ::getxattr(old.c_str(), name, list.data(), list.size());
  if (size >= 0) return ::fsetxattr(descriptor, name, list.data(), std::size_t(size), 0) == 0;
  // A new file gets the default list of its folder.
  return absent() && (::fremovexattr(descriptor, name) == 0 || absent());
#else
  return true;
#endif
}

/// Gives a new, private file the owner, group, list and mode of `old`, as far as this user and file
/// system can. What cannot be passed on narrows the access, and never costs the file.
inline void inherit_access(int descriptor, const std::filesystem::path& old,
                           const struct stat& status) {
  struct stat own{};
  const bool same_group = ::fchown(descriptor, status.st_uid, status.st_gid) == 0 ||
                          ::fchown(descriptor, static_cast<uid_t>(-1), status.st_gid) == 0 ||
                          (::fstat(descriptor, &own) == 0 && own.st_gid == status.st_gid);
  mode_t mode = status.st_mode & 0777U;
  // Beside a list, the group's bits are its mask. Without it they would be the group's own rights.
  if (!copy_access_list(descriptor, old)) mode &= 0707U;
  // Another group gets no more than everybody.
  if (!same_group) mode &= 0707U | (mode & 07U) << 3U;
  static_cast<void>(::fchmod(descriptor, mode));
}

}  // namespace debye::detail
