#pragma once

#include <algorithm>
#include <span>

#include <debye/detail/simd/lane_matrix.hpp>
#include <debye/splitting/exponential/corner.hpp>

namespace debye::detail {

/// All that is stored for one substep and one tile. The matrices have the columns of `Corner`.
template <class Real>
struct Propagator {
  static constexpr Index fields = Corner<Real>::fields;

  /// The rows of each species that the two matrices take.
  struct Extent {
    Extent(const Plasma<Real>& plasma, std::span<const Real> symbols,
           const ExactSubstep<Real>& substep) {
      double largest = 0;
      for (const Real& s : symbols) largest = larger(largest, std::abs(estimate(s)));
      leading = rows_reached(plasma, largest, estimate(substep.time));
      seen = rows_reached(plasma, largest, substep.horizon());
      Index most = 0;
      for (const Species<Real>& one : plasma.species) most = std::max(most, one.basis.rows());
      whole = most <= leading + 32;
      if (whole) leading = seen = most;
    }
    Index leading;
    Index seen;
    bool whole;  // transport is in the corner too, which is quicker at a low degree
  };

  Propagator(const Plasma<Real>& plasma, std::span<const Real> symbols,
             const ExactSubstep<Real>& substep)
      : extent(plasma, symbols, substep) {
    const Index species = count(plasma.species);
    const Index drives = Corner<Real>::drives(plasma);
    bool complex = false;
    for (const Species<Real>& one : plasma.species)
      complex = complex || !vanishes(one.basis.drift());
    corner = {species * extent.leading, drives + species * extent.leading, complex};
    readings = {fields + 3 * species, drives + species * extent.seen, complex};
    for (Index lane = 0; lane < lanes<Real>; ++lane) {
      const Corner<Real> part(plasma, nth(symbols, lane), substep, complex);
      for (Index row = 0; row < part.rows(); ++row) {
        for (Index column = 0; column < part.columns(row); ++column) {
          if (row >= fields) corner.add(lane, row - fields, column, part(row, column));
          if (row < fields + 3 * species) readings.add(lane, row, column, part(row, column));
        }
      }
    }
    for (Index s = 0; s < species; ++s) {
      transports.emplace_back(plasma.species[s].basis, symbols, substep.time);
      add_transport(plasma.species[s].basis, s, species, drives);
    }
    if (extent.whole) transports.clear();
  }

  Extent extent;
  Vector<Transport<Real>> transports;
  /// What is added to the leading rows after transport.
  LaneMatrix<Real> corner;
  /// The two fields and the rows 0 to 2 at the end, from the rows at the start.
  LaneMatrix<Real> readings;

 private:
  /// Transport is symmetric, so its row k is what it makes of a 1 in row k.
  void add_transport(const HermiteBasis<Real>& basis, Index s, Index species, Index drives) {
    const Profile<Real> couplings = Transport<Real>::couplings(basis);
    Aligned<Real> scratch(Transport<Real>::scratch_size(basis.rows()), Real(0));
    for (Index k = 0; k < (extent.whole ? basis.rows() : 3); ++k) {
      Aligned<Real> rows(basis.rows() * tile_width<Real>, Real(0));
      std::fill_n(&rows[k * tile_width<Real>], lanes<Real>, Real(1));
      transports[s].apply(couplings, rows.data(), scratch.data());
      for (Index j = 0; j < std::min(extent.seen, basis.rows()); ++j) {
        for (Index lane = 0; lane < lanes<Real>; ++lane) {
          Complex<Real> entry = load_complex<Real>(&rows[j * tile_width<Real> + lane]);
          if (j % 2 != k % 2) entry = times(Real(k % 2 == 1 ? 1 : -1), times_i(entry));
          if (extent.whole) corner.add(lane, k * species + s, drives + j * species + s, entry);
          if (k < 3) readings.add(lane, fields + k * species + s, drives + j * species + s, entry);
        }
      }
    }
  }
};

}  // namespace debye::detail
