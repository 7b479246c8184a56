#pragma once

#include <algorithm>
#include <numeric>

#include <debye/detail/algebra/elimination.hpp>
#include <debye/velocity/rings.hpp>

namespace debye::detail {

/// Functions of the energy ε alone on an `AxialGrid`, in which light particles are left by a
/// collision.
///
/// The hats φ_a stand on knots ε_a, and sum to 1 and, with the weights ε_a, to ε. So whatever keeps
/// the integrals of f φ_a keeps the particles and their energy. f itself is a sum of ψ_a = φ_a
/// exp(−(ε − ε_a)/T*), since plain hats would ring into the far tail, which sets the ionisation.
template <class T>
class Shells {
  static constexpr Index least_speeds = 3;     // of the grid's between two knots, for a regular fit
  static constexpr Index nodes_in_shell = 64;  // which find a resonance of a fortieth of its width
  static constexpr int falls_to_reach = 20;    // the energy at which the grid ends, over T*

 public:
  /// A row of the grid or a node of the fine rule, after the knot `shell`. Each pair is for that
  /// knot and the next.
  struct Point {
    Index shell;
    T energy;
    T weight;  // in ∫ dv
    std::array<T, 2> hats;
    std::array<T, 2> shapes;  // ψ
    std::array<T, 2> slopes;  // dψ/dε
  };

  Shells(const AxialGrid<T>& grid, const T& mass) : mass_(mass) {
    const T reach = std::min({T(-grid.axis().left()), grid.axis().right(), grid.radius()});
    Profile<T> speeds;
    for (Index k = 0; k < grid.rows(); ++k)
      speeds.push_back(
          square_root<T>(T(power(grid.velocity(k)[0], 2) + power(grid.velocity(k)[1], 2))));
    const Profile<T> knot_speeds = place_knots(grid, speeds, reach);
    for (const T& speed : knot_speeds) knots.push_back(energy_of(speed));
    scale_ = energy_of(reach) / T(falls_to_reach);
    for (Index k = 0; k < grid.rows(); ++k)
      rows.push_back(point_at(energy_of(speeds[k]), grid.weight(k)));
    remove_flow(grid);
    for (Index a = 0; a + 1 < size(); ++a) add_nodes(grid, knot_speeds[a], knot_speeds[a + 1]);
    fine_nodes = count(nodes);
    for (const Point& row : rows) nodes.push_back(row);
  }

  Profile<T> knots;
  Vector<Point> rows;
  /// Those of the fine rule, and then the rows as a second rule.
  Vector<Point> nodes;
  Index fine_nodes;

  [[nodiscard]] Index size() const { return count(knots); }
  [[nodiscard]] T speed_of(const Point& point) const {
    return square_root<T>(T(T(2) * point.energy / mass_));
  }

  /// Σ W weight(row) φ_a ψ_b over the rows.
  [[nodiscard]] Profiles<T> overlaps(const Profile<T>& weights) const {
    Profiles<T> matrix = zero_profiles<T>(size(), size());
    for (Index k = 0; k < count(rows); ++k) {
      for (Index a = 0; a < 2; ++a) {
        for (Index b = 0; b < 2; ++b)
          matrix[rows[k].shell + a][rows[k].shell + b] +=
              weights[k] * rows[k].weight * nth(rows[k].hats, a) * nth(rows[k].shapes, b);
      }
    }
    return matrix;
  }

  /// Adds `amount` times each φ_a at an energy.
  void add_hats(const T& energy, const T& amount, Profile<T>& to) const {
    const Between<T> place(knots, energy);
    to[place.lower] += amount * (T(1) - place.share);
    to[place.lower + 1] += amount * place.share;
  }

 private:
  [[nodiscard]] T energy_of(const T& speed) const { return T(mass_ * speed * speed / T(2)); }

  /// Knots are 0.6 spacings apart at least. The last shell has all from about the `reach` on, where
  /// the grid has only its corners.
  static Profile<T> place_knots(const AxialGrid<T>& grid, Profile<T> speeds, const T& reach) {
    std::sort(speeds.begin(), speeds.end());
    const T distance = ratio<T>(3, 5) * grid.axis().spacing();
    const T apart = distance / T(100);  // Speeds that are closer count as one.
    Profile<T> all(1, T(0));
    Index within = 0;
    for (Index k = 0; k + 1 < count(speeds) && speeds[k + 1] < reach; ++k) {
      if (speeds[k + 1] - speeds[k] < apart) continue;
      const T middle = (speeds[k] + speeds[k + 1]) / T(2);
      if (++within < least_speeds || middle - all.back() < distance) continue;
      all.push_back(middle);
      within = 0;
    }
    all.push_back(square_root<T>(T(power(larger(T(-grid.axis().left()), grid.axis().right()), 2) +
                                   power(grid.radius(), 2))));
    return all;
  }

  [[nodiscard]] Point point_at(const T& energy, const T& weight) const {
    const Between<T> place(knots, energy);
    const T width = knots[place.lower + 1] - knots[place.lower];
    Point point{place.lower, energy, weight, {T(T(1) - place.share), place.share}, {}, {}};
    for (Index i = 0; i < 2; ++i) {
      // The last knot is so far out that its own exponential would overflow.
      const T fall = exp(T((knots[std::min(place.lower + i, size() - 2)] - energy) / scale_));
      nth(point.shapes, i) = nth(point.hats, i) * fall;
      nth(point.slopes, i) = T(i == 0 ? -1 : 1) * fall / width - nth(point.shapes, i) / scale_;
    }
    return point;
  }

  /// On a grid that is not symmetric, the rows of a ψ have a little flow, which would pass for a
  /// drift in a weak field. A factor 1 − κ v_x takes it away, but for those that reach into the
  /// corners.
  void remove_flow(const AxialGrid<T>& grid) {
    Profiles<T> sums = zero_profiles<T>(size(), 2);  // of v_x ψ and v_x² ψ
    const auto for_each = [&](const auto& use) {
      for (Index k = 0; k < count(rows); ++k) {
        for (Index i = 0; i < 2 && rows[k].shell + i + 2 < size(); ++i)
          use(sums[rows[k].shell + i], grid.velocity(k)[0], rows[k].weight, nth(rows[k].shapes, i));
      }
    };
    for_each([](Profile<T>& sum, const T& v, const T& weight, const T& shape) {
      sum[0] += weight * shape * v;
      sum[1] += weight * shape * v * v;
    });
    for_each([](const Profile<T>& sum, const T& v, const T& /*weight*/, T& shape) {
      shape *= T(1) - v * sum[0] / sum[1];
    });
  }

  /// Gauss's rule of two points on equal parts, over the share of each sphere that is on the grid.
  void add_nodes(const AxialGrid<T>& grid, const T& from, const T& to) {
    const T width = (to - from) / integer<T>(nodes_in_shell / 2);
    const T offset = square_root<T>(ratio<T>(1, 12));
    for (Index i = 0; i < nodes_in_shell; ++i) {
      const T speed = from + width * (ratio<T>(i / 2 * 2 + 1, 2) + T(i % 2 == 0 ? -1 : 1) * offset);
      const T least = speed > grid.radius()
                          ? square_root<T>(T(T(1) - power(T(grid.radius() / speed), 2)))
                          : T(0);
      T cosines(0);
      for (const T& end : {T(-grid.axis().left()), grid.axis().right()})
        cosines += larger(T(std::min(T(end / speed), T(1)) - least), T(0));
      nodes.push_back(point_at(energy_of(speed), T(pi<T>() * speed * speed * width * cosines)));
    }
  }

  T mass_;
  T scale_ = T(0);  // T*
};

}  // namespace debye::detail
