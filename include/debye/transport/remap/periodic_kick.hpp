#pragma once

#include <algorithm>
#include <numeric>

#include <debye/detail/ranks.hpp>
#include <debye/transport/ends.hpp>
#include <debye/transport/remap/kick.hpp>

namespace debye::detail {

/// A `PositiveKick` on a periodic line, with the members that `FourierTransport` asks of a kick.
template <class Real>
class PeriodicRemapKick {
 public:
  template <class Mesh, class Basis>
  PeriodicRemapKick(const Mesh& /*mesh*/, const Plasma<Real, Basis>& plasma,
                    const Species<Real, Basis>& species)
      : kick_(plasma, species),
        watches_(species.basis.moment_rule()),
        volumes_(species.basis.moment_rule().volumes()),
        points_(axis_of(species.basis, 0).points()) {}

  [[nodiscard]] static Index scratch_size() { return 0; }
  /// There are none if f did not fit when it was loaded.
  [[nodiscard]] std::span<const EndWatch> watches() const {
    return watching_ ? watches_.all() : std::span<const EndWatch>();
  }

  void prepare(const Real& time_step) { kick_.prepare(time_step); }

  /// The mean over x of row k is a multiple of rows[k·tile_width].
  void follow(const Real* rows, const Real& /*scale*/, const Ranks& /*ranks*/, bool loaded) {
    watches_.look([&](Index k) { return Real(rows[k * tile_width<Real>] * volumes_[k / points_]); },
                  [](Index) { return Real(0); });
    if (loaded)
      watching_ = std::all_of(watches_.all().begin(), watches_.all().end(),
                              [](const EndWatch& one) { return one.fits(); });
  }

  void begin_kick(const Profiles<Real>& field, Kick /*kind*/) { field_ = field[0]; }

  void kick(Real* rows, Index first_cell, Kick kind, Real* /*scratch*/) const {
    kick_.kick(rows, &field_[first_cell], kind);
  }

 private:
  PositiveKick<Real> kick_;
  EndWatches<Real> watches_;
  Profile<Real> volumes_;
  Index points_;
  Profile<Real> field_;
  bool watching_ = false;
};

}  // namespace debye::detail
