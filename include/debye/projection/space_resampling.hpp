#pragma once

// Taking one axis of a periodic mesh to other cells. It keeps a constant, and every integral.

#include <algorithm>
#include <cmath>

#include <debye/detail/fft/fft.hpp>
#include <debye/detail/simd/rows.hpp>
#include <debye/space/line.hpp>

namespace debye::detail {

/// The weights of some cells in a value, from the cell `first` on and round the end of the mesh.
template <class Real>
struct CellWeights {
  Index first;
  Profile<Real> weights;
};

/// Those at x of the waves of at most `top` periods on a uniform mesh.
template <class Line, class Real>
CellWeights<Real> wave_weights(const Line& from, const Real& x, Index top) {
  Profile<Real> weights;
  for (Index j = 0; j < from.cells(); ++j) {
    Real angle = pi<Real>() * (x - from.center(j)) / from.length();
    angle -= pi<Real>() * Real(std::round(estimate(Real(angle / pi<Real>()))));
    const Real sum =
        angle == Real(0)
            ? integer<Real>(2 * top + 1)
            : Real(Real(sin(Real(integer<Real>(2 * top + 1) * angle))) / Real(sin(angle)));
    weights.push_back(Real(sum / integer<Real>(from.cells())));
  }
  return {0, weights};
}

/// Those at x of the polynomial through the six nearest cells. `right` is the first cell whose
/// centre is not below x.
template <class Line, class Real>
CellWeights<Real> polynomial_weights(const Line& from, const Real& x, Index right) {
  const Index n = from.cells();
  const auto place = [&](Index j) {
    return Real(from.center(j % n) + integer<Real>(j / n - 1) * from.length());
  };
  CellWeights<Real> found{n + right - 3, {Index{6}, Real(1)}};
  for (Index j = found.first; j < found.first + 6; ++j) {
    for (Index other = found.first; other < found.first + 6; ++other) {
      if (other != j)
        found.weights[j - found.first] *= (x - place(other)) / (place(j) - place(other));
    }
  }
  return found;
}

/// The lines of a table along one axis, whose entries are `stride` apart, before and after.
template <class Real>
struct ResampledLines {
  ResampledLines(const Profile<Real>& values, Index entries_apart, Index old_cells, Index new_cells)
      : old(values),
        stride(entries_apart),
        from(old_cells),
        to(new_cells),
        result(size() * to, Real(0)) {}

  const Profile<Real>& old;
  Index stride;
  Index from;
  Index to;
  Profile<Real> result;

  [[nodiscard]] Index size() const { return count(old) / from; }
  [[nodiscard]] const Real& before(Index line, Index j) const { return old[place(line, j, from)]; }
  [[nodiscard]] Real& after(Index line, Index j) { return result[place(line, j, to)]; }

 private:
  [[nodiscard]] Index place(Index line, Index j, Index cells) const {
    return (line / stride * cells + j) * stride + line % stride;
  }
};

/// Between uniform meshes, by the waves that both hold.
template <class Real>
void resample_waves(ResampledLines<Real>& lines) {
  const Fft<Real> forward(lines.from);
  const Fft<Real> inverse(lines.to);
  const Index top = (std::min(lines.from, lines.to) - 1) / 2;
  Vector<Complex<Real>> turns;  // for the shift of the first centre
  for (Index m = -top; m <= top; ++m) {
    const auto [cosine, sine] = turn<Real>(m * (lines.from - lines.to), 2 * lines.from * lines.to);
    turns.push_back(times(ratio<Real>(1, lines.from), Complex<Real>{cosine, sine}));
  }
  constexpr Index rows = block_rows<Real>;
  for (Index first = 0; first < lines.size(); first += lanes<Real>) {
    const Index size = std::min(lanes<Real>, lines.size() - first);
    Aligned<Real> old(forward.capacity() * rows, Real(0));
    Aligned<Real> block(inverse.capacity() * rows, Real(0));
    for (Index i = 0; i < size * lines.from; ++i)
      old[i / size * rows + i % size] = lines.before(first + i % size, i / size);
    forward.forward(old.data());
    for (Index m = -top; m <= top; ++m) {
      const Real* const mode = &old[forward.position((m + lines.from) % lines.from) * rows];
      Real* const moved = &block[inverse.position((m + lines.to) % lines.to) * rows];
      for (Index lane = 0; lane < size; ++lane)
        store_complex(moved + lane, load_complex<Real>(mode + lane) * turns[m + top]);
    }
    inverse.inverse(block.data());
    for (Index i = 0; i < size * lines.to; ++i)
      lines.after(first + i % size, i / size) = block[i / size * rows + i % size];
  }
}

template <class From, class To, class Real>
void interpolate(const From& from, const To& to, ResampledLines<Real>& lines) {
  for (Index i = 0, right = 0; i < to.cells(); ++i) {
    while (right < from.cells() && from.center(right) < to.center(i)) ++right;
    const auto [first, weights] =
        std::same_as<typename From::spacing_type, Uniform>
            ? wave_weights(from, to.center(i), (std::min(from.cells(), to.cells()) - 1) / 2)
            : polynomial_weights(from, to.center(i), right);
    for (Index line = 0; line < lines.size(); ++line) {
      for (Index j = 0; j < count(weights); ++j)
        lines.after(line, i) += weights[j] * lines.before(line, (first + j) % from.cells());
    }
  }
  for (Index line = 0; line < lines.size(); ++line) {
    Real lacking(0);
    for (Index j = 0; j < from.cells(); ++j) lacking += from.width(j) * lines.before(line, j);
    for (Index i = 0; i < to.cells(); ++i) lacking -= to.width(i) * lines.after(line, i);
    for (Index i = 0; i < to.cells(); ++i) lines.after(line, i) += lacking / to.length();
  }
}

/// Takes the axis of `values` whose entries are `stride` apart from one mesh to another.
template <class From, class To, class Real>
void resample_in_space(const From& from, const To& to, Index stride, Profile<Real>& values) {
  ResampledLines<Real> lines(values, stride, from.cells(), to.cells());
  if constexpr (std::same_as<typename From::spacing_type, Uniform> &&
                std::same_as<typename To::spacing_type, Uniform>) {
    resample_waves(lines);
  } else {
    interpolate(from, to, lines);
  }
  values.swap(lines.result);
}

}  // namespace debye::detail
