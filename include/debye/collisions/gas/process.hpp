#pragma once

#include <functional>
#include <string>

#include <debye/velocity/axial_grid.hpp>

namespace debye {

/// A neutral gas that is uniform and at rest, and that the plasma does not change.
template <class Real>
struct Gas {
  Real density = Real(0);      ///< Its atoms or molecules in a unit of volume, at least 0.
  Real temperature = Real(0);  ///< Its temperature as an energy, at least 0.
  Real mass = Real(0);         ///< The mass of one of them, above 0.
};

/// What a collision with a gas does. All scattering is isotropic in the centre of mass.
enum class Impact {
  elastic,          ///< It scatters, so its cross section is that for the transfer of momentum.
  charge_exchange,  ///< It scatters straight back: at equal masses, the two swap their velocities.
  excitation,       ///< It takes the energy `loss`, and scatters.
  ionisation,       ///< It takes the energy `loss`, and the rest is shared with a new electron.
  attachment,       ///< The electron is gone, and leaves a negative ion.
};

/// One way in which a particle collides with a gas.
template <class Real>
struct Process {
  /// What it does to the particle.
  Impact kind = Impact::elastic;
  /// Its area, as a function of the energy in the centre of mass. It is asked only above `loss`.
  std::function<Real(const Real& energy)> cross_section{};
  /// The energy that an excitation or an ionisation takes.
  Real loss = Real(0);
  /// The w of an ionisation, in which the slower electron's energy ε has the density 1/(ε² + w²)
  /// (Opal, Peterson and Beaty, 1971). At 0 the two share equally.
  Real sharing = Real(0);
  /// A label for messages and tables.
  std::string name = {};
  /// The electron's mass over the gas's, where a file gives it, and otherwise 0. The solver uses
  /// `Gas::mass` instead.
  Real mass_ratio = Real(0);
};

/// The species that get the ions which electrons make. At −1, those ions are not followed.
struct Products {
  Index ions = -1;           ///< The species of the positive ions from ionisation.
  Index negative_ions = -1;  ///< The species of the negative ions from attachment.
};

namespace detail {

/// One process of one species in one gas, checked, and in a scalar `T` that has the digits for
/// set-up.
template <class Real, class T = AtLeastDouble<Real>>
class Channel {
 public:
  Channel(const Process<Real>& process, Index number, const Gas<Real>& gas, const Real& mass)
      : kind(process.kind),
        loss(process.loss),
        sharing(process.sharing),
        temperature(gas.temperature),
        own_mass(mass),
        gas_share(T(gas.mass) / (T(gas.mass) + T(mass))),
        density_(gas.density),
        cross_section_(process.cross_section),
        name_("process " + text(number) + (process.name.empty() ? "" : " (" + process.name + ")")) {
    if (!cross_section_) refuse(name_ + " has no cross_section");
    require_range("the kind of " + name_, Index(kind), 0, Index(Impact::attachment));
    require_not_negative("the loss of " + name_, loss);
    require_not_negative("the sharing of " + name_, sharing);
    if (loss != T(0) && kind != Impact::excitation && kind != Impact::ionisation)
      refuse("the loss of " + name_, loss, "0, since only an excitation or an ionisation has one");
    if (sharing != T(0) && kind != Impact::ionisation)
      refuse("the sharing of " + name_, sharing, "0, since it is no ionisation");
  }

  Impact kind;
  T loss;
  T sharing;
  T temperature;  // of the gas
  T own_mass;     // m
  T gas_share;    // M/(m + M)

  [[nodiscard]] const std::string& name() const { return name_; }
  /// T/M
  [[nodiscard]] T gas_variance() const {
    return T(temperature * (T(1) - gas_share) / (gas_share * own_mass));
  }
  /// In the centre of mass, at a relative speed.
  [[nodiscard]] T energy(const T& speed) const {
    return T(own_mass * gas_share * speed * speed / T(2));
  }

  /// N σ g, at a relative speed.
  [[nodiscard]] T frequency(const T& speed) const {
    const T at = energy(speed);
    if (!(at > loss)) return T(0);
    const T area(cross_section_(static_cast<Real>(at)));
    if (!is_finite(area) || area < T(0))
      refuse("the cross section of " + name_ + " at the energy " + rounded_text(at), area,
             "finite and at least 0");
    T rate = density_ * area * speed;
    if (!is_finite(static_cast<Real>(rate))) refuse("the frequency of " + name_, rate, "finite");
    return rate;
  }

 private:
  T density_;
  std::function<Real(const Real&)> cross_section_;
  std::string name_;
};

/// The same grid in a wider scalar.
template <class T, class Real>
AxialGrid<T> widened(const AxialGrid<Real>& grid) {
  const auto& rings = Access::parameters(grid);
  return {{T(grid.axis().left()), T(grid.axis().right()), grid.axis().points()},
          {T(rings.radius), rings.points, T(rings.stretch)}};
}

}  // namespace detail

}  // namespace debye
