#include <memory_resource>

#include "support/support.hpp"

namespace test {
namespace {

/// The least that a host's own container must offer.
class Buffer {
 public:
  explicit Buffer(std::size_t size) : values_(size, 1e300) {}
  double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }
  [[nodiscard]] std::size_t size() const { return values_.size(); }

 private:
  std::vector<double> values_;
};

template <class Storage = std::vector<double>>
auto two_species_solver() {
  const std::vector<Species> species{{.basis = Basis({37})}, {.basis = Basis({5}), .charge = -1}};
  return debye::Solver<UniformMesh, Basis, debye::SecondOrder, Storage>(paper_mesh(21), species,
                                                                        {0.3, 0.1});
}

template <class Solver>
auto after_five_steps(Solver solver) {
  auto state = solver.project(oscillatory, smooth);
  solver.advance(state, 5);
  return state;
}

TEST_CASE_TEMPLATE("every storage gives the same bits", Storage, std::pmr::vector<double>,
                   Eigen::VectorXd, Buffer) {
  CHECK(identical(after_five_steps(two_species_solver<Storage>()),
                  after_five_steps(two_species_solver())));
}

TEST_CASE("a state can live in the host's memory resource") {
  std::vector<double> arena(1024);
  std::pmr::monotonic_buffer_resource resource(arena.data(), arena.size() * sizeof(double),
                                               std::pmr::null_memory_resource());
  const auto state = two_species_solver<std::pmr::vector<double>>().make_state(&resource);
  CHECK(&state.perturbation(0, 0) == arena.data());
}

TEST_CASE("a host's array of any strides gives the same bits, and keeps its ghost cells") {
  auto solver = two_species_solver();
  const auto expected = after_five_steps(solver);
  constexpr double ghost = -777;
  for (const debye::Layout layout :
       {debye::Layout{21, 1}, {25, 1}, {1, 47}, {70, 3}, {-23, 1}, {2, -99}}) {
    std::vector<double> memory(10000, ghost);
    auto state = solver.wrap(&memory[5001], layout);
    solver.assign(state, solver.project(oscillatory, smooth));
    solver.advance(state, 5);
    CHECK(identical(state, expected));
    CHECK(std::count(memory.begin(), memory.end(), ghost) == 10000 - 21 * (38 + 6));
    CHECK(&debye::as_matrix(state.species(1))(2, 3) ==
          &memory[5001] + (38 + 2) * layout.mode_stride + 3 * layout.cell_stride);
  }
}

TEST_CASE("each species can have an array of its own") {
  auto solver = two_species_solver();
  Eigen::MatrixXd first(38, 21);
  std::vector<double> second(std::size_t{6} * 21);
  auto state = solver.wrap({{first.data(), {1, 38}}, {second.data(), {21, 1}}});
  solver.assign(state, solver.project(oscillatory, smooth));
  solver.advance(state, 5);
  const auto expected = after_five_steps(solver);
  CHECK(identical(state, expected));
  CHECK(first == debye::as_matrix(expected));
}

TEST_CASE("an array whose entries would overlap is refused") {
  const auto solver = two_species_solver();
  double value = 0;
  CHECK_REFUSED("null", solver.wrap(nullptr, {21, 1}));
  for (const debye::Layout layout : {debye::Layout{0, 0}, {0, 1}, {21, 0}, {20, 1}, {1, 43}}) {
    CHECK_REFUSED("mode_stride", solver.wrap(&value, layout));
  }
}

TEST_CASE("a braced list of numbers makes a profile as it makes a std::vector") {
  using Values = std::vector<double>;
  CHECK(debye::Profile<double>{3, 4} == Values{3, 4});
  CHECK(debye::Profile<double>{1, 2.5, 3} == Values{1, 2.5, 3});
  CHECK(debye::Profile<double>(3, 4) == Values(3, 4));
  CHECK(debye::Profile<double>(3) == Values(3));
  CHECK(debye::Profile<double>{Index{3}, 4.0} == Values(3, 4));
}

}  // namespace
}  // namespace test
