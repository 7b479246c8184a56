#include "../support/support.hpp"

namespace test {
namespace {

TEST_CASE("a water bag has its low moments and its field") {
  for (const double half_width : {1.0, 1.5}) {
    const auto edge = [=](double x) { return half_width * (1 + 0.001 * std::cos(x / 2)); };
    const debye::Solver solver(wave_mesh(0.5, 16), Basis({60}), {1, 0.1});
    const auto state = solver.project(
        {.normalize = true}, [&](double x, double v) { return std::abs(v) < edge(x) ? 0.5 : 0.0; });
    const auto energy = debye::kinetic_energy_density(solver, state);
    for (Index j = 0; j < 16; ++j) {
      const double x = solver.mesh().center(j);
      CHECK(gap(state.field()[j], 0.002 * std::sin(x / 2)) < 1e-8);
      CHECK(gap(energy[j], std::pow(edge(x), 3) / (6 * half_width)) < 1e-8);
    }
    CHECK(!findings(solver, state).empty());
  }
}

TEST_CASE("a kink off the centre has its low moments") {
  const auto rows =
      Basis({40}).project([](double v) { return std::max(0.0, 1 - std::abs(v - 0.3)); });
  CHECK(gap(rows[0], 1.0) < 1e-8);
  CHECK(gap(rows[1], 0.3) < 1e-8);
  CHECK(gap(rows[2], (0.09 + 1.0 / 6 - 1) / std::sqrt(2)) < 1e-8);
}

TEST_CASE("in float, a kink costs the low moments under 50 roundings") {
  const debye::HermiteBasis<float> basis({40});
  const double allowed = 50 * std::numeric_limits<float>::epsilon();
  for (int i = 0; i < 200; ++i) {
    const float center = float(i) / 400;
    const float width = 2 + float(i) / 777;
    const auto rows = basis.project(
        [&](float v) { return std::max(0.0F, 1 - std::abs(v - center) / width) / width; });
    CHECK(gap(double(rows[0]), 1.0) < allowed);
    CHECK(gap(double(rows[1]), double(center)) < allowed);
    CHECK(gap(double(rows[2]), (center * center + width * width / 6.0 - 1) / std::sqrt(2)) <
          allowed);
  }
}

TEST_CASE("a tail that no temperature can hold is named as that") {
  const Basis basis({200});
  const auto check = [&](const char* cause, const std::function<double(double)>& f) {
    const std::string message = message_of([&] { static_cast<void>(basis.project(f)); });
    check_mentions(message, cause);
    CHECK(message.find("Raise") == std::string::npos);
  };
  check("remove that floor", [](double v) { return maxwellian(v) + 1e-30; });
  check("more slowly than any Maxwellian's", [](double v) { return std::pow(1 + v * v / 3, -3); });
}

}  // namespace
}  // namespace test
