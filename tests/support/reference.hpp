#pragma once

#include <complex>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <debye/types.hpp>

namespace test {

/// One line of a table in tests/data.
struct Record {
  std::string line;
  std::map<std::string, std::string> fields;

  [[nodiscard]] const std::string& text(const std::string& name) const { return fields.at(name); }
  [[nodiscard]] double number(const std::string& name) const { return std::stod(text(name)); }
  [[nodiscard]] debye::Index count(const std::string& name) const { return std::stol(text(name)); }
  [[nodiscard]] std::complex<double> root() const {
    return {number("frequency"), number("growth_rate")};
  }
};

/// The lines of a table; if `name` is given, only those of that case.
inline std::vector<Record> reference(const std::string& file, const std::string& name = "") {
  std::ifstream table(std::string(DEBYE_TEST_DATA) + "/" + file);
  std::string header;
  std::getline(table, header);
  std::vector<Record> records;
  for (std::string line; std::getline(table, line);) {
    Record record{line, {}};
    std::istringstream names(header);
    std::istringstream values(line);
    for (std::string key; std::getline(names, key, ',');) {
      std::getline(values, record.fields[key], ',');
    }
    if (name.empty() || record.text("case") == name) records.push_back(record);
  }
  if (records.empty()) throw std::runtime_error(file + " has no such line");
  return records;
}

}  // namespace test
