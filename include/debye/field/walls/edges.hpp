#pragma once

#include <debye/space/bounded_mesh.hpp>

namespace debye::detail {

/// Solves mass_i x_i + Σ coupling·(x_i − x_neighbour) = b_i on a chain. All its pivots are sums of
/// positive terms, so it stays accurate where the masses differ by many orders.
template <class Real>
struct Chain {
  explicit Chain(Index size) : masses(size, Real(0)), couplings(masses), inverses_(masses) {}

  Profile<Real> masses;
  Profile<Real> couplings;  // of each to the next; the last is 0

  void factor() {
    Real held(0);  // by those before
    for (Index i = 0; i < count(masses); ++i) {
      const Real mass = masses[i] + held;
      inverses_[i] = Real(1) / (mass + couplings[i]);
      held = couplings[i] * mass * inverses_[i];
    }
  }

  void solve(Real* values) const {
    const Index n = count(masses);
    for (Index i = 1; i < n; ++i)
      values[i] += Real(couplings[i - 1] * inverses_[i - 1]) * values[i - 1];
    values[n - 1] *= inverses_[n - 1];
    for (Index i = n - 1; i-- > 0;)
      values[i] =
          Real(values[i] * inverses_[i] + Real(couplings[i] * inverses_[i]) * values[i + 1]);
  }

 private:
  Profile<Real> inverses_;
};

/// Fields on the edges of a `BoundedMesh`, where edge e is left of cell e. The one on a mirror has
/// 0, and the one on an absorbing wall copies its neighbour.
template <class Real>
class Edges {
 public:
  explicit Edges(const BoundedMesh<Real>& cells)
      : mesh(cells), smoother_(mesh.cells() - 1), gaps_(1, Real(0)), left_shares_(gaps_) {
    for (Index e = 1; e < mesh.cells(); ++e) {
      gaps_.push_back(Real((mesh.width(e - 1) + mesh.width(e)) / Real(2)));
      left_shares_.push_back(Real(mesh.width(e) / (Real(2) * gaps_[e])));
    }
  }

  BoundedMesh<Real> mesh;

  [[nodiscard]] Index cells() const { return mesh.cells(); }
  /// Edge number i, counted from a wall.
  [[nodiscard]] Index from(Side side, Index i) const {
    return side == Side::left ? i : cells() - i;
  }
  /// The distance between the centres beside an inner edge.
  [[nodiscard]] const Real& gap(Index e) const { return gaps_[e]; }

  /// Values at the cells, at an inner edge.
  [[nodiscard]] Real at(const Profile<Real>& values, Index e) const {
    return Real(values[e] + left_shares_[e] * (values[e - 1] - values[e]));
  }

  /// Prepares `smooth`, for ε(e) at the inner edges and w(j) at the cells.
  template <class Permittivity, class Diffusion>
  void set_medium(const Permittivity& permittivity, const Diffusion& diffusion) {
    const Index n = cells();
    weights_.resize(std::size_t(n), Real(0));
    for (Index e = 1; e < n; ++e) {
      smoother_.masses[e - 1] = weights_[e] = gaps_[e] * permittivity(e);
      if (e + 1 < n) smoother_.couplings[e - 1] = diffusion(e) / mesh.width(e);
    }
    for (const Side side : sides) {
      const Index j = cell_from(mesh, side);
      if (!absorbs(mesh, side)) smoother_.masses[from(side, 1) - 1] += diffusion(j) / mesh.width(j);
    }
    smoother_.factor();
  }

  /// Replaces E by the Ẽ of (ε − ∂ w ∂) Ẽ = εE, on the inner edges.
  void smooth(Profile<Real>& field) const {
    for (Index e = 1; e < cells(); ++e) field[e] *= weights_[e];
    smoother_.solve(&field[1]);
  }

  void fill_walls(Profile<Real>& field) const {
    for (const Side side : sides)
      field[from(side, 0)] = absorbs(mesh, side) ? field[from(side, 1)] : Real(0);
  }

  [[nodiscard]] static Real in_cell(const Profile<Real>& field, Index j) {
    return Real((field[j] + field[j + 1]) / Real(2));
  }

  [[nodiscard]] Real integral(const Profile<Real>& field) const {
    Real sum(0);
    for (Index j = 0; j < cells(); ++j) sum += mesh.width(j) * (field[j] + field[j + 1]);
    return Real(sum / Real(2));
  }

 private:
  Chain<Real> smoother_;
  Profile<Real> gaps_;
  Profile<Real> left_shares_;
  Profile<Real> weights_;  // gap·ε
};

/// Against its largest value, the least that a density or ε is taken to have. It keeps the
/// round-off of the charge from making a field in a vacuum.
template <class Real>
Real vacuum_floor() {
  return larger(ratio<Real>(1, 100000000), Real(Real(1000) * epsilon<Real>()));
}

}  // namespace debye::detail
