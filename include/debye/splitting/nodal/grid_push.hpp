#pragma once

#include <debye/collisions/on_grid.hpp>
#include <debye/engine/schedule.hpp>
#include <debye/space/line.hpp>
#include <debye/transport/fourier/mean.hpp>
#include <debye/transport/fourier/shift.hpp>
#include <debye/transport/impulses.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/nodes.hpp>
#include <debye/velocity/species.hpp>

namespace debye::detail {

/// A grid's rows have one velocity each as they are.
template <class Real>
struct GridVariables {
  template <class Basis>
  GridVariables(const Species<Real, Basis>& species, Index axes)
      : nodes(species.basis.moment_rule(), axes, grid_velocities(species.basis)) {
    const Profiles<Real> any = grid_velocities(species.basis);
    nodes.renew_equilibrium(any, any);  // takes its memory now
  }

  static constexpr bool renewed = true;

  Nodes<Real> nodes;

  [[nodiscard]] const MomentRule<Real>& row_rule() const { return nodes.rule; }
  static Index scratch_size() { return 0; }
  static void to_nodes(Real* /*rows*/, Real* /*scratch*/) {}
  static void from_nodes(Real* /*rows*/, Real* /*scratch*/) {}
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
        mean_(species),
        collider_(species, substeps),
        impulses_(Mesh::dimensions, mesh.cells()),
        equilibrium_(species.basis.rows(), Real(0)),
        bend_(mean_.shapes()[0]) {
    for (Index a = 0; a < Mesh::dimensions; ++a)
      shifts_.emplace_back(axis_of(species.basis, a), length_along(mesh, a), substeps);
    if (Mesh::dimensions == 1) curvature_ = equilibrium_;
  }

  [[nodiscard]] Index scratch_size() const {
    Index size = 0;
    for (const auto& shift : shifts_) size = std::max(size, shift.capacity() * tile_width<Real>);
    return std::max(header + size, collider_.scratch_size());
  }

  [[nodiscard]] const Real& velocity(Index a) const { return mean_.maxwellian(a).velocity(); }
  [[nodiscard]] const GridMean<Real>& mean() const { return mean_; }

  void prepare(const typename Schedule<Real>::Entry& substep, const Real& time_step) {
    const Real time = substep.collision_share * time_step;
    for (auto& shift : shifts_) shift.prepare(substep.number, time);
    collider_.prepare(Real(time / Real(2)), substep.number);
  }

  /// `rows` are those of the tile that may hold the mean.
  template <class Modes>
  void renew(const Real* rows, const Modes& modes, Variables& variables, Renewal renewal) {
    mean_.renew(rows, modes.mean_scale, modes.ranks, renewal);
    const Profiles<Real>& shapes = mean_.shapes();
    collider_.renew(shapes);
    variables.nodes.renew_equilibrium(shapes, mean_.slopes());
    outer_product(
        count(shapes), [&](Index b) -> const Profile<Real>& { return shapes[b]; },
        equilibrium_.data(), 1);
    if (!renewal.pinned || curvature_.empty()) return;
    mean_.maxwellian(0).find_curvature(shapes[0], mean_.slopes()[0], bend_);
    outer_product(
        count(shapes), [&](Index b) -> const Profile<Real>& { return b == 0 ? bend_ : shapes[b]; },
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
    mean_.note_shifts(impulses_.whole);
    substep_ = substep.number;
    colliding_ = substep.length > Real(0) && !collider_.empty();
    slopes_table_ = variables.nodes.table() + 1 + count(shifts_);
  }

  void apply(Real* rows, Index first_cell, Real* scratch) const {
    if (colliding_) collider_.apply(rows, scratch, substep_);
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
    if (colliding_) collider_.apply(rows, scratch, substep_);
  }

 private:
  static constexpr Index header = 2 * tile_width<Real>;  // of the scratch, for a shift's turns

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

  MomentRule<Real> rule_;
  Real acceleration_;
  Real density_;
  GridMean<Real> mean_;
  GridCollider<Real> collider_;
  Impulses<Real> impulses_;
  Vector<GridShift<Real, Stepper>> shifts_;

  Profile<Real> equilibrium_;  // g
  Profile<Real> bend_;         // the factor along the first axis of
  Profile<Real> curvature_;    // ∂²g/∂v², with one axis in space
  Real sixth_ = ratio<Real>(1, 6);
  const Real* slopes_table_ = nullptr;  // ∂g/∂v, during a substep

  Index substep_ = 0;
  bool colliding_ = false;
};

}  // namespace debye::detail
