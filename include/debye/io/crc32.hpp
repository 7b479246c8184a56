#pragma once

#include <array>
#include <cstdint>

#include <debye/types.hpp>

namespace debye::detail {

/// The CRC-32 of zlib, of all that has been appended.
class Crc32 {
 public:
  [[nodiscard]] std::uint32_t value() const { return value_; }

  /// Appends `size` bytes that have the checksum `next`.
  void append(Crc32 next, Index size) {
    for (std::uint32_t factor = one >> 8U; size > 0; size /= 2, factor = times(factor, factor)) {
      if (size % 2 == 1) value_ = times(value_, factor);
    }
    value_ ^= next.value_;
  }

  void append(const void* data, Index size) {
    const auto* bytes = static_cast<const unsigned char*>(data);
    // One chain of table look-ups waits for itself, so four parts run side by side.
    if (const Index part = size / 32 * 8; part >= 1024) {
      std::uint32_t a = ~0U;
      std::uint32_t b = a;
      std::uint32_t c = a;
      std::uint32_t d = a;
      for (Index i = 0; i < part; i += 8) {
        a = after_word(a, bytes + i);
        b = after_word(b, bytes + part + i);
        c = after_word(c, bytes + 2 * part + i);
        d = after_word(d, bytes + 3 * part + i);
      }
      for (const std::uint32_t state : {a, b, c, d}) {
        Crc32 next;
        next.value_ = ~state;
        append(next, part);
      }
      bytes += 4 * part;
      size -= 4 * part;
    }
    std::uint32_t state = ~value_;
    for (Index i = 0; i < size; ++i) state = tables[0][(state ^ bytes[i]) & 0xFFU] ^ (state >> 8U);
    value_ = ~state;
  }

 private:
  // Polynomials over GF(2), with the constant term in the highest bit.
  static constexpr std::uint32_t one = 1U << 31U;
  static constexpr auto times_x = [](std::uint32_t p) {
    return (p >> 1U) ^ ((p & 1U) * 0xEDB88320U);
  };

  static std::uint32_t times(std::uint32_t p, std::uint32_t q) {
    std::uint32_t product = 0;
    for (; p != 0; p <<= 1U, q = times_x(q)) product ^= (p >> 31U) * q;
    return product;
  }

  /// Table n takes a byte past n more bytes.
  static constexpr auto tables = [] {
    std::array<std::array<std::uint32_t, 256>, 8> all{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      std::uint32_t value = byte;
      for (auto& table : all) {
        for (int bit = 0; bit < 8; ++bit) value = times_x(value);
        table[byte] = value;
      }
    }
    return all;
  }();

  static std::uint32_t after_word(std::uint32_t state, const unsigned char* word) {
    state ^= word[0] | std::uint32_t{word[1]} << 8U | std::uint32_t{word[2]} << 16U |
             std::uint32_t{word[3]} << 24U;
    return tables[3][word[4]] ^ tables[2][word[5]] ^ tables[1][word[6]] ^ tables[0][word[7]] ^
           tables[7][state & 0xFFU] ^ tables[6][state >> 8U & 0xFFU] ^
           tables[5][state >> 16U & 0xFFU] ^ tables[4][state >> 24U];
  }

  std::uint32_t value_ = 0;
};

}  // namespace debye::detail
