#pragma once

// A checksum of a whole HDF5 file, in four bytes past its end, which HDF5 ignores. It is checked
// before HDF5 parses anything: its own checksums accept a chunk that has become all zeros, and
// after damaged metadata it leaks, and complains at exit.

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <string_view>

#include <debye/io/crc32.hpp>
#include <debye/io/file.hpp>

namespace debye::detail::hdf5 {

inline void append_range(Crc32& crc, const File& file, Index from, Index to) {
  Vector<char> bytes(std::min(to - from, Index{1} << 18), 0);
  for (; from < to; from += count(bytes)) {
    const Index size = std::min(count(bytes), to - from);
    if (file.read(from, bytes.data(), size) != size) throw FileError(file.name(), "is truncated");
    crc.append(bytes.data(), size);
  }
}

/// Sums the large writes as they pass, so that only the small ones are read again.
class Sealer {
 public:
  void note(Index offset, const void* bytes, Index size) {
    auto known = parts_.lower_bound(offset + size);
    while (known != parts_.begin() && std::prev(known)->second.end > offset)
      known = parts_.erase(std::prev(known));
    if (size < 65536) return;
    Crc32 crc;
    crc.append(bytes, size);
    add(offset, crc, size);
  }

  /// Takes the checksum of bytes that no other write touches.
  void add(Index offset, Crc32 crc, Index size) { parts_[offset] = {offset + size, crc}; }

  void seal(const File& file, Index length) const {
    Crc32 crc;
    Index done = 0;
    for (const auto& [offset, part] : parts_) {
      if (part.end > length) break;
      append_range(crc, file, done, offset);
      crc.append(part.crc, part.end - offset);
      done = part.end;
    }
    append_range(crc, file, done, length);
    std::array<unsigned char, 4> bytes{};
    for (unsigned i = 0; i < 4; ++i) bytes[i] = static_cast<unsigned char>(crc.value() >> 8 * i);
    file.write(length, bytes.data(), 4);
  }

 private:
  struct Part {
    Index end;
    Crc32 crc;
  };
  std::map<Index, Part> parts_;
};

inline std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (std::size_t i = bytes.size(); i-- > 0;)
    value = value << 8U | static_cast<unsigned char>(bytes[i]);
  return value;
}

/// The length that the header of a file gives. A superblock of version 3 has it from byte 28 on,
/// and marks a writer in its byte 11. A file of another version, or with a writer, gives its size.
inline std::uint64_t stated_length(const File& file) {
  std::string bytes(36, '\0');
  const bool states = file.read(0, bytes.data(), 36) == 36 &&
                      bytes.starts_with("\x89HDF\r\n\x1a\n\x03") && bytes[11] == 0;
  return states ? little_endian(bytes.substr(28)) : static_cast<std::uint64_t>(file.size());
}

/// The checksum of a file: its seal, or that of all its bytes if it has none.
inline std::uint64_t checksum_of(const File& file) {
  const auto length = static_cast<Index>(stated_length(file));
  std::string seal(4, '\0');
  if (file.size() == length + 4 && file.read(length, seal.data(), 4) == 4)
    return little_endian(seal);
  Crc32 crc;
  append_range(crc, file, 0, file.size());
  return crc.value();
}

/// A file that another HDF5 program has rewritten, or has open for writing, has no seal and passes.
inline void check_seal(const File& file) {
  const std::uint64_t length = stated_length(file);
  const auto size = static_cast<std::uint64_t>(file.size());
  if (size == length) return;
  if (size != length + 4 || length < 36) {
    throw FileError(file.name(), "is truncated or damaged: it has " + std::to_string(size) +
                                     " bytes, where its header says " + std::to_string(length + 4));
  }
  Crc32 crc;
  append_range(crc, file, 0, Index(length));
  if (crc.value() != checksum_of(file)) {
    throw FileError(file.name(), "is damaged: it does not match its checksum");
  }
}

}  // namespace debye::detail::hdf5
