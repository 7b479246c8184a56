#include "output.hpp"

#include "csv.hpp"

namespace driver {

void write_phase_space(const Settings& settings, double time, const PhaseSpace& table) {
  CsvFile file(settings.output / (table.name + "_" + digits(time) + ".csv"));
  file.write(table.corner, table.centers);
  Index i = 0;
  for (const double v : table.velocities) file.write(digits(v), table.values[i++]);
  file.close();
}

void write_findings(const Settings& settings, const std::string& when,
                    const std::vector<debye::Finding>& findings) {
  const std::filesystem::path path = settings.output / ("findings_" + when + ".txt");
  std::filesystem::remove(path);
  if (findings.empty()) return;
  CsvFile file(path);
  for (const debye::Finding& one : findings) {
    // The first word says whether it concerns the pictures of f alone.
    file.write((one.kind == debye::Finding::Kind::meaningless_f ? "f: " : "all: ") + one.message);
  }
  file.close();
}

void add_unsettled(const debye::Settling& settling, std::vector<debye::Finding>& findings) {
  if (settling.settled) return;
  findings.insert(findings.begin(), {debye::Finding::Kind::impossible_moments, -1,
                                     "the run has not settled, since " + settling.reason});
}

void remove_old_results(const Settings& settings) {
  for (const auto& entry : std::filesystem::directory_iterator(settings.output)) {
    const std::string name = entry.path().filename().string();
    const std::string stem = entry.path().stem().string();
    // Only a name that a run gives is taken for a run's.
    const std::string time = digits(number_in<double>(split(stem, '_').back()).value_or(0));
    for (const auto& [prefix, extension] :
         {std::pair("phase_space_", ".csv"), std::pair("phase_space_", ".png"),
          std::pair("findings_", ".txt"), std::pair("species_0_", ".csv"),
          std::pair("species_1_", ".csv"), std::pair("impacts_", ".csv"),
          std::pair("fields_from_", ".nc"), std::pair("series_from_", ".csv")}) {
      if (name == prefix + time + extension) std::filesystem::remove(entry.path());
    }
  }
}

}  // namespace driver
