#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include <debye/collisions/gas/process.hpp>
#include <debye/gas/lxcat_blocks.hpp>
#include <debye/si.hpp>

namespace debye {

namespace detail::lxcat {

/// In m². Three-body attachment is tabulated near 1e-41, for a density in cm⁻³, and no two-body
/// process that matters is as small as this.
inline constexpr double least_two_body_area = 1e-33;
/// In m². The largest known ones, for attachment at rest, are 1e-16. A table in cm² or Å² exceeds
/// it.
inline constexpr double largest_area = 1e-15;

/// What a block means.
class Entry {
 public:
  explicit Entry(Block read) : block(std::move(read)) {
    const std::string_view species = block.labelled("SPECIES:");
    const std::size_t slash = species.find('/');
    const std::string_view particle = trimmed(species.substr(0, slash));
    const std::string_view reaction = block.reaction;
    if (!reaction.empty()) {
      target = trimmed(reaction.substr(0, std::min(reaction.find("<->"), reaction.find("->"))));
    } else {
      of_ions = in_capitals(particle) != "E";
      target =
          of_ions || slash == std::string_view::npos ? species : trimmed(species.substr(slash + 1));
    }
    name = reaction.empty() ? block.labelled("PROCESS:") : reaction;
    has_inverse = reaction.find("<->") != std::string_view::npos;
    classify();
  }

  Block block;
  std::string target;
  std::string name;
  Impact kind = Impact::elastic;
  bool effective = false;
  bool of_ions = false;
  bool has_inverse = false;
  std::string unsupported;  // why debye cannot take it, or ""

  /// Whether its target is an excited state of `ground`, such as Ar* or N2(v1). "" stands for any.
  [[nodiscard]] bool is_state_of(std::string_view ground) const {
    const std::size_t mark = target.find_first_of("*(^");
    return !of_ions && mark != std::string::npos && target != ground &&
           (ground.empty() || trimmed(std::string_view(target).substr(0, mark)) == ground);
  }

  /// Linear between the rows, and the last value beyond them. Before the first, only what scatters
  /// goes on.
  template <class Real>
  [[nodiscard]] Real area(const Real& joules) const {
    const Real energy = joules / Real(si::electronvolt);
    const Profile<double>& all = block.energies;
    if (kind != Impact::attachment && estimate(energy) < loss()) return Real(0);
    const Index next = std::upper_bound(all.begin(), all.end(), estimate(energy)) - all.begin();
    if (next == 0) return Real(scatters() ? block.areas[0] : 0);
    if (next == count(all)) return Real(block.areas.back());
    const Real share = (energy - Real(all[next - 1])) / Real(all[next] - all[next - 1]);
    return Real(Real(block.areas[next - 1]) * (Real(1) - share) + Real(block.areas[next]) * share);
  }

  [[nodiscard]] bool scatters() const {
    return kind == Impact::elastic || kind == Impact::charge_exchange;
  }
  /// In eV.
  [[nodiscard]] double loss() const {
    return scatters() || kind == Impact::attachment ? 0 : block.number.value_or(0);
  }

  /// What is wrong with it, or "".
  [[nodiscard]] std::string fault() const {
    const std::string columns = in_capitals(block.labelled("COLUMNS:"));
    if (!columns.empty() &&
        (columns.find("(EV)") == std::string::npos || columns.find("(M2)") == std::string::npos))
      return "the columns are " + shown(block.labelled("COLUMNS:")) +
             ", but must be in (eV) and (m2)";
    if (*std::max_element(block.areas.begin(), block.areas.end()) > largest_area)
      return "the cross section of " + shown(name) + " exceeds " + text(largest_area) +
             ", and so cannot be in m²";
    if (!unsupported.empty() || of_ions || kind == Impact::attachment) return "";
    if (!block.number)
      return block.keyword + " needs " + (scatters() ? "the ratio m/M" : "its loss in eV") +
             " on the line after its target";
    return scatters() && *block.number < 0 ? "the ratio m/M is below 0" : "";
  }

 private:
  void classify() {
    const std::string& word = block.keyword;
    const std::string process = in_capitals(block.labelled("PROCESS:"));
    effective = word == "EFFECTIVE" || word == "MOMENTUM";
    if (of_ions && (process.ends_with("ISOTROPIC") || process.ends_with("BACKSCAT"))) {
      kind = process.ends_with("BACKSCAT") ? Impact::charge_exchange : Impact::elastic;
    } else if (of_ions) {
      unsupported = "is a process of ions that is neither Isotropic nor Backscat";
    } else if (block.reaction.empty() || word == "ROTATION") {
      kind = Impact::excitation;
      unsupported = (word.empty() ? "has no keyword" : "has the keyword " + shown(word)) +
                    ", and so is no ELASTIC, EFFECTIVE, EXCITATION, IONIZATION or ATTACHMENT from "
                    "the ground state";
    } else if (word != "ELASTIC" && !effective) {
      kind = word == "EXCITATION"   ? Impact::excitation
             : word == "ATTACHMENT" ? Impact::attachment
                                    : Impact::ionisation;
      if (loss() < 0) unsupported = "gives the electron energy, which only an excited target can";
      if (kind == Impact::attachment && has_three_bodies())
        unsupported =
            "is an attachment of three bodies, whose rate goes with the square of the density";
    }
  }

  [[nodiscard]] bool has_three_bodies() const {
    const double most = *std::max_element(block.areas.begin(), block.areas.end());
    if (most > 0 && most < least_two_body_area) return true;
    const auto says_so = [](std::string_view words) {
      const std::string capitals = in_capitals(words);
      return capitals.find("3-BODY") != std::string::npos ||
             capitals.find("THREE-BODY") != std::string::npos || capitals.starts_with("TIMES_N");
    };
    return says_so(block.reaction) ||
           std::any_of(block.comments.begin(), block.comments.end(), says_so);
  }
};

/// The target that `wanted` names, or the only one.
inline std::string chosen_target(const std::filesystem::path& path, const Vector<Entry>& entries,
                                 std::string_view wanted) {
  constexpr Index most_listed = 40;
  std::map<std::string, Index> targets;  // with their first lines
  for (const Entry& entry : entries) targets.try_emplace(entry.target, entry.block.line);
  if (targets.empty())
    throw FileError(path,
                    "has no process: one begins with a line such as ELASTIC or IONIZATION, and has "
                    "a table between two lines of dashes");
  if (wanted.empty() ? targets.size() == 1 : targets.contains(std::string(wanted)))
    return wanted.empty() ? targets.begin()->first : std::string(wanted);
  std::string list;
  Index listed = 0;
  for (const auto& [name, line] : targets) {
    if (++listed <= most_listed)
      list += (list.empty() ? "" : ", ") + shown(name) + " (line " + text(line) + ")";
  }
  throw FileError(path, (wanted.empty() ? "has several targets, so one must be named"
                                        : "has no target " + shown(wanted)) +
                            "; it has " + list + (listed > most_listed ? " and more" : ""));
}

/// The entries of one target. What debye cannot model is refused, or else listed in `omitted`.
inline Vector<Entry> read_entries(const std::filesystem::path& path, std::string_view wanted,
                                  std::vector<std::string>* omitted) {
  Parser parser(path);
  Vector<Entry> all;
  for (Block& block : parser.blocks()) all.emplace_back(std::move(block));
  const std::string target = chosen_target(path, all, wanted);
  const auto leave_out = [&](const Entry& entry, const std::string& why) {
    const std::string what = shown(entry.name) + " " + why;
    if (omitted == nullptr)
      parser.fail(entry.block.line, what +
                                        ". debye cannot model that: take it from the file, or give "
                                        "read_lxcat a list for what it omits");
    omitted->push_back("line " + text(entry.block.line) + ": " + what);
  };
  Vector<Entry> own;
  Index elastic = 0;  // the line of the electrons' first
  for (Entry& entry : all) {
    if (entry.is_state_of(target)) leave_out(entry, "has an excited target");
    if (entry.target != target) continue;
    if (wanted.empty() && entry.is_state_of(""))
      parser.fail(entry.block.line, "the target " + shown(target) +
                                        " looks like an excited state: name it, if it is the gas");
    if (const std::string fault = entry.fault(); !fault.empty())
      parser.fail(entry.block.line, fault);
    if (!entry.unsupported.empty()) {
      leave_out(entry, entry.unsupported);
      continue;
    }
    if (entry.has_inverse)
      leave_out(entry, "has an inverse process, from an excited target, beside the forward one");
    if (entry.scatters() && !entry.of_ions && elastic > 0)
      parser.fail(entry.block.line,
                  shown(target) +
                      " has a second ELASTIC or EFFECTIVE cross section, after that on line " +
                      text(elastic) + ": keep one set of processes");
    if (entry.scatters()) elastic = entry.block.line;
    own.push_back(std::move(entry));
  }
  if (own.empty())
    throw FileError(path, "has no process of " + shown(target) + " that debye can model");
  return own;
}

template <class Real>
std::vector<Process<Real>> processes_of(Vector<Entry> read) {
  const auto entries = std::make_shared<const Vector<Entry>>(std::move(read));
  std::vector<Process<Real>> processes;
  for (const Entry& entry : *entries) {
    const auto area = [entries, own = &entry](const Real& energy) {
      Real sum = own->area(energy);
      for (Index i = 0; own->effective && i < count(*entries); ++i) {
        if (!(*entries)[i].scatters()) sum -= (*entries)[i].area(energy);
      }
      return larger(sum, Real(0));
    };
    processes.push_back(
        {.kind = entry.kind,
         .cross_section = area,
         .loss = Real(entry.loss() * si::electronvolt),
         .name = entry.name,
         .mass_ratio = Real(entry.scatters() ? entry.block.number.value_or(0) : 0)});
  }
  return processes;
}

}  // namespace detail::lxcat

/// The processes of one target, in SI and in their order, from a text file as LXCat gives it.
/// `target` may be left out if the file has only one. A `FileError` names the line and the cause of
/// any fault, and of any process that debye cannot model.
template <class Real = double>
std::vector<Process<Real>> read_lxcat(const std::filesystem::path& path,
                                      std::string_view target = {}) {
  return detail::lxcat::processes_of<Real>(detail::lxcat::read_entries(path, target, nullptr));
}

/// Reads the processes of one target, but leaves out what debye cannot model, and appends a
/// sentence for each such thing to `omitted`. Of a process with `<->`, it keeps the forward one.
template <class Real = double>
std::vector<Process<Real>> read_lxcat(const std::filesystem::path& path, std::string_view target,
                                      std::vector<std::string>& omitted) {
  return detail::lxcat::processes_of<Real>(detail::lxcat::read_entries(path, target, &omitted));
}

}  // namespace debye
