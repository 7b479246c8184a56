// The table of docs/conventions.md has every mesh, basis and scheme that compile together, and says
// truly what each of those takes.

#include <fstream>
#include <set>

#include "../support/product_cases.hpp"
#include "../support/support.hpp"

namespace test {
namespace {

using Gap = debye::BoundedMesh<double>;
using ThreeGrids = debye::TensorBasis<Grid, Grid, Grid>;

/// Whether a uniform plasma takes a step, with the feature of this column.
template <class Solver>
std::string runs(const typename Solver::mesh_type& mesh, const typename Solver::basis_type& basis,
                 int feature) {
  typename Solver::parameters_type parameters{.time_step = 0.01};
  if (feature == 0) parameters.magnetic_field = {0, 0, 1};
  if (feature == 2) parameters.electrons = {1, 0.01};
  if (feature == 3) parameters.voltage = [](double) { return 1.0; };
  try {
    Solver solver(mesh, basis, parameters);
    if (feature == 1) solver.add(debye::Relaxation(0, 1.0));
    using Point = typename Solver::mesh_type::point_type;
    const auto one = [](const Point&) { return 1.0; };
    using Axes = typename Solver::basis_type;
    using Flow = std::conditional_t<debye::detail::Ringed<Axes>, double, typename Axes::point_type>;
    auto state =
        solver.project(debye::LocalMaxwellian(one, [](const Point&) { return Flow{}; }, one));
    solver.advance(state, 1);
    return " yes |";
  } catch (const std::invalid_argument&) {
    return " no |";
  }
}

struct Table {
  std::set<std::string> rows;

  template <class Mesh, class Axes>
  void add(const std::string& names, const Mesh& mesh, const Axes& basis) {
    using Splitting = std::conditional_t<std::same_as<Axes, Basis>, debye::SecondOrder, Shifted>;
    add<Splitting>(names + " splittings |", mesh, basis);
    add<debye::UniformlyAccurate>(names + " `UniformlyAccurate` |", mesh, basis);
    add<debye::DriftKick>(names + " `DriftKick` |", mesh, basis);
  }

  template <class Scheme, class Mesh, class Axes>
  void add([[maybe_unused]] std::string row, const Mesh& mesh, const Axes& basis) {
    if constexpr (debye::detail::Suits<Mesh, Axes, Scheme>::value) {
      for (int feature = 0; feature < 4; ++feature)
        row += runs<debye::Solver<Mesh, Axes, Scheme>>(mesh, basis, feature);
      rows.insert(row + (debye::detail::Distributable<Mesh> ? " yes |" : " no |"));
    }
  }

  template <class Mesh, class Product>
  void add_bases(const std::string& name, const Mesh& mesh, const Product& grids) {
    add(name + " `HermiteBasis` |", mesh, Basis({4}));
    add(name + " `VelocityGrid` |", mesh, grids.axis(0));
    add(name + " `TensorBasis` of Hermite axes |", mesh, plane_basis(4));
    add(name + " `TensorBasis` of grids |", mesh, grids);
    add(name + " `SimplexBasis` |", mesh, plane_basis<Triangle>(4));
    add(name + " `AxialGrid` |", mesh, debye::AxialGrid<double>({-6, 6, 16}, {6, 6}));
  }
};

TEST_CASE("the manual's table of combinations is true") {
  const Grid grid({-6, 6, 16});
  Table found;
  found.add_bases("| `Mesh` |", wave_mesh(1, 4), Grids(grid, grid));
  found.add_bases("| `TensorMesh` |", square(4), Grids(grid, grid));
  found.add_bases("| `BoundedMesh` |", Gap({0, 1, 8}, {}), ThreeGrids(grid, grid, grid));
  std::ifstream page(DEBYE_TEST_DATA "/../../docs/conventions.md");
  std::set<std::string> written;
  for (std::string line; std::getline(page, line);) {
    if (line.ends_with(" yes |") || line.ends_with(" no |")) written.insert(line);
  }
  for (const std::string& row : found.rows) CHECK_MESSAGE(written.contains(row), row);
  CHECK(written.size() == found.rows.size());
}

}  // namespace
}  // namespace test
