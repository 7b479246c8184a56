#pragma once

// A checksum of a whole HDF5 file, in four bytes past its end, which HDF5 ignores. It is checked
// before HDF5 parses anything: its own checksums accept a chunk that has become all zeros, and
// after damaged metadata it leaks, and complains at exit.

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <span>
#include <string_view>
#include <vector>

#include <debye/io/file_error.hpp>

namespace debye::detail::hdf5 {

/// The CRC-32 of zlib.
inline std::uint32_t crc32(std::span<const char> bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> entries{};
    for (std::uint32_t i = 0; i < entries.size(); ++i) {
      std::uint32_t value = i;
      for (int bit = 0; bit < 8; ++bit) value = (value >> 1U) ^ ((value & 1U) * 0xEDB88320U);
      entries[i] = value;
    }
    return entries;
  }();
  std::uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc = table[(crc ^ static_cast<unsigned char>(byte)) & 0xFFU] ^ (crc >> 8U);
  }
  return ~crc;
}

inline std::vector<char> sealed(std::vector<char> image) {
  const std::uint32_t crc = crc32(image);
  for (unsigned shift = 0; shift < 32; shift += 8) image.push_back(static_cast<char>(crc >> shift));
  return image;
}

inline std::uint64_t little_endian(std::span<const char> bytes) {
  std::uint64_t value = 0;
  for (std::size_t i = bytes.size(); i-- > 0;) {
    value = value << 8U | static_cast<unsigned char>(bytes[i]);
  }
  return value;
}

/// A file that another HDF5 program has rewritten has no seal, and passes.
inline void check_seal(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  if (error || !file) {
    throw FileError(path, "cannot be read: " + (error ? error.message() : "it does not open"));
  }
  // A superblock of version 3 has the file's length in its bytes 28 to 35.
  constexpr std::string_view signature = "\x89HDF\r\n\x1a\n\x03";
  std::vector<char> bytes(36);
  if (!file.read(bytes.data(), 36) ||
      !std::equal(signature.begin(), signature.end(), bytes.begin())) {
    return;
  }
  const std::uint64_t length = little_endian(std::span(bytes).subspan(28));
  if (size == length) return;
  if (size != length + 4 || length < 36) {
    throw FileError(path, "is truncated or damaged: it has " + std::to_string(size) +
                              " bytes, where its header says " + std::to_string(length + 4));
  }
  bytes.resize(size);
  file.read(bytes.data() + 36, static_cast<std::streamsize>(size - 36));
  if (crc32(std::span(bytes).first(length)) != little_endian(std::span(bytes).last(4))) {
    throw FileError(path, "is damaged: it does not match its checksum");
  }
}

}  // namespace debye::detail::hdf5
