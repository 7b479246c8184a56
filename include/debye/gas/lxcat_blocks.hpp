#pragma once

// The text of a file in LXCat's format. docs/gases.md describes it.

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include <debye/detail/checks.hpp>
#include <debye/io/file.hpp>

namespace debye::detail::lxcat {

/// The largest file that is read, in bytes. A whole database of LXCat has a few million.
inline constexpr Index max_file_size = Index{32} << 20;

inline std::string_view trimmed(std::string_view line) {
  const auto first = line.find_first_not_of(" \t\f\v");
  return first == std::string_view::npos
             ? std::string_view()
             : line.substr(first, line.find_last_not_of(" \t\f\v") + 1 - first);
}

inline std::string in_capitals(std::string_view words) {
  std::string capitals(words);
  for (char& letter : capitals)
    letter = letter >= 'a' && letter <= 'z' ? char(letter - 'a' + 'A') : letter;
  return capitals;
}

/// A piece of the file for a message: short, and without the bytes that a terminal would act on.
inline std::string shown(std::string_view words) {
  constexpr std::size_t longest = 60;
  std::string safe(words.substr(0, longest));
  for (char& letter : safe)
    letter = letter >= ' ' && letter <= '~' ? letter : letter == '\t' ? ' ' : '?';
  return "'" + safe + (words.size() > longest ? "...'" : "'");
}

/// Takes a number from the front of `rest`, if it is a whole word there.
inline std::optional<double> take_number(std::string_view& rest) {
  std::string_view word = trimmed(rest);
  word = word.substr(0, word.find_first_of(" \t"));
  const char* const end = word.data() + word.size();
  double value = 0;
  const auto [stop, error] =
      std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  if (word.empty() || error != std::errc() || stop != end || !is_finite(value)) return std::nullopt;
  rest.remove_prefix(std::size_t(end - rest.data()));
  return value;
}

inline bool starts_as_number(std::string_view line) {
  const auto first = line.find_first_not_of("+-.");
  return first <= 2 && line[first] >= '0' && line[first] <= '9';
}

/// One process, as the file has it.
struct Block {
  Index line = 0;       // on which it begins
  std::string keyword;  // "" if it has none
  std::string reaction = {};
  std::optional<double> number = {};
  Vector<std::string> comments = {};
  Profile<double> energies = {};
  Profile<double> areas = {};

  /// What follows a label such as "SPECIES:" in the comments, or "".
  [[nodiscard]] std::string_view labelled(std::string_view label) const {
    for (const std::string_view comment : comments) {
      if (comment.starts_with(label)) return trimmed(comment.substr(label.size()));
    }
    return {};
  }
};

/// Finds the blocks of a file. No table may lie outside one, so that none is lost by a slip of the
/// editor.
class Parser {
 public:
  explicit Parser(const std::filesystem::path& path) : path_(path) {
    const File file = File::open(path, false);
    if (file.size() > max_file_size)
      throw FileError(path, "has " + text(file.size()) +
                                " bytes, but a file of cross sections may have at most " +
                                text(max_file_size));
    bytes_.resize(std::size_t(file.size()));
    bytes_.resize(std::size_t(file.read(0, bytes_.data(), count(bytes_))));
    rest_ = bytes_;
    if (rest_.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
    if (rest_.find('\0') != std::string_view::npos)
      throw FileError(
          path,
          "is not plain text: unpack it if it is an archive, and save it as UTF-8 if it is UTF-16");
    if (const auto first = rest_.find_first_not_of(" \t\r\n");
        first != std::string_view::npos && rest_[first] == '<')
      throw FileError(path, "is XML or HTML: download the cross sections from LXCat as text");
  }
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  Vector<Block> blocks() {
    Vector<Block> all;
    std::string last;  // the line before this one
    for (; next(); last = line_) {
      if (is_keyword(line_) || line_.starts_with("SPECIES:")) {
        all.push_back(read_block(last));
        line_ = {};
      } else if (std::string_view row = line_;
                 take_number(row) &&
                 (last.starts_with("-----") || (take_number(row) && trimmed(row).empty()))) {
        fail(number_,
             "a row of numbers belongs to no process: each table needs a keyword in capitals above "
             "it, and a line of dashes on each side");
      }
    }
    return all;
  }

  [[noreturn]] void fail(Index line, const std::string& cause) const {
    throw FileError(path_, "line " + text(line) + ": " + cause);
  }

 private:
  static bool is_keyword(std::string_view line) {
    for (const char* word : {"ELASTIC", "EFFECTIVE", "MOMENTUM", "EXCITATION", "IONIZATION",
                             "IONISATION", "ATTACHMENT", "ROTATION"}) {
      if (line == word) return true;
    }
    return false;
  }

  [[nodiscard]] bool at_dashes() const { return line_.starts_with("-----"); }

  /// A line ends with LF, CR LF or CR.
  bool next() {
    if (rest_.empty()) return false;
    const std::size_t end = std::min(rest_.find_first_of("\r\n"), rest_.size());
    line_ = trimmed(rest_.substr(0, end));
    rest_.remove_prefix(
        std::min(rest_.size(), end + (rest_.substr(end).starts_with("\r\n") ? 2 : 1)));
    ++number_;
    return true;
  }

  /// The next line of a block that is not blank.
  void next_of(const Block& block) {
    do {
      if (!next())
        fail(block.line,
             "the file ends within this process, before the line of dashes that closes its table");
    } while (line_.empty());
  }

  /// `before` is the line above, which may be a keyword that is not known.
  Block read_block(std::string_view before) {
    Block block{number_, is_keyword(line_) ? std::string(line_) : ""};
    if (block.keyword.empty()) {
      const bool is_word = !before.empty() && std::all_of(before.begin(), before.end(), [](char c) {
        return c >= 'A' && c <= 'Z';
      });
      if (is_word) block = {number_ - 1, std::string(before)};
    } else {
      read_head(block);
    }
    for (; !at_dashes(); next_of(block)) {
      if (is_keyword(line_))
        fail(block.line, "this process has no table between two lines of dashes");
      if (starts_as_number(line_))
        fail(number_, shown(line_) +
                          " begins with a number, as no comment may: a table needs a line of at "
                          "least five dashes above it");
      block.comments.emplace_back(line_);
    }
    read_table(block);
    return block;
  }

  /// The reaction and any number. It leaves the line after them.
  void read_head(Block& block) {
    next_of(block);
    if (at_dashes() || starts_as_number(line_) || is_keyword(line_) ||
        line_.starts_with("SPECIES:") || line_.starts_with("COMMENT:"))
      fail(number_, block.keyword + " must be followed by the name of its target, but " +
                        shown(line_) + " is none");
    block.reaction = line_;
    next_of(block);
    if (block.keyword == "ROTATION") {
      while (!at_dashes()) next_of(block);
    } else if (starts_as_number(line_)) {
      std::string_view rest = line_.substr(0, line_.find('/'));
      block.number = take_number(rest);
      if (!block.number)
        fail(number_, shown(line_) + " is no number: write one as 1.5e-4, with a point");
      next_of(block);
    }
  }

  void read_table(Block& block) {
    for (next_of(block); !at_dashes(); next_of(block)) {
      std::string_view rest = line_;
      const std::optional<double> energy = take_number(rest);
      const std::optional<double> area = energy ? take_number(rest) : energy;
      if (!area || !trimmed(rest).empty())
        fail(number_, shown(line_) +
                          " is not two numbers, an energy and a cross section, as each row must be "
                          "until a line of dashes ends the table");
      if (*energy < 0 || *area < 0) fail(number_, shown(line_) + " has a number below 0");
      if (!block.energies.empty() && *energy < block.energies.back())
        fail(number_, "the energy " + text(*energy) + " is below that of the row before it, " +
                          text(block.energies.back()));
      block.energies.push_back(*energy);
      block.areas.push_back(*area);
    }
    if (block.energies.empty())
      fail(number_, "the table of the process on line " + text(block.line) + " has no row");
  }

  std::filesystem::path path_;
  std::string bytes_;
  std::string_view rest_;
  std::string_view line_;
  Index number_ = 0;  // of that line
};

}  // namespace debye::detail::lxcat
