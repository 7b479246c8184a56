#pragma once

#include <algorithm>
#include <span>

#include <debye/detail/checks.hpp>

namespace debye::detail {

/// Amounts between each two of some increasing energies.
template <class Real>
class EnergyBins {
 public:
  explicit EnergyBins(std::span<const Real> edges) : edges_(edges) {
    if (count(edges) < 2) refuse("the number of energies", edges.size(), "at least 2");
    for (Index i = 1; i < count(edges); ++i) {
      if (!(nth(edges, i) > nth(edges, i - 1)))
        refuse("energies[" + text(i) + "]", nth(edges, i), "above the one before it");
    }
    amounts = {count(edges) - 1, Real(0)};
  }

  Profile<Real> amounts;

  /// An amount that lies evenly from `least` to `most`.
  void add(const Real& amount, const Real& least, const Real& most) {
    const Index first = std::upper_bound(edges_.begin(), edges_.end(), least) - edges_.begin();
    for (Index i = std::max<Index>(first - 1, 0); i < count(amounts) && nth(edges_, i) < most;
         ++i) {
      const Real within = std::min(most, nth(edges_, i + 1)) - std::max(least, nth(edges_, i));
      amounts[i] += most > least ? Real(amount * within / (most - least)) : amount;
    }
  }

 private:
  std::span<const Real> edges_;
};

}  // namespace debye::detail
