#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include <debye/collisions/gas/process.hpp>
#include <debye/collisions/gas/shells.hpp>

namespace debye::detail {

/// The processes of light particles in one gas, on `Shells`.
///
/// A process of the frequency ν takes a particle from ε and gives it back at ε − loss, or shares
/// that out between two. An elastic one, with δ = 2mM/(m + M)², makes the flux −δνε (f + T ∂f/∂ε)
/// in the energy, which vanishes for the Maxwellian of the gas.
template <class T>
struct ElectronRates {
  /// Of one process at the nodes.
  struct Tally {
    Impact kind;
    Profile<T> events;     // ν
    Profile<T> energy;     // that it takes, for a unit of f
    Profile<T> diffusion;  // and for a unit of ∂f/∂ε
  };

  /// `ion_energies` are those with which a positive and a negative ion are born.
  template <class Real>
  ElectronRates(const Shells<T>& shells, const Vector<Channel<Real>>& channels,
                const std::array<T, 2>& ion_energies)
      : at_rows(count(shells.rows), T(0)),
        at_nodes(count(shells.nodes), T(0)),
        ionising(at_nodes),
        attaching(at_nodes),
        diffusion(at_nodes),
        ionising_at_rows(at_rows),
        changes(zero_profiles<T>(count(shells.nodes), shells.size())) {
    for (const Channel<Real>& channel : channels) {
      // An elastic collision takes only the share M/(m + M) of the momentum.
      const T scattering = channel.kind == Impact::elastic ? channel.gas_share : T(1);
      for (Index k = 0; k < count(at_rows); ++k) {
        const T rate = channel.frequency(shells.speed_of(shells.rows[k]));
        at_rows[k] += scattering * rate;
        if (channel.kind == Impact::ionisation) ionising_at_rows[k] += rate;
      }
      const Profile<T> zeros(count(at_nodes), T(0));
      Tally& tally = tallies.emplace_back(Tally{channel.kind, zeros, zeros, zeros});
      for (Index q = 0; q < count(at_nodes); ++q) {
        const T rate = channel.frequency(shells.speed_of(shells.nodes[q]));
        at_nodes[q] += scattering * rate;
        if (q < shells.fine_nodes) tally.events[q] = rate;
      }
      if (channel.kind == Impact::attachment) move_to_rows(shells, tally.events);
      for (Index q = 0; q < count(at_nodes); ++q) {
        if (!vanishes(tally.events[q])) add_change(shells, channel, q, ion_energies, tally);
      }
    }
  }

  // The frequencies with which the momentum is lost:
  Profile<T> at_rows;
  Profile<T> at_nodes;
  // Sums over the processes, at the nodes:
  Profile<T> ionising;
  Profile<T> attaching;
  Profile<T> diffusion;
  Profile<T> ionising_at_rows;
  /// The rate at which a unit of f at each node changes the integral of each f φ_a.
  Profiles<T> changes;
  Vector<Tally> tallies;

 private:
  /// The rows of a shell hold up to a fifth more or less than its true volume. A loss that nothing
  /// refills would so empty each at a rate of its own. So the rows take it, at the shell's mean ν.
  static void move_to_rows(const Shells<T>& shells, Profile<T>& events) {
    Profiles<T> sums = zero_profiles<T>(shells.size(), 2);
    for (Index q = 0; q < count(events); ++q) {
      const auto& node = shells.nodes[q];
      Profile<T>& sum = sums[node.shell];
      if (q >= shells.fine_nodes) {
        events[q] = sum[1] / sum[0];
        continue;
      }
      const T weight = node.weight * (node.shapes[0] + node.shapes[1]);
      sum[0] += weight;
      sum[1] += weight * std::exchange(events[q], T(0));
    }
  }

  template <class Real>
  void add_change(const Shells<T>& shells, const Channel<Real>& channel, Index q,
                  const std::array<T, 2>& ion_energies, Tally& tally) {
    const auto& node = shells.nodes[q];
    const T& rate = tally.events[q];
    if (channel.kind == Impact::elastic) {
      tally.energy[q] = T(2) * channel.gas_share * (T(1) - channel.gas_share) * rate * node.energy;
      diffusion[q] += tally.diffusion[q] = tally.energy[q] * channel.temperature;
      const T passed = tally.energy[q] / (shells.knots[node.shell + 1] - shells.knots[node.shell]);
      changes[q][node.shell] += passed;
      changes[q][node.shell + 1] -= passed;
      return;
    }
    shells.add_hats(node.energy, T(-rate), changes[q]);
    const T rest = node.energy - channel.loss;
    if (channel.kind == Impact::attachment) {
      attaching[q] += rate;
      tally.energy[q] = rate * (node.energy - ion_energies[1]);
    } else if (channel.kind == Impact::excitation) {
      shells.add_hats(rest, rate, changes[q]);
      tally.energy[q] = rate * channel.loss;
    } else {
      share_out(shells, rest, channel.sharing, rate, changes[q]);
      ionising[q] += rate;
      tally.energy[q] = rate * (channel.loss - ion_energies[0]);
    }
  }

  /// Opal's law, by the midpoint rule in ln(1 + ε/w), in which its density is smooth at any energy.
  static void share_out(const Shells<T>& shells, const T& rest, const T& sharing, const T& rate,
                        Profile<T>& to) {
    if (sharing == T(0)) return shells.add_hats(T(rest / T(2)), T(T(2) * rate), to);
    constexpr Index parts = 32;
    const T top = log(T(T(1) + rest / (T(2) * sharing)));
    std::array<T, parts> slower;  // over w
    std::array<T, parts> chances;
    for (Index i = 0; i < parts; ++i) {
      const T x = nth(slower, i) = exp(T(top * ratio<T>(2 * i + 1, 2 * parts))) - T(1);
      nth(chances, i) = (T(1) + x) / (T(1) + x * x);
    }
    const T unit = rate / std::accumulate(chances.begin(), chances.end(), T(0));
    for (Index i = 0; i < parts; ++i) {
      for (const T& energy : {T(sharing * nth(slower, i)), T(rest - sharing * nth(slower, i))})
        shells.add_hats(energy, T(unit * nth(chances, i)), to);
    }
  }
};

/// The processes of one light species in all gases, as matrices on the integrals b_a of ν f φ_a.
///
/// Collisions take ν f, and give back ν Σ c_a ψ_a. With M = Σ W ν φ ψ, the isotropic part of f has
/// the coefficients M⁻¹b, and c = M⁻¹(b + the changes that the processes make of that part).
template <class T>
class ElectronMixture {
  /// Where nothing scatters, this share of the largest ν keeps a place for what the processes give.
  static constexpr int least_frequency = 100000;

 public:
  /// No particle collides more than once in a step, nor ionises more than half of the time. So for
  /// a `time_step` above 0, all frequencies are scaled down where they exceed that.
  ElectronMixture(const Shells<T>& shells, const Vector<const ElectronRates<T>*>& gases,
                  const T& time_step)
      : shells_(shells), gases_(gases) {
    const Profile<T> wanted = summed(&ElectronRates<T>::at_rows);
    const T most = *std::max_element(wanted.begin(), wanted.end());
    frequencies = kept(wanted, summed(&ElectronRates<T>::ionising_at_rows), time_step);
    // Without any gas, a frequency that no run can notice keeps the matrices regular.
    const T floor = most > T(0) ? T(most / T(least_frequency))
                                : T(power(epsilon<T>(), 2) / larger(time_step, epsilon<T>()));
    for (Index k = 0; k < count(wanted); ++k)
      frequencies[k] = larger(T(frequencies[k] * wanted[k]), floor);
    kept_ =
        kept(summed(&ElectronRates<T>::at_nodes), summed(&ElectronRates<T>::ionising), time_step);
    fit = inverse(shells.overlaps(frequencies));
  }

  Profile<T> frequencies;  // ν of each row
  Profiles<T> fit;         // M⁻¹

  /// The matrix that makes c of b.
  [[nodiscard]] Profiles<T> emission() const {
    Profiles<T> changes = zero_profiles<T>(shells_.size(), shells_.size());
    for (const ElectronRates<T>* gas : gases_) {
      for (Index q = 0; q < count(kept_); ++q) add_changes(*gas, q, changes);
    }
    Profiles<T> all = matrix_product(changes, fit);
    for (Index a = 0; a < count(all); ++a) all[a][a] += T(1);
    return matrix_product(fit, all);
  }

  /// The weights of b in the integral of f times `values` and ∂f/∂ε times `of_slope`, which may be
  /// empty.
  [[nodiscard]] Profile<T> integral_of(const Profile<T>& values,
                                       const Profile<T>& of_slope = {}) const {
    Profiles<T> sums = zero_profiles<T>(1, shells_.size());
    for (Index q = 0; q < count(kept_); ++q) {
      const auto& node = shells_.nodes[q];
      for (Index b = 0; b < 2; ++b) {
        sums[0][node.shell + b] +=
            kept_[q] * node.weight *
            (values[q] * nth(node.shapes, b) +
             (of_slope.empty() ? T(0) : T(of_slope[q] * nth(node.slopes, b))));
      }
    }
    return matrix_product(sums, fit)[0];
  }

  /// The same weights for the f of each row.
  [[nodiscard]] Profile<T> at_rows(const Profile<T>& of_sums) const {
    Profile<T> weights;
    for (Index k = 0; k < count(frequencies); ++k) {
      const auto& row = shells_.rows[k];
      weights.push_back(
          T(row.weight * frequencies[k] *
            (row.hats[0] * of_sums[row.shell] + row.hats[1] * of_sums[row.shell + 1])));
    }
    return weights;
  }

  static Profiles<T> inverse(Profiles<T> matrix) {
    Profiles<T> result = identity_matrix<T>(count(matrix));
    if (!eliminate(matrix, result))
      refuse(
          "the collisions with a gas cannot be fitted to this AxialGrid: give it more points and "
          "rings");
    return result;
  }

 private:
  [[nodiscard]] Profile<T> summed(Profile<T> ElectronRates<T>::* part) const {
    Profile<T> sum(count(gases_[0]->*part), T(0));
    for (const ElectronRates<T>* gas : gases_) {
      for (Index i = 0; i < count(sum); ++i) sum[i] += (gas->*part)[i];
    }
    return sum;
  }

  static Profile<T> kept(const Profile<T>& all, const Profile<T>& ionising, const T& time_step) {
    Profile<T> shares;
    for (Index i = 0; i < count(all); ++i)
      shares.push_back(
          T(T(1) / larger(T(larger(T(all[i] / T(2)), ionising[i]) * time_step), T(1))));
    return shares;
  }

  void add_changes(const ElectronRates<T>& gas, Index q, Profiles<T>& changes) const {
    const auto& node = shells_.nodes[q];
    const T width = shells_.knots[node.shell + 1] - shells_.knots[node.shell];
    for (Index b = 0; b < 2; ++b) {
      const T f = kept_[q] * node.weight * nth(node.shapes, b);
      for (Index a = 0; a <= node.shell + 1; ++a)
        changes[a][node.shell + b] += f * gas.changes[q][a];
      const T passed = kept_[q] * node.weight * nth(node.slopes, b) * gas.diffusion[q] / width;
      changes[node.shell][node.shell + b] += passed;
      changes[node.shell + 1][node.shell + b] -= passed;
    }
  }

  const Shells<T>& shells_;
  Vector<const ElectronRates<T>*> gases_;
  Profile<T> kept_;  // the share of the frequencies at each node
};

}  // namespace debye::detail
