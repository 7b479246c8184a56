#pragma once

#include <algorithm>
#include <array>
#include <exception>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>

#include <debye/errors.hpp>
#include <debye/io/file_error.hpp>

namespace debye::detail {

/// An exception as plain bytes. Making one takes no memory, since that may be what ran out.
struct Failure {
  enum Kind : int { other, invalid_argument, logic_error, bad_alloc, file_error };

  Kind kind = other;
  std::array<char, 1020> message{};

  static Failure of(const std::exception_ptr& error) noexcept {
    const auto make = [](Kind found, std::string_view words) {
      Failure failure{found, {}};
      words.copy(failure.message.data(), failure.message.size() - 1);
      return failure;
    };
    try {
      std::rethrow_exception(error);
    } catch (const std::invalid_argument& caught) {
      return make(invalid_argument, caught.what());
    } catch (const std::logic_error& caught) {
      return make(logic_error, caught.what());
    } catch (const std::bad_alloc&) {
      return make(bad_alloc, "");
    } catch (const FileError& caught) {
      return make(file_error, caught.what());
    } catch (const std::exception& caught) {
      return make(other, caught.what());
    } catch (...) {
      return make(other, "something was thrown that is not a std::exception");
    }
  }

  /// Throws it again, on another rank than `origin`.
  [[noreturn]] void raise(Index origin) const {
    if (kind == bad_alloc) throw std::bad_alloc();
    const std::string words = message.data() + (" (on rank " + text(origin) + ")");
    if (kind == invalid_argument) throw std::invalid_argument(words);
    if (kind == logic_error) throw std::logic_error(words);
    if (const std::size_t colon = words.find(": ");
        kind == file_error && colon != std::string::npos) {
      throw FileError(words.substr(0, colon), words.substr(colon + 2));
    }
    throw std::runtime_error(words);
  }
};

}  // namespace debye::detail
