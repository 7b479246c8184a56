#pragma once

#include <debye/engine/schedule.hpp>
#include <debye/kernels/grid/collisions.hpp>
#include <debye/kernels/grid/ends.hpp>
#include <debye/kernels/grid/equilibrium.hpp>
#include <debye/kernels/grid/shift.hpp>
#include <debye/kernels/nodal/impulses.hpp>
#include <debye/kernels/nodal/local_frame.hpp>
#include <debye/kernels/nodal/nodes.hpp>
#include <debye/space/mesh.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// A grid's rows have one velocity each as they are.
template <class Real>
struct GridVariables {
  template <class Basis>
  GridVariables(const Species<Real, Basis>& species, Index axes)
      : nodes(species.basis.moment_rule(), axes, velocities(species.basis)) {
    const Profiles<Real> any = velocities(species.basis);
    nodes.renew_equilibrium(any, any);  // takes its memory now
  }

  static constexpr bool renewed = true;

  Nodes<Real> nodes;

  [[nodiscard]] const MomentRule<Real>& row_rule() const { return nodes.rule; }
  static Index scratch_size() { return 0; }
  static void to_nodes(Real* /*rows*/, Real* /*scratch*/) {}
  static void from_nodes(Real* /*rows*/, Real* /*scratch*/) {}

  template <class Basis>
  static Profiles<Real> velocities(const Basis& basis) {
    Profiles<Real> all(Basis::dimensions, {});
    for (Index a = 0; a < Basis::dimensions; ++a) {
      for (Index k = 0; k < axis_of(basis, a).points(); ++k)
        all[a].push_back(axis_of(basis, a).velocity(k));
    }
    return all;
  }
};

/// A nonlinear substep of one species on a grid: half of its collisions, the shift of f − g, and
/// the other half. The equilibrium g is the Maxwellian of the mean of f over x, renewed at each
/// step.
template <class Real, class Stepper>
class GridPush {
 public:
  using Variables = GridVariables<Real>;

  template <class Mesh, class Basis>
  GridPush(const Mesh& mesh, const Plasma<Real, Basis>& /*plasma*/,
           const Species<Real, Basis>& species, Index substeps)
      : rule_(species.basis.moment_rule()),
        acceleration_(species.charge / species.mass),
        density_(species.density),
        frequency_(species.collision_frequency),
        impulses_(Mesh::dimensions, mesh.cells()),
        equilibrium_(species.basis.rows(), Real(0)),
        wrapped_(Basis::dimensions, {0, 0}),
        watches_(Basis::dimensions, {}) {
    for (Index a = 0; a < Basis::dimensions; ++a) {
      const VelocityGrid<Real>& grid = axis_of(species.basis, a);
      maxwellians_.emplace_back(grid);
      means_.emplace_back(grid.points(), Real(0));
      if (a < Mesh::dimensions) shifts_.emplace_back(grid, length_along(mesh, a), substeps);
      if (!vanishes(frequency_)) collisions_.emplace_back(grid, substeps);
    }
    shapes_ = slopes_ = means_;
    if (Mesh::dimensions == 1) curvature_ = equilibrium_;
    bend_ = means_[0];
  }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& shift : shifts_) size = std::max(size, shift.capacity() * tile_width<Real>);
    for (const auto& axis : collisions_) size = std::max(size, axis.scratch_size());
    return header + size;
  }

  [[nodiscard]] const Real& velocity(Index a) const { return maxwellians_[a].velocity(); }
  /// One for each axis. There are none if f did not fit when it was loaded.
  [[nodiscard]] std::span<const EndWatch> watches() const {
    return watching_ ? std::span<const EndWatch>(watches_) : std::span<const EndWatch>();
  }

  void prepare(const typename Schedule<Real>::Entry& substep, const Real& time_step) {
    const Real time = substep.collision_share * time_step;
    for (auto& shift : shifts_) shift.prepare(substep.number, time);
    for (auto& axis : collisions_) axis.prepare(substep.number, Real(frequency_ * time / Real(2)));
  }

  /// `rows` are those of the tile that may hold the mean.
  template <class Modes>
  void renew(const Real* rows, const Modes& modes, Variables& variables, Renewal renewal) {
    if (renewal.loaded) std::fill(watches_.begin(), watches_.end(), EndWatch());
    const Index axes = count(means_);
    for (Index a = 0; a < axes; ++a) {
      find_mean(rows, modes.mean_scale, a);
      modes.ranks.sum(std::span<Real>(means_[a]));
      for (Index& points : wrapped_[a]) points = renewal.loaded ? 0 : modes.ranks.largest(points);
      watches_[a].look(means_[a], std::exchange(wrapped_[a], {0, 0}));
      const Real found = maxwellians_[a].density_of(means_[a]);
      const bool usable = found > Real(density_ / Real(1000));
      const Real density = a > 0 ? Real(1) : usable && !renewal.pinned ? found : density_;
      maxwellians_[a].fit(usable ? &means_[a] : nullptr, density, shapes_[a], slopes_[a]);
      if (!collisions_.empty()) collisions_[a].renew(shapes_[a]);
    }
    if (renewal.loaded) {
      watching_ = std::all_of(watches_.begin(), watches_.end(),
                              [](const EndWatch& one) { return one.fits(); });
    }
    variables.nodes.renew_equilibrium(shapes_, slopes_);
    outer_product(
        axes, [&](Index b) -> const Profile<Real>& { return shapes_[b]; }, equilibrium_.data(), 1);
    if (!renewal.pinned || curvature_.empty()) return;
    maxwellians_[0].find_curvature(shapes_[0], slopes_[0], bend_);
    outer_product(
        axes, [&](Index b) -> const Profile<Real>& { return b == 0 ? bend_ : shapes_[b]; },
        curvature_.data(), 1);
  }

  /// Adds to each mode of a tile the equilibrium, scaled to the density `extra`.
  void add_density(const Real* extra, Real* rows) const {
    for (Index k = 0; k < count(equilibrium_); ++k) {
      add_row(rows + k * tile_width<Real>, Real(equilibrium_[k] / density_), extra, 1,
              tile_width<Real>);
    }
  }

  void begin(const Profiles<Real>& field, const Profiles<Real>* missed,
             const typename Schedule<Real>::Entry& substep, const Real& duration,
             const Variables& variables) {
    impulses_.set(field, missed, [&](Index a, Index b) {
      return a == b ? Real(duration * acceleration_) : Real(0);
    });
    for (Index a = 0; a < count(shifts_); ++a) {
      const auto [least, most] =
          std::minmax_element(impulses_.whole[a].begin(), impulses_.whole[a].end());
      const auto points = [&](const Real& shift) {
        const double crossed = estimate(Real(shift / rule_.axes[a].weights[0][0]));
        const Index margin = rule_.axes[a].extent / 8;
        return crossed > 0 ? static_cast<Index>(std::min(crossed, double(margin))) : 0;
      };
      wrapped_[a] = {std::max(wrapped_[a][0], points(*most)),
                     std::max(wrapped_[a][1], points(Real(-*least)))};
    }
    substep_ = substep.number;
    colliding_ = substep.length > Real(0) && !collisions_.empty();
    slopes_table_ = variables.nodes.table() + 1 + count(shifts_);
  }

  void apply(Real* rows, Index first_cell, Real* scratch) const {
    if (colliding_) collide(rows, scratch);
    for (Index a = 0; a < count(shifts_); ++a) {
      shifts_[a].find_turns(&impulses_.whole[a][first_cell], scratch);
      const Lines lines(rule_, a);
      for (Index i = 0; i < lines.number; ++i) {
        copy_line<-1>(rows, lines, lines.first(i), scratch + header, a == 0, first_cell);
        shifts_[a].apply(scratch + header, scratch, substep_);
        copy_line<+1>(rows, lines, lines.first(i), scratch + header, a + 1 == count(shifts_),
                      first_cell);
      }
    }
    if (colliding_) collide(rows, scratch);
  }

 private:
  static constexpr Index header =
      10 * tile_width<Real>;  // of the scratch: the low rows, or a shift's turns

  /// The mean of f over x, integrated over the other axes.
  void find_mean(const Real* rows, Real scale, Index axis) {
    const Lines lines(rule_, axis);
    for (Index a = 0; a < count(means_); ++a) {
      if (a != axis) scale *= rule_.axes[a].weights[0][0];
    }
    std::fill(means_[axis].begin(), means_[axis].end(), Real(0));
    for (Index i = 0; i < lines.number; ++i) {
      add_row(means_[axis].data(), scale, rows + lines.first(i) * tile_width<Real>,
              lines.stride * tile_width<Real>, lines.length);
    }
  }

  /// Copies a line to the scratch if `Sign` < 0, and back otherwise. At the `outer` ends of the
  /// shift, it takes g away or adds it, with half of the missed force on it.
  template <int Sign, class B = Batch<Real>>
  DEBYE_NOINLINE void copy_line(Real* rows, const Lines& lines, Index first, Real* line, bool outer,
                                Index first_cell) const {
    const Index axes = outer && impulses_.misses ? count(shifts_) : 0;
    const Index pitch = 1 + 2 * count(shifts_);
    const Real* const equilibrium = equilibrium_.data();
    const B sign = splat<B>(Real(outer ? Sign : 0));
    const Index stride = lines.stride;
    const bool curved = axes > 0 && !curvature_.empty();
    for (Index lane = 0; lane < lanes<Real>; lane += width<B>) {
      const PackedRows<B, Real> tile{rows + lane};
      const PackedRows<B, Real> scratch{line + lane};
      const Complex<B> missed = load_complex<B>(&impulses_.missed[0][first_cell + lane]);
      const Complex<B> whole = load_complex<B>(&impulses_.whole[0][first_cell + lane]);
      const Complex<B> both = times(splat<B>(sixth_), Complex<B>{B(sign * missed.re * whole.re),
                                                                 B(sign * missed.im * whole.im)});
      for (Index i = 0, k = first, length = lines.length; i < length; ++i, k += stride) {
        const B g = sign * splat<B>(equilibrium[k]);
        Complex<B> value = (Sign < 0 ? tile[k] : scratch[i]) + Complex<B>{g, g};
        for (Index a = 0; a < axes; ++a) {
          value = add_product(value, splat<B>(Real(-slopes_table_[k * pitch + a])),
                              load_complex<B>(&impulses_.missed[a][first_cell + lane]));
        }
        if (curved) value = add_product(value, splat<B>(curvature_[k]), both);
        if constexpr (Sign < 0) {
          scratch.set(i, value);
        } else {
          tile.set(k, value);
        }
      }
    }
  }

  void collide(Real* rows, Real* scratch) const {
    sum_low_rows<Real>(rule_, rows, [&](Index m) { return scratch + m * tile_width<Real>; });
    find_local_frames(rule_, density_, scratch);
    for (Index a = 0; a < count(collisions_); ++a) {
      const Lines lines(rule_, a);
      for (Index i = 0; i < lines.number; ++i) {
        collisions_[a].apply(rows + lines.first(i) * tile_width<Real>,
                             lines.stride * tile_width<Real>, scratch + (1 + a) * tile_width<Real>,
                             scratch + rule_.second(a, a) * tile_width<Real>, substep_,
                             scratch + header);
      }
    }
  }

  MomentRule<Real> rule_;
  Real acceleration_;
  Real density_;
  Real frequency_;
  Impulses<Real> impulses_;
  Vector<GridShift<Real, Stepper>> shifts_;
  Vector<GridCollisions<Real>> collisions_;
  Vector<GridMaxwellian<Real>> maxwellians_;
  Profiles<Real> means_;
  Profiles<Real> shapes_;
  Profiles<Real> slopes_;
  Profile<Real> equilibrium_;  // g
  Profile<Real> curvature_;    // ∂²g/∂v², with one axis in space
  Profile<Real> bend_;         // its factor along that axis
  Real sixth_ = ratio<Real>(1, 6);
  const Real* slopes_table_ = nullptr;  // ∂g/∂v, during a substep
  Vector<std::array<Index, 2>> wrapped_;
  Vector<EndWatch> watches_;
  Index substep_ = 0;
  bool colliding_ = false;
  bool watching_ = false;
};

}  // namespace debye::detail
