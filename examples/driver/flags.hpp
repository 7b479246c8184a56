#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>

#include "numbers.hpp"
#include "settings.hpp"

namespace driver {

/// CLI11 finds the flags. Their values are read here, since its own reading varies by version.
class Flags {
 public:
  explicit Flags(CLI::App& app) : app_(app) {}

  template <class Number>
  void number(const std::string& flag, Number& value, const std::string& help) {
    add(flag, help, [=, &value](const std::string& text) { value = read<Number>(flag, text); })
        ->type_name(std::is_integral_v<Number> ? "INT" : "FLOAT")
        ->default_str(digits(static_cast<double>(value)));
  }

  void list(const std::string& flag, std::vector<double>& values, const std::string& help) {
    const auto set = [=, &values](const std::vector<std::string>& words) {
      values.clear();
      for (const std::string& word : words) {
        for (const std::string& part : split(word, ',')) values.push_back(read<double>(flag, part));
      }
    };
    app_.add_option_function<std::vector<std::string>>(flag, set, help)->type_name("FLOAT");
  }

  void path(const std::string& flag, std::filesystem::path& value, const std::string& kind,
            const std::string& help) {
    add(flag, help, [=, &value](const std::string& text) {
      require(!text.empty(), flag + " is empty");
      value = text;
    })->type_name(kind);
  }

  void word(const std::string& flag, std::string& value, const std::string& help) {
    add(flag, help, [&value](const std::string& text) { value = text; })->type_name("NAME");
  }

  void toggle(const std::string& flag, bool& value, const std::string& help) {
    app_.add_flag(flag, value, help);
  }

  /// Returns false if the help was asked for.
  bool parse(int argc, char** argv) {
    // CLI11 would take the next word for the value.
    for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
      require(!word.starts_with("--") || word.find('=') != word.size() - 1, word + " is empty");
    }
    try {
      app_.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
      return false;
    } catch (const CLI::ParseError& error) {
      throw Exit{bad_usage, std::string(error.what()) + " (see --help)"};
    }
    return true;
  }

  /// `names` are in the order of the enumerators.
  template <class Enum>
  void choice(const std::string& flag, Enum& value, const std::vector<std::string>& names,
              const std::string& help) {
    const auto joined = [=](const std::string& separator) {
      std::string all;
      for (const std::string& name : names) all += (all.empty() ? "" : separator) + name;
      return all;
    };
    add(flag, help,
        [=, &value](const std::string& text) {
          const auto found = std::find(names.begin(), names.end(), text);
          require(found != names.end(), flag + " is '" + text + "', but must be " + joined(" or "));
          value = static_cast<Enum>(found - names.begin());
        })
        ->type_name(joined("|"))
        ->default_str(names.at(static_cast<std::size_t>(value)));
  }

 private:
  CLI::Option* add(const std::string& flag, const std::string& help,
                   const std::function<void(const std::string&)>& set) {
    return app_.add_option_function<std::string>(flag, set, help);
  }

  template <class Number>
  static Number read(const std::string& flag, const std::string& text) {
    const std::optional<Number> value = number_in<Number>(text);
    if (value) return *value;
    throw Exit{bad_usage, flag + " is '" + text + "', but must be " +
                              (std::is_integral_v<Number> ? "a whole number, such as 64"
                                                          : "a number, such as 0.5 or 1e-3")};
  }

  CLI::App& app_;
};

}  // namespace driver
