#include "../support/support.hpp"

namespace test {
namespace {

template <class Derivative>
double derivative_error(Index cells) {
  const debye::Mesh<double, debye::Uniform, Derivative> mesh({0, 2 * pi, cells});
  debye::Profile<double> values;
  debye::Profile<double> exact;
  for (Index j = 0; j < cells; ++j) {
    values.push_back(std::exp(std::sin(mesh.center(j))));
    exact.push_back(std::cos(mesh.center(j)) * values[j]);
  }
  return distance(mesh.derivative(values), exact);
}

template <int Order>
void check_derivative_order() {
  using Derivative = debye::Centered<Order>;
  const double order =
      std::log2(derivative_error<Derivative>(64) / derivative_error<Derivative>(128));
  CHECK(std::abs(order - Order) < 0.05);
}

/// The antiderivative uses the symbols or a recurrence, and the derivative the stencil.
template <class Mesh>
void check_antiderivative(const Mesh& mesh) {
  debye::Profile<double> values;
  for (Index j = 0; j < mesh.cells(); ++j) values.push_back(std::sin(static_cast<double>(j * j)));
  const auto slope = mesh.derivative(values);
  auto polluted = slope;
  for (Index j = 0; j < mesh.cells(); ++j)
    polluted[j] += mesh.cells() % 2 == 0 && j % 2 == 0 ? 3 : 1;
  const auto recovered = mesh.antiderivative(polluted);
  CHECK(distance(mesh.derivative(recovered), slope) < 1e-13);
  CHECK(std::abs(mesh.integral(recovered)) < 1e-13);
}

TEST_CASE("cells tile the interval") {
  const UniformMesh mesh({.left = -1, .right = 2, .cells = 6});
  CHECK(mesh.cells() == 6);
  CHECK(mesh.center(0) == -0.75);
  CHECK(mesh.width(5) == 0.5);
  CHECK(mesh.edge(6) == 2);
  const StretchedMesh stretched(std::vector{0.0, 1.0, 3.0, 7.0});
  CHECK(stretched.center(2) == 5);
  CHECK(stretched.width(1) == 2);
  CHECK(stretched.length() == 7);
  CHECK(stretched.derivative(std::vector{1.0, 2.0, 9.0})[1] == 2);
}

TEST_CASE("each derivative has its order") {
  check_derivative_order<2>();
  check_derivative_order<4>();
  check_derivative_order<6>();
  CHECK(derivative_error<debye::Spectral>(32) < 1e-13);
  CHECK(derivative_error<debye::Spectral>(37) < 1e-13);
}

TEST_CASE("the antiderivative inverts the derivative and ignores its null modes") {
  for (const Index cells : {3, 4, 5, 24, 37}) {
    CAPTURE(cells);
    check_antiderivative(paper_mesh(cells));
    check_antiderivative(stretched_mesh(cells));
    check_antiderivative(debye::Mesh<double, debye::Uniform, debye::Centered<4>>({0, 9, cells}));
    check_antiderivative(debye::Mesh<double, debye::Uniform, debye::Centered<6>>({0, 9, cells}));
  }
}

TEST_CASE("a bad mesh is refused by name") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK_REFUSED("cells is 2, but must be from 3", paper_mesh(2));
  CHECK_REFUSED("cells is -5", paper_mesh(-5));
  CHECK_REFUSED("cells", paper_mesh(std::numeric_limits<Index>::max()));
  CHECK_REFUSED("right is 1", UniformMesh({1, 1, 8}));
  CHECK_REFUSED("right is inf", UniformMesh({0, HUGE_VAL, 8}));
  CHECK_REFUSED("left is nan", UniformMesh({nan, 1, 8}));
  CHECK_REFUSED("cells", UniformMesh({1e16, 1e16 + 2, 8}));
  CHECK_REFUSED("edges is 3", StretchedMesh(std::vector{0.0, 1.0, 2.0}));
  CHECK_REFUSED("edges[2] is 1", StretchedMesh(std::vector{0.0, 2.0, 1.0, 3.0}));
  CHECK_REFUSED("edges[3] is nan", StretchedMesh(std::vector{0.0, 1.0, 2.0, nan}));
  CHECK_REFUSED("values is 2", paper_mesh(8).derivative(std::vector{0.0, 1.0}));
  CHECK_REFUSED("cells is 5000",
                debye::Solver(stretched_mesh(5000), Basis({.degree = 2}), {.time_step = 1}));
}

}  // namespace
}  // namespace test
