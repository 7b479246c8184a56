// The files here are invented.

#include <random>

#include "../support/gas_cases.hpp"
#include "../support/scratch_folder.hpp"

namespace lab {
namespace {

const std::string table = "-----\n0 1e-20\n10 3e-20\n-----\n";
const std::string elastic_block = "ELASTIC\nXy\n1e-4\n" + table;
const std::string sample = "A title, and 2 words\n\nEFFECTIVE\nXy\n 1e-4 / m/M\nCOMMENT: all\n" +
                           table +
                           "\nEXCITATION\nXy -> Xy*\n2.0\n-----\n1 1e-21\n6 1e-20\n-----\n"
                           "IONIZATION\nXy -> Xy^+\n5\n-----\n5\t0\n15\t4e-20\n-----\n"
                           "ATTACHMENT\nXy\n-----\n1 1e-22\n2 0\n-----\n";

class Files {
 public:
  Processes read(const std::string& bytes, const std::string& target = "") const {
    return debye::read_lxcat(written(bytes), target);
  }
  void check_refused(const std::string& words, const std::string& bytes) const {
    test::check_file_refused(words, [&] { return read(bytes); });
  }
  [[nodiscard]] std::filesystem::path written(const std::string& bytes) const {
    test::write_bytes(folder_ / "gas.txt", bytes);
    return folder_ / "gas.txt";
  }

 private:
  test::ScratchFolder folder_;
};

std::string replaced(std::string text, const std::string& old, const std::string& by) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + by.size()))
    text.replace(at, old.size(), by);
  return text;
}

double area_at(const debye::Process<double>& process, double volts) {
  return process.cross_section(volts * electronvolt) * 1e20;
}

TEST_CASE("a file gives its processes in SI, however an editor has saved it") {
  const Files files;
  for (const std::string& bytes :
       {sample, replaced(sample, "\n", "\r\n"), replaced(sample, "\n", "\r"),
        "\xEF\xBB\xBF" + sample.substr(sample.find("EFF")), replaced(sample, "\n", " \t\n\n"),
        sample.substr(0, sample.size() - 1), replaced(sample, "e-2", "E-02")}) {
    const Processes all = files.read(bytes);
    REQUIRE(all.size() == 4);
    CHECK(all[0].kind == Impact::elastic);
    CHECK(all[3].kind == Impact::attachment);
    CHECK(all[2].name == "Xy -> Xy^+");
    CHECK(relative_error(all[1].loss, 2 * electronvolt) < 1e-15);
    CHECK(area_at(all[1], 1.9) == 0);
    CHECK(relative_error(area_at(all[1], 3.5), 0.55) < 1e-12);
    CHECK(relative_error(area_at(all[2], 100), 4) < 1e-12);
    // EFFECTIVE is all of them together.
    CHECK(relative_error(area_at(all[0], 7.5), 2.5 - 1 - 1) < 1e-12);
    CHECK(area_at(all[0], 15) == 0);
  }
  const Processes ions =
      files.read("SPECIES: Xy^+ / Xy\nPROCESS: Xy+ + Xy -> , Backscat\n" + table +
                 "SPECIES: Xy^+ / Xy\nPROCESS: Xy+ + Xy -> , Isotropic\n" + table);
  REQUIRE(ions.size() == 2);
  CHECK(ions[0].kind == Impact::charge_exchange);
  CHECK(relative_error(area_at(ions[1], 5), 2) < 1e-12);
}

TEST_CASE("several targets need a name, and what cannot be modelled is refused or listed") {
  const Files files;
  const std::string two = sample + replaced(elastic_block, "Xy", "Z2");
  files.check_refused("'Xy' (line 3), 'Z2' (line", two);
  CHECK(files.read(two, "Z2").size() == 1);
  test::check_file_refused("has no target 'Q'", [&] { return files.read(two, "Q"); });

  for (const auto& [words, block] : std::vector<std::pair<std::string, std::string>>{
           {"three bodies", "ATTACHMENT\nXy\n-----\n0 1e-41\n-----\n"},
           {"an excited target", "IONIZATION\nXy* -> Xy^+\n1\n" + table},
           {"an inverse process", "EXCITATION\nXy <-> Xy*\n1 3\n" + table},
           {"gives the electron energy", "EXCITATION\nXy\n-1\n" + table},
           {"has no keyword",
            "SPECIES: e / Xy\nPROCESS: E + Xy -> E + Xy(v1), Vibrational\n" + table}}) {
    const auto path = files.written(elastic_block + block);
    const std::string message =
        test::message_of<debye::FileError>([&] { debye::read_lxcat(path, "Xy"); });
    test::check_mentions(message, "line 8: ");
    test::check_mentions(message, words);
    std::vector<std::string> omitted;
    CHECK(debye::read_lxcat(path, "Xy", omitted).size() == (words == "an inverse process" ? 2 : 1));
    REQUIRE(omitted.size() == 1);
    test::check_mentions(omitted[0], words);
  }
}

TEST_CASE("a faulty file is refused with its line and the cause") {
  const Files files;
  const auto edited = [](const char* old, const char* by) {
    return replaced(elastic_block, old, by);
  };
  files.check_refused("has no process", "");
  files.check_refused("XML", "<?xml version='1.0'?>");
  files.check_refused("UTF-16", std::string("E\0L\0", 4));
  files.check_refused("line 1: the file ends", elastic_block.substr(0, elastic_block.size() - 6));
  files.check_refused("line 5: a row of numbers belongs to no process",
                      edited("ELASTIC", "elastic"));
  files.check_refused("line 3: '1,5e-4' is no number", edited("1e-4", "1,5e-4"));
  files.check_refused("line 1: ELASTIC needs the ratio", edited("1e-4\n", ""));
  files.check_refused("line 6: '10 3e-20 1' is not two numbers", edited("3e-20", "3e-20 1"));
  files.check_refused("line 6: '10 nan' is not two numbers", edited("3e-20", "nan"));
  files.check_refused("line 6: '10 -3e-20' has a number below 0", edited("3e-20", "-3e-20"));
  files.check_refused("line 6: the energy 10 is below", edited("0 1e", "20 1e"));
  files.check_refused("cannot be in m²", edited("3e-20", "3"));
  files.check_refused("line 8: 'Xy' has a second ELASTIC", elastic_block + elastic_block);
  const auto huge = files.written("");
  std::filesystem::resize_file(huge, std::uintmax_t{1} << 31);
  test::check_file_refused("at most 33554432", [&] { return debye::read_lxcat(huge); });
}

TEST_CASE("a file with seeded slips is refused, or has all its processes with sound values") {
  const Files files;
  const std::string letters = "0123456789.-+eE \t\n\r,/<>*(\xFF";
  Index read = 0;
  for (unsigned seed = 0; seed < 3000; ++seed) {
    std::mt19937 random(seed);
    std::string bytes = sample;
    for (unsigned slip = 0; slip <= seed % 3; ++slip) {
      const std::size_t at = random() % bytes.size();
      bytes.replace(at, random() % 3, random() % 3, letters[random() % letters.size()]);
    }
    CAPTURE(bytes);
    const std::string message = test::message_of<debye::FileError>([&] {
      const Processes all = files.read(bytes);
      ++read;
      CHECK(all.size() == 4);
      for (const auto& one : all) {
        for (const double volts : {0.0, 1.0, 5.0, 1e9})
          CHECK((area_at(one, volts) >= 0 && area_at(one, volts) <= 1e5));
      }
    });
    CHECK(message.find('\xFF') == std::string::npos);
  }
  CHECK(read > 100);
}

}  // namespace
}  // namespace lab
