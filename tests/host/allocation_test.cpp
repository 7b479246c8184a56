#include <atomic>
#include <cstdlib>
#include <new>

#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace {

std::atomic<std::size_t> allocations;
std::atomic<std::size_t> live_bytes;

constexpr std::size_t header = 64;  // holds the size, and keeps any alignment

[[gnu::noinline]] void* allocate(std::size_t size) {
  void* const block = std::aligned_alloc(header, (size / header + 2) * header);
  if (block == nullptr) throw std::bad_alloc();
  *static_cast<std::size_t*>(block) = size;
  ++allocations;
  live_bytes += size;
  return static_cast<char*>(block) + header;
}

[[gnu::noinline]] void release(void* data) noexcept {
  if (data == nullptr) return;
  void* const block = static_cast<char*>(data) - header;
  live_bytes -= *static_cast<std::size_t*>(block);
  std::free(block);
}

}  // namespace

void* operator new(std::size_t size) { return allocate(size); }
void* operator new(std::size_t size, std::align_val_t /*alignment*/) { return allocate(size); }
void operator delete(void* data) noexcept { release(data); }
void operator delete(void* data, std::size_t /*size*/) noexcept { release(data); }
void operator delete(void* data, std::align_val_t /*alignment*/) noexcept { release(data); }
void operator delete(void* data, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  release(data);
}

namespace test {
namespace {

TEST_CASE_TEMPLATE("advance allocates nothing", Scheme, debye::SecondOrder, Shifted) {
  const Species rich{.basis = Basis({40, 1, 0.1, {36}}), .collision_frequency = 1};
  const Species heavy{.basis = Basis({9}), .mass = 9};
  SolverOf<Scheme, SpectralMesh> solver(SpectralMesh({-10, 10, 37}), {rich, heavy},
                                        {0, 0.1, [](double t, double x) { return 0.01 * t * x; }});
  auto state = solver.project(smooth, smooth);
  double sum = 0;
  const std::size_t before = allocations;
  solver.advance(state, 3,
                 [&](const auto& now) { sum += now.field()[0] + now.perturbation(2, 1); });
  solver.advance_to(state, 0.55);
  CHECK(allocations == before);
  CHECK(sum != 0);
}

TEST_CASE("nor do the steps on a grid, on a product, or of the exact linear flow") {
  const auto check = [](auto solver, const auto& start) {
    auto state = solver.project(start);
    const std::size_t before = allocations;
    solver.advance(state, 1);
    const std::size_t of_a_call = allocations - before;
    solver.advance(state, 5);
    CHECK(allocations - before <= 2 * of_a_call);
  };
  const SpectralMesh mesh({-10, 10, 12, {36}});
  check(GridSolver(mesh, {{.basis = Grid({-9, 9, 50}), .collision_frequency = 1}}, {0, 0.1}),
        smooth);
  check(GridKicker(mesh, {{.basis = Grid({-9, 9, 50}), .collision_frequency = 1}}, {0, 0.1}),
        smooth);
  check(SolverOf<debye::UniformlyAccurate, SpectralMesh>(mesh, Basis({30}), {0.01, 0.1}), smooth);
  check(vortex_solver(square(8), 6, 1,
                      {.debye_length = 0, .time_step = 0.1, .magnetic_field = {0, 0, 1}}),
        vortices(0, 1));
}

TEST_CASE("a solver with its state holds less than four times the state's bytes") {
  for (const auto& [cells, degree] :
       {std::pair{64, 128}, {100, 400}, {2048, 128}, {500, 1200}, {200, 2000}, {2000, 2000}}) {
    const std::size_t before = live_bytes;
    debye::Solver solver(paper_mesh(cells), Basis({degree}), {1, 0.1});
    auto state = solver.make_state();
    solver.advance(state, 1);
    const double ratio = static_cast<double>(live_bytes - before) / (8.0 * cells * (degree + 1));
    const std::string size = std::to_string(cells) + " × " + std::to_string(degree);
    MESSAGE(size, ": ", ratio, " times the state");
    CHECK(ratio < 4);
  }
}

TEST_CASE("a size past the limit is refused before the work space is allocated") {
  const UniformMesh mesh = paper_mesh(40000);
  const Basis basis({60000});
  const std::size_t before = allocations;
  CHECK_REFUSED("cells × (degree + 1)", debye::Solver(mesh, basis, {1, 1}));
  CHECK(allocations - before < 40);  // copies of the mesh and the basis, and messages
}

}  // namespace
}  // namespace test
