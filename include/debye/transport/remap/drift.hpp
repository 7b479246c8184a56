#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <variant>

#include <debye/detail/simd/rows.hpp>
#include <debye/history.hpp>
#include <debye/transport/ends.hpp>
#include <debye/transport/lines.hpp>
#include <debye/transport/remap/equal_remap.hpp>
#include <debye/transport/remap/graded_remap.hpp>
#include <debye/transport/remap/sheath.hpp>
#include <debye/wall_record.hpp>

namespace debye::detail {

/// The drift of one species between walls, in three parts. `move` shifts each row, and keeps what
/// passes a wall as a mirror image. Once the jumps at the walls are known, `settle` finds what
/// comes back and what enters, and `land` adds that to each tile.
template <class Real>
class WallDrift {
  static constexpr Index w = tile_width<Real>;
  using Traffic = typename WallRecord<Real>::Traffic;
  using Remap = std::variant<EqualRemap<Real>, GradedRemap<Real>>;

 public:
  /// A mirror sends each line along the normal to the one of `mirrored`.
  template <class Basis>
  WallDrift(const BoundedMesh<Real>& mesh, const Basis& basis, const Real& mass, Index s,
            Vector<Index> mirrored)
      : mesh_(mesh),
        grid_(axis_of(basis, 0)),
        rule_(basis.moment_rule()),
        mass_(mass),
        s_(s),
        rows_(basis.rows()),
        volumes_(rule_.volumes()),
        remap_(mesh.uniform() ? Remap(EqualRemap<Real>(mesh, rows_))
                              : Remap(GradedRemap<Real>(mesh, rows_, grid_.points()))),
        points_(grid_.points(), {}),
        totals_(rows_, Real(0)),
        leaving_(totals_),
        entering_(totals_),
        admitted_(totals_),
        tangential_(tangential_squares(basis)),
        mirrored_(std::move(mirrored)),
        watches_(rule_),
        away_{OneWay<Real>(grid_, 1), OneWay<Real>(grid_, -1)} {
    for (const Side side : sides) {
      const OneWay<Real>& way = nth(away_, 1 - Index(side));
      for (Index i = 0; i < count(way.points); ++i)
        aim(way.points[i], Real(outward(side)) * way.speeds[i]);
    }
  }

  [[nodiscard]] std::span<const EndWatch> watches() const { return watches_.all(); }

  void require_step(const Real& time_step) const {
    const Real longest = mesh_.length() / larger(magnitude(grid_.left()), magnitude(grid_.right()));
    if (time_step > longest)
      refuse("time_step", time_step,
             "at most " + rounded_text(longest) +
                 ", in which the fastest point of a grid goes from wall to wall");
  }

  void prepare(const Real& time_step) {
    time_step_ = time_step;
    Vector<RowMove<Real>> moves;
    for (const Point& point : points_) moves.emplace_back(mesh_, Real(point.velocity * time_step));
    std::visit([&](auto& remap) { remap.prepare(moves); }, remap_);
    line_size_ = 0;
    for (Index k = 0; k < count(points_); ++k) {
      Point& point = points_[k];
      const Index reach = point.reach = moves[k].reach;
      point.first_tile = point.side() == Side::left ? 0 : (mesh_.cells() - reach) / w;
      point.end_tile = divide_up(point.side() == Side::left ? reach : mesh_.cells(), w);
      point.offset = line_size_;
      line_size_ += (point.end_tile - point.first_tile) * w;
    }
    images_.assign(std::size_t(line_size_ * (rows_ / count(points_))), Real(0));
  }

  void fit(RemapLines<Real>& lines) const {
    std::visit([&](const auto& remap) { remap.fit(lines); }, remap_);
  }

  /// The rows move in so many groups, which threads can take at once.
  [[nodiscard]] Index groups() const {
    return std::visit([](const auto& remap) { return remap.groups(); }, remap_);
  }

  /// Some groups of rows, after their `handovers`.
  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void move(Tiles<Real>& tiles, Index first_group, Index end_group,
                           const Vector<Handover<Real>>& handovers, RemapLines<Real>& lines) {
    const auto keep_image = [&](Index row, const Real& total, const auto& moved)
                                DEBYE_INLINE_LAMBDA {
                                  const Index line = row / count(points_);
                                  const Point& point = points_[row % count(points_)];
                                  Real* const image = &images_[line * line_size_ + point.offset];
                                  const Side side = point.side();
                                  Real leaving(0);
                                  for (Index i = 0; i < point.reach; ++i) {
                                    const Index j = cell_from(mesh_, side, i);
                                    const Real value = moved(cell_from(mesh_, side, -1 - i));
                                    image[j - point.first_tile * w] = value;
                                    leaving += value * mesh_.width(j);
                                  }
                                  totals_[row] = total * volumes_[line];
                                  leaving_[row] = leaving * volumes_[line];
                                };
    const auto move_all = [&](const auto& remap) {
      for (Index group = first_group; group < end_group; ++group)
        remap.template move<B>(tiles, group, handovers, lines, keep_image);
    };
    std::visit(move_all, remap_);
  }

  /// Tells a sheath what has come to it. `jump` is its last one.
  void announce(Sheath<Real>& sheath, const Real& jump) const {
    sheath.weigh_yields(s_, leaving_, jump);
    auto& member = sheath.species[s_];
    member.arriving.fill(0, [&](Index i) {
      Real sum(0);
      for (Index row = member.way.points[i]; row < rows_; row += count(points_))
        sum += leaving_[row];
      return sum;
    });
  }

  /// At an absorbing wall.
  void settle(Side side, Sheath<Real>& sheath, const Real& jump, Traffic& traffic,
              Accounts& accounts) {
    const auto& way = sheath.species[s_].way;
    const Real barrier = sheath.barrier(s_, jump);
    const auto threshold = sheath.threshold(s_, jump);
    Real squares(0);  // of all that strike the wall
    for (Index i = 0; i < count(way.points); ++i) {
      const Real passing = sheath.species[s_].taken * FluxTable<Real>::share_faster(i, threshold);
      const Real normal = way.mean_square(i, barrier) - barrier;
      points_[way.points[i]].returning = Real(1) - passing;
      for (Index row = way.points[i], line = 0; row < rows_; row += count(points_), ++line) {
        traffic.impacts[row] = passing * leaving_[row] / time_step_;
        squares += passing * leaving_[row] * (normal + tangential_[line]);
      }
    }
    for (const Index k : nth(away_, Index(side)).points) {
      for (Index row = k; row < rows_; row += count(points_)) entering_[row] = Real(0);
    }
    Real net = sheath.absorbed(s_, jump);
    Real energy(0);  // of all that leave it
    const Profile<Real>& factors = sheath.factors(jump);
    for (Index e = 0; e < count(factors); ++e) {
      if (sheath.emitters()[e].species != s_) continue;
      const auto emitted = [&](Index column) {
        return Real(factors[e] * sheath.emitters()[e].flux.faster(
                                     sheath.emitted_from(e, Real(0), jump), column));
      };
      net -= emitted(Emitter<Real>::all);
      energy += emitted(Emitter<Real>::energy);
      sort_into_rows(side, sheath, e, factors[e], jump);
      admit(side, Real(Real(2) * emitted(Emitter<Real>::energy) / mass_ +
                       barrier * emitted(Emitter<Real>::all)));
    }
    traffic.count += net;
    traffic.outflow = net / time_step_;
    traffic.emitted_energy = energy / time_step_;
    traffic.inner_jump = sheath.species[s_].inner_jump;
    accounts.absorbed += estimate(Real(mass_ * squares)) / 2;
    accounts.emitted += estimate(energy);
  }

  template <class B = LeanBatch<Real>>
  DEBYE_NOINLINE void land(Real* rows, Index tile) const {
    using Row = Twice<Pack<Real, B>>;
    const auto add = [&](Index row, const Real& factor, const Real* from) {
      store<Row>(rows + row * w,
                 mul_add<Row>(splat<Row>(factor), load<Row>(from), load<Row>(rows + row * w)));
    };
    const Index size = count(points_);
    for (Index k = 0; k < size; ++k) {
      const Point& point = points_[k];
      if (tile < point.first_tile || tile >= point.end_tile || vanishes(point.returning)) continue;
      for (Index line = 0; line < rows_ / size; ++line) {
        const Real* const image =
            &images_[line * line_size_ + point.offset + (tile - point.first_tile) * w];
        const Index row =
            (absorbs(mesh_, point.side()) ? line : mirrored_[line]) * size + point.opposite;
        add(row, Real(point.returning * (Real(1) - point.upper_share)), image);
        if (!vanishes(point.upper_share))
          add(row + 1, Real(point.returning * point.upper_share), image);
      }
    }
    for (const Side side : sides) {
      const OneWay<Real>& way = nth(away_, Index(side));
      const Index nearest =
          side == Side::left ? tile * w : std::min(mesh_.cells(), (tile + 1) * w) - 1;
      for (Index i = count(way.points); nth(admits_, Index(side)) && i-- > 0;) {
        // What enters during the drift lies evenly over the way that it has gone.
        const Real depth = way.speeds[i] * time_step_;
        if (share_within(mesh_, side, nearest, depth) == Real(0)) break;
        std::array<Real, std::size_t{w}> shares;
        for (Index j = 0; j < w; ++j)
          nth(shares, j) = tile * w + j < mesh_.cells()
                               ? share_within(mesh_, side, tile * w + j, depth)
                               : Real(0);
        for (Index row = way.points[i]; row < rows_; row += size)
          add(row, Real(entering_[row] / (depth * volumes_[row / size])), shares.data());
      }
    }
  }

  /// Looks at the ends of the grid: in the whole plasma, and in what reaches the walls, since a
  /// thin sheath holds too few particles to show in the whole.
  void watch() {
    const Real all = sum_of(totals_.data(), rows_);
    const Real left = sum_of(leaving_.data(), rows_);
    // A trickle, such as the tail of a plasma that expands into a vacuum, has no say.
    const Real trickle = all * rule_.axes[0].speed * time_step_ / mesh_.length() / Real(1000);
    // In the first periods of a discharge, most arrivals can be faster than any of its periodic
    // state. So on rings only `diagnose` looks at them.
    const Real weight =
        all > Real(0) && !rule_.has_rings() ? Real(all / (left + trickle)) : Real(0);
    watches_.look([&](Index row) { return totals_[row]; },
                  [&](Index row) { return Real(weight * leaving_[row]); });
  }

 private:
  /// One velocity along the normal.
  struct Point {
    Real velocity = Real(0);
    Index opposite = 0;          // −v lies between this point and the next,
    Real upper_share = Real(0);  // which gets this share
    Real returning = Real(1);    // the share of its image that comes back
    Index reach = 0;             // the cells of its image,
    Index first_tile = 0;        // its tiles,
    Index end_tile = 0;
    Index offset = 0;  // and its place among those of a line

    [[nodiscard]] Side side() const { return velocity < Real(0) ? Side::left : Side::right; }
  };

  /// On a grid that is not symmetric, two points share a reflection. If −v is outside the grid, the
  /// last point gets it, and `watch` sees that.
  void aim(Index k, const Real& velocity) {
    Point& point = points_[k];
    point.velocity = velocity;
    const Real place = std::clamp(Real((-velocity - grid_.velocity(0)) / grid_.spacing()), Real(0),
                                  integer<Real>(grid_.points() - 1));
    point.opposite = std::lround(estimate(place));
    if (magnitude(Real(place - integer<Real>(point.opposite))) <=
        Real(integer<Real>(8 * grid_.points()) * epsilon<Real>()))
      return;
    point.opposite = static_cast<Index>(estimate(place));
    point.upper_share = place - integer<Real>(point.opposite);
  }

  /// Sorts an emitter's flux into the rows, by the speed that it has after the jump. The first and
  /// the last row take all that is beyond them.
  void sort_into_rows(Side side, const Sheath<Real>& sheath, Index e, const Real& factor,
                      const Real& jump) {
    const OneWay<Real>& way = nth(away_, Index(side));
    const FluxTable<Real>& flux = sheath.emitters()[e].flux;
    typename FluxTable<Real>::Place upper{flux.bins(), Real(0)};
    for (Index i = count(way.points); i-- > 0;) {
      const auto lower = sheath.emitted_from(e, i > 0 ? way.squares[i] : Real(0), jump);
      for (Index row = way.points[i], line = Emitter<Real>::first_line; row < rows_;
           row += count(points_), ++line)
        admitted_[row] =
            factor * larger(Real(flux.faster(lower, line) - flux.faster(upper, line)), Real(0));
      upper = lower;
    }
  }

  /// Lets the sorted particles in. The rows have changed their Σ |v|² from `squares` by O(Δv²). A
  /// factor 1 + b (g − ḡ) gives that back, with g = v_x²/(v_x² + its mean), as far as |b| ≤ ½ can.
  void admit(Side side, const Real& squares) {
    nth(admits_, Index(side)) = true;
    const OneWay<Real>& way = nth(away_, Index(side));
    const auto for_each_row = [&](const auto& use) {
      for (Index i = 0; i < count(way.points); ++i) {
        const Real square = power(way.speeds[i], 2);
        for (Index row = way.points[i], line = 0; row < rows_; row += count(points_), ++line)
          use(row, square, tangential_[line]);
      }
    };
    Real number(0);
    Real normal(0);
    Real lacking = squares;
    for_each_row([&](Index row, const Real& square, const Real& tangential) {
      number += admitted_[row];
      normal += admitted_[row] * square;
      lacking -= admitted_[row] * (square + tangential);
    });
    const Real mean = number > Real(0) ? Real(normal / number) : Real(1);
    Real mean_g(0);
    Real covariance(0);
    for_each_row([&](Index row, const Real& square, const Real& /*tangential*/) {
      const Real weighted = admitted_[row] * square / (square + mean);
      mean_g += weighted;
      covariance += weighted * (square - mean);
    });
    Real b(0);
    if (covariance > Real(normal * square_root<Real>(epsilon<Real>()))) {
      b = std::clamp(Real(lacking / covariance), ratio<Real>(-1, 2), ratio<Real>(1, 2));
      mean_g /= number;
    }
    for_each_row([&](Index row, const Real& square, const Real& /*tangential*/) {
      entering_[row] += admitted_[row] * (Real(1) + b * (square / (square + mean) - mean_g));
    });
  }

  BoundedMesh<Real> mesh_;
  VelocityGrid<Real> grid_;  // of the normal velocity
  MomentRule<Real> rule_;
  Real mass_;
  Index s_;
  Index rows_;
  Profile<Real> volumes_;  // in v, of a point on each line along the normal
  Remap remap_;
  Vector<Point> points_;
  // For each row, in the last drift:
  Profile<Real> totals_;    // its particles
  Profile<Real> leaving_;   // the particles that came to a wall
  Profile<Real> entering_;  // and those from the emitters
  Profile<Real> admitted_;  // or from one of them
  // For each line along the normal:
  Profile<Real> tangential_;  // Σ v² along the other axes
  Vector<Index> mirrored_;
  EndWatches<Real> watches_;
  std::array<OneWay<Real>, 2> away_;  // from each wall
  std::array<bool, 2> admits_{};
  Profile<Real> images_;
  Index line_size_ = 0;
  Real time_step_ = Real(0);
};

}  // namespace debye::detail
