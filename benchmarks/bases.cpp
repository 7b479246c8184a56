// The nine plasmas of tests/data/nonlinear.csv on each basis: the error in the rms field, and the
// time.

#include <cstdio>

#include "../tests/support/nonlinear_cases.hpp"
#include "../tests/support/reference.hpp"
#include "smooth_case.hpp"

namespace {

template <class Make>
void print_run(const test::Record& record, const test::NonlinearCase& problem, const Make& make) {
  try {
    auto solver = make();
    auto state = problem.start(solver);
    std::array<double, 4> fields{};
    const double seconds = bench::seconds_of(
        [&] { fields = test::quarter_fields(solver, state, record.number("end")); });
    double error = 0;
    std::size_t quarter = 0;
    for (const char* name : {"first", "second", "third", "fourth"})
      error = std::max(error, std::abs(fields.at(quarter++) / record.number(name) - 1));
    std::printf(" %.2g %%, %.2f s%s |", 100 * error, seconds,
                debye::diagnose(solver, state).empty() ? "" : " †");
  } catch (const debye::NumericalBlowUp& stop) {
    std::printf(" stopped at t = %.3g |", stop.time());
  } catch (const std::invalid_argument&) {
    std::printf(" refused |");
  }
}

}  // namespace

int main() {
  std::puts(
      "\n| Case | cells × points | `VelocityGrid` | `HermiteBasis` | The same, 3 times hotter "
      "|\n|---|---|---|---|---|");
  for (const test::Record& record : test::reference("nonlinear.csv")) {
    const test::NonlinearCase problem = test::nonlinear_case(record.text("case"));
    const debye::Index cells = record.count("cells");
    const double time_step = record.number("time_step");
    std::printf("| %s | %td × %td |", record.text("case").c_str(), cells, record.count("points"));
    print_run(record, problem,
              [&] { return problem.on_grid(cells, record.count("points"), time_step); });
    for (const double heat : {1, 3}) {
      print_run(record, problem, [&] {
        return problem.solver(cells, time_step, [&](const auto& one) {
          return bench::Basis({512, heat * one.temperature, one.drift, {36}});
        });
      });
    }
    std::puts("");
  }
  return 0;
}
