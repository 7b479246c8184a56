#pragma once

#include <cassert>
#include <span>

#include <debye/detail/fft/exchange.hpp>

namespace debye::detail {

/// Changes a few profiles mode by mode: sets `given` rows from `value(r, j)`, calls
/// `change(slot, modes)` with their complex modes in each slot, and reads the first of them back.
template <class Real, class Transform, class Value, class Change>
void change_modes(Exchange<Real, Transform>& exchange, UnpairedRows<Real>& rows, Index given,
                  const Value& value, const Change& change, std::span<Profile<Real>> results) {
  constexpr Index most = 6;
  assert(given <= most && count(results) <= most);
  std::array<Complex<Real>, most> modes;
  exchange.write(rows, given, value);
  for (Index slot = 0; slot < exchange.modes().slots(); ++slot) {
    for (Index r = 0; r < given; ++r) nth(modes, r) = load_complex<Real>(rows.mode(r, slot));
    change(slot, modes.data());
    for (Index r = 0; r < count(results); ++r) store_complex(rows.mode(r, slot), nth(modes, r));
  }
  CellReader(exchange, rows).read(0, results);
}

/// The memory for `change_modes`, outside of a step.
template <class Real, class Transform>
struct ModeBuffer {
  explicit ModeBuffer(const std::shared_ptr<const Modes<Real, Transform>>& modes,
                      Index profiles = 1)
      : exchange(modes), rows(modes->transform.tiles(), profiles) {}

  /// Multiplies each mode by i·factor(s), with s its symbol along `axis`, or by 0 where s = 0.
  template <class Factor>
  void multiply(std::span<const Real> values, Index axis, Profile<Real>& result,
                const Factor& factor) {
    const Profile<Real>& symbols = exchange.modes().symbols[axis];
    change_modes(
        exchange, rows, 1, [&](Index, Index j) { return nth(values, j); },
        [&](Index slot, Complex<Real>* mode) {
          const Real& s = symbols[slot];
          *mode = times_i(times(s == Real(0) ? Real(0) : Real(factor(s)), *mode));
        },
        std::span(&result, 1));
  }

  /// Applies the filter to the row whose entries `entry(j)` refers to.
  template <class Entry>
  void filter(const Entry& entry) {
    const auto& modes = exchange.modes();
    exchange.write(rows, 1, [&](Index, Index j) { return entry(j); });
    for (Index i = 0; i < count(modes.filter); ++i) {
      rows.row(i / block_rows<Real>, 0)[i % block_rows<Real>] *= modes.filter[i];
    }
    exchange.transform().to_cells(rows.block_of(0), exchange.block(0));
    for (Index j = 0; j < modes.cells; ++j) entry(j) = exchange.block(0)[j * block_rows<Real>];
  }

  Exchange<Real, Transform> exchange;
  UnpairedRows<Real> rows;
};

template <class Real>
using FourierBuffer = ModeBuffer<Real, FourierTransform<Real>>;

}  // namespace debye::detail
