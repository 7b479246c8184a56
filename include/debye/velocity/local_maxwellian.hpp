#pragma once

#include <concepts>
#include <type_traits>

#include <debye/detail/checks.hpp>
#include <debye/velocity/moments.hpp>

namespace debye {

/// A start for `project` that needs no quadrature: the Maxwellian with the density n(x), the mean
/// velocity u(x) and the temperature T(x), whose variance is T/m.
///
///     solver.project(debye::LocalMaxwellian(n, u, T));
template <class Density, class Velocity, class Temperature>
struct LocalMaxwellian {
  /// Takes the density, the mean velocity and the temperature as functions of x.
  LocalMaxwellian(Density n, Velocity u, Temperature t)
      : density(std::move(n)), velocity(std::move(u)), temperature(std::move(t)) {}

  Density density;          ///< The density n(x), at least 0.
  Velocity velocity;        ///< The mean velocity u(x), an array on a product.
  Temperature temperature;  ///< The temperature T(x), as an energy.
};

namespace detail {

template <class T>
inline constexpr bool is_local_maxwellian = false;
template <class... Parts>
inline constexpr bool is_local_maxwellian<LocalMaxwellian<Parts...>> = true;

template <class T>
concept ClosedForm = is_local_maxwellian<std::remove_cvref_t<T>>;

/// On an `AxialGrid`, a flow is a number, or a velocity whose v_⊥ is 0.
template <class Real, class Flow>
Real flow_along_x(const Flow& flow) {
  if constexpr (requires { flow[1]; }) {
    if (flow[1] != 0)
      refuse("the LocalMaxwellian's v_⊥", flow[1], "0, since f is symmetric about x");
    return static_cast<Real>(flow[0]);
  } else {
    return static_cast<Real>(flow);
  }
}

/// What `project` takes for a species.
template <class T, class Real, class Position, class Velocity, bool Axial>
concept Start = requires(T& f, const Position& x, const Velocity& v) {
  static_cast<Real>(f(x, v));
} || (ClosedForm<T> && requires(std::remove_cvref_t<T> start, const Position& x) {
                  static_cast<Real>(start.density(x));
                  requires requires { Velocity(start.velocity(x)); } ||
                               (Axial && requires { static_cast<Real>(start.velocity(x)); });
                  static_cast<Real>(start.temperature(x));
                });

/// A local Maxwellian at one place.
template <class Basis, class Real = typename Basis::real_type>
struct Maxwellian {
  template <class Start, class Position>
  Maxwellian(Start& start, const Position& x, const Real& mass)
      : density(static_cast<Real>(start.density(x))),
        velocity(start.velocity(x)),
        variance(static_cast<Real>(start.temperature(x)) / mass) {
    const auto name = [&](const char* part) {
      return std::string("the LocalMaxwellian's ") + part + " at x = " + rounded_text(x);
    };
    if (!is_finite(density) || density < Real(0)) require_not_negative(name("density"), density);
    if (!is_finite(variance) || variance <= Real(0)) {
      require_positive(name("temperature"), Real(variance * mass));
    }
    for (Index a = 0; a < Basis::dimensions; ++a) {
      if (!is_finite(drift(a))) refuse(name("velocity"), drift(a), "finite");
    }
  }

  [[nodiscard]] const Real& drift(Index a) const { return component<Real>(velocity, a); }

  Real density;
  typename Basis::point_type velocity;
  Real variance;
};

}  // namespace detail
}  // namespace debye
