#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include <debye/detail/fft/identity_transform.hpp>
#include <debye/detail/fft/modes.hpp>

namespace debye::detail {

/// The planes of a product that one rank holds: those from `first_plane` on along the last axis.
struct Share {
  Ranks ranks;
  Index first_plane;
  Index planes;

  /// Where the share of a rank starts, if there are `all` things to share.
  static Index start(Index all, Index rank, Index ranks) { return divide_up(all * rank, ranks); }
};

/// Moves real rows between tiles of Fourier modes and a block of cells, in up to three dimensions.
///
/// A *pencil* runs along the last axis, and a *plane* across it. The modes lie in pencils, where
/// the last axis is transformed, and the cells in planes, where the others are. Each rank has whole
/// planes, and whole pencils in pairs ±m, so one exchange between the two is all that it takes.
template <class Real>
class ProductTransform {
 public:
  static constexpr bool staged = true;
  using Waves = std::array<Index, 3>;

  ProductTransform(const Vector<Index>& extents, const Share& share)
      : extents_(extents), share_(share), height_(extents.back()) {
    for (const Index extent : extents) {
      ffts_.emplace_back(extent);
      line_size_ = std::max(line_size_, ffts_.back().capacity() * block_rows<Real>);
      plane_ *= extent;
    }
    plane_ /= height_;
    // An odd pitch keeps the points of a plane out of each other's cache sets.
    pitch_ = ffts_.back().capacity() | 1;
    pair_modes(deal_pencils());
    const Index points = std::max(plane_ * share.planes, pencils_ * pitch_ + 1);
    area_ = round_up(points, block_rows<Real>) * block_rows<Real>;
  }

  /// The signed numbers of periods of the mode in each slot.
  [[nodiscard]] const Vector<Waves>& waves() const { return waves_; }
  [[nodiscard]] Index tiles() const { return pairing_.tiles(); }
  [[nodiscard]] Index cells() const { return plane_ * share_.planes; }
  /// The cells, the pencils and one line.
  [[nodiscard]] Index block_size() const { return 2 * area_ + line_size_; }

  void to_cells(TileRows<Real> rows, Real* block) const {
    leave_modes(rows, block);
    if (!share_.ranks.alone()) send(true, std::span(&block, 1), true);
    reach_cells(block);
  }

  /// Overwrites the block.
  void to_modes(Real* block, TileRows<Real> rows) const {
    leave_cells(block);
    if (!share_.ranks.alone()) send(false, std::span(&block, 1), true);
    reach_modes(block, rows);
  }

  /// Each pencil is transformed as soon as it is whole, while it is in the first cache.
  void leave_modes(TileRows<Real> rows, Real* block) const {
    for (Index c = 0, merged = 0; c < pencils_; ++c) {
      const Index needed = divide_up(slot_ends_[c], lanes<Real>);
      pairing_.merge(rows, block + area_, std::exchange(merged, needed), needed);
      Real* const pencil = block + area_ + c * pitch_ * block_rows<Real>;
      ffts_.back().inverse(pencil);
      for_each_parcel(c, [&](Index from, Index to, Index size) {
        std::copy_n(pencil + from, size, block + to);
      });
    }
  }

  /// Starts the exchange of these blocks between the ranks, and perhaps waits for its end.
  void send(bool to_cells, std::span<Real* const> blocks, bool wait) const {
    Link& link = share_.ranks.link();
    const auto from = [&](Index i) {
      return reinterpret_cast<const char*>(nth(blocks, i) + (to_cells ? 0 : area_));
    };
    const auto to = [&](Index i) {
      return reinterpret_cast<char*>(nth(blocks, i) + (to_cells ? area_ : 0));
    };
    link.start({count(blocks), from, to}, to_cells ? of_pencils_ : of_planes_,
               to_cells ? of_planes_ : of_pencils_);
    if (wait) link.finish();
  }

  void reach_cells(Real* block) const {
    for (Index j = 0; j < share_.planes; ++j)
      find_plane(j, block + j * plane_ * block_rows<Real>, block);
  }

  void leave_cells(Real* block) const {
    for (Index j = 0; j < share_.planes; ++j)
      give_plane(j, block + j * plane_ * block_rows<Real>, block);
  }

  /// The same into tiles of cells. Each plane goes there from the start of the block, which so
  /// stays in the first cache.
  void reach_cells(Real* block, TileRows<Real> tiles) const {
    constexpr Index w = block_rows<Real>;
    Index held = 0;  // cells
    for (Index j = 0, tile = 0; j < share_.planes; ++j) {
      for (Index t = tile; t < tile + std::min<Index>((held + plane_) / w, 8); ++t)
        prefetch(tiles.tile(t), w * w);
      find_plane(j, block + held * w, block);
      held += plane_;
      if (j + 1 == share_.planes) {
        std::fill(block + held * w, block + round_up(held, w) * w, Real(0));
        held = round_up(held, w);
      }
      const Index whole = held / w;
      for (Index t = 0; t < whole; ++t)
        IdentityTransform<Real>::copy(block + t * w * w, tiles.tile(tile++));
      held -= whole * w;
      if (whole > 0) std::copy_n(block + whole * w * w, held * w, block);
    }
  }

  void leave_cells(TileRows<Real> tiles, Real* block) const {
    constexpr Index w = block_rows<Real>;
    const Index all = divide_up(cells(), w);
    for (Index j = 0, tile = 0, first = 0, end = 0; j < share_.planes; ++j, first += plane_) {
      if (first > 0 && end - first < plane_) {
        std::copy(block + first * w, block + end * w, block);
        end -= std::exchange(first, 0);
      }
      for (; end - first < plane_; end += w, ++tile) {
        if (tile + 4 < all) prefetch(tiles.tile(tile + 4), w * w);
        IdentityTransform<Real>::copy(tiles.tile(tile), block + end * w);
      }
      give_plane(j, block + first * w, block);
    }
  }

  void reach_modes(Real* block, TileRows<Real> rows) const {
    Index done = 0;
    for (Index c = 0; c < pencils_; ++c) {
      Real* const pencil = block + area_ + c * pitch_ * block_rows<Real>;
      for_each_parcel(c, [&](Index to, Index from, Index size) {
        std::copy_n(block + from, size, pencil + to);
      });
      ffts_.back().forward(pencil);
      if (c + 1 == pencils_ || slot_ends_[c + 1] == slot_ends_[c]) continue;
      const Index whole = slot_ends_[c] / lanes<Real>;
      pairing_.split(block + area_, rows, std::exchange(done, whole), whole);
    }
    pairing_.split(block + area_, rows, done, tiles());
  }

 private:
  void find_plane(Index j, Real* plane, Real* block) const {
    const Real* const from = block + area_ + j * block_rows<Real>;
    for (Index c = 0; c < plane_; ++c) copy_point(from + places_[c], plane + c * block_rows<Real>);
    transform_plane(plane, block + 2 * area_, true);
  }

  void give_plane(Index j, Real* plane, Real* block) const {
    transform_plane(plane, block + 2 * area_, false);
    Real* const to = block + area_ + j * block_rows<Real>;
    for (Index c = 0; c < plane_; ++c) copy_point(plane + c * block_rows<Real>, to + places_[c]);
  }

  /// A pencil of this rank. If it is not its own `opposite`, that one is next.
  struct Owned {
    Waves waves;
    bool opposite;
  };

  template <class V = Pack<Real>>
  static DEBYE_INLINE void copy_point(const Real* from, Real* to) {
    store_complex(to, load_complex<V>(from));
  }

  /// The signed wave at each position along an axis.
  [[nodiscard]] Vector<Index> waves_along(Index axis) const {
    const Index n = extents_[axis];
    Vector<Index> waves(n, 0);
    for (Index m = 0; m < n; ++m) waves[ffts_[axis].position(m)] = 2 * m > n ? m - n : m;
    return waves;
  }

  [[nodiscard]] Index position(Index axis, Index wave) const {
    return ffts_[axis].position((wave + extents_[axis]) % extents_[axis]);
  }

  /// Shares out the pencils, and finds where each meets this rank's planes.
  Vector<Owned> deal_pencils() {
    const Index across = count(extents_) - 1;
    const Index ranks = share_.ranks.size();
    const Vector<Index> first = across > 0 ? waves_along(0) : Vector<Index>(1, 0);
    const Vector<Index> second = across > 1 ? waves_along(1) : Vector<Index>(1, 0);
    const Index stride = (share_.ranks.alone() ? pitch_ : share_.planes) * block_rows<Real>;
    Vector<Owned> owned;
    Vector<Index> dealt(ranks, 0);
    places_ = {plane_, 0};
    for (Index c = 0, next = 0; c < plane_; ++c) {
      const Waves waves{first[c % count(first)], second[c / count(first)], 0};
      const Index opposite = (across > 0 ? position(0, -waves[0]) : 0) +
                             (across > 1 ? position(1, -waves[1]) * extents_[0] : 0);
      if (opposite < c) continue;
      const Index rank = next * ranks / plane_;
      if (rank == share_.ranks.rank()) owned.push_back({waves, opposite == c});
      places_[c] = stride * next++;
      if (opposite != c) places_[opposite] = stride * next++;
      dealt[rank] += opposite == c ? 1 : 2;
    }
    pencils_ = dealt[share_.ranks.rank()];
    constexpr Index bytes = block_rows<Real> * Index{sizeof(Real)};
    for (Index r = 0, before = 0; !share_.ranks.alone() && r < ranks; before += dealt[r++]) {
      starts_.push_back(Share::start(height_, r, ranks));
      of_pencils_.offsets.push_back(starts_[r] * pencils_ * bytes);
      of_pencils_.sizes.push_back((Share::start(height_, r + 1, ranks) - starts_[r]) * pencils_ *
                                  bytes);
      of_planes_.offsets.push_back(before * share_.planes * bytes);
      of_planes_.sizes.push_back(dealt[r] * share_.planes * bytes);
    }
    starts_.push_back(height_);
    return owned;
  }

  void pair_modes(const Vector<Owned>& owned) {
    const Index last = count(extents_) - 1;
    const Vector<Index> along = waves_along(last);
    Vector<std::pair<Index, Index>> points;
    Index base = 0;
    for (const Owned& pencil : owned) {
      const Index other = pencil.opposite ? base : base + pitch_;
      for (Index p = 0; p < height_; ++p) {
        const Index minus = position(last, -along[p]);
        if (pencil.opposite && minus < p) continue;
        points.emplace_back(base + p, other + minus);
        waves_.push_back(pencil.waves);
        nth(waves_.back(), last) = along[p];
      }
      base = other + pitch_;
      slot_ends_.insert(slot_ends_.end(), pencil.opposite ? 1 : 2, count(points));
    }
    if (points.empty()) points.emplace_back(base, base);
    pairing_ = Pairing<Real>(points, base, plane_ * height_);
  }

  /// Calls `use(place in the pencil, place among the parcels, size)` for each rank's part of it.
  template <class Use>
  void for_each_parcel(Index pencil, const Use& use) const {
    for (Index r = 0; r + 1 < count(starts_); ++r) {
      const Index planes = starts_[r + 1] - starts_[r];
      use(starts_[r] * block_rows<Real>,
          (starts_[r] * pencils_ + pencil * planes) * block_rows<Real>, planes * block_rows<Real>);
    }
  }

  void transform_plane(Real* plane, Real* line, bool inverse) const {
    for (Index axis = 0; axis + 1 < count(extents_); ++axis) {
      const Fft<Real>& fft = ffts_[axis];
      const Index n = extents_[axis];
      const Index stride = (axis == 0 ? 1 : extents_[0]) * block_rows<Real>;
      const bool in_place = axis == 0 && fft.capacity() == n;
      for (Index i = 0; i < plane_ / n; ++i) {
        Real* const first = plane + i * (axis == 0 ? n : 1) * block_rows<Real>;
        for (Index k = 0; !in_place && k < n; ++k)
          copy_point(first + k * stride, line + k * block_rows<Real>);
        Real* const points = in_place ? first : line;
        if (inverse) {
          fft.inverse(points);
        } else {
          fft.forward(points);
        }
        for (Index k = 0; !in_place && k < n; ++k)
          copy_point(line + k * block_rows<Real>, first + k * stride);
      }
    }
  }

  Vector<Index> extents_;
  Share share_;
  Vector<Fft<Real>> ffts_;
  Index height_;       // the points of a pencil
  Index plane_ = 1;    // and of a plane
  Index pencils_ = 0;  // of this rank
  Index pitch_ = 0;
  Index area_ = 0;
  Index line_size_ = 0;
  Vector<Index> places_;     // where each pencil meets this rank's first plane
  Vector<Index> starts_;     // each rank's first plane
  Vector<Index> slot_ends_;  // of each pencil, with its opposite
  Parcels of_pencils_;
  Parcels of_planes_;
  Vector<Waves> waves_;
  Pairing<Real> pairing_;
};

template <class Real>
using ProductModes = Modes<Real, ProductTransform<Real>>;

template <class Real>
ProductModes<Real> product_modes(const Vector<WaveResponse<Real>>& axes, const Share& share) {
  Vector<Index> extents;
  for (const WaveResponse<Real>& axis : axes) extents.push_back(axis.cells);
  ProductModes<Real> modes{ProductTransform<Real>(extents, share), 0, {}};
  modes.cells = modes.transform.cells();
  modes.ranks = share.ranks;
  modes.mean_scale = Real(share.ranks.rank() == 0 ? 1 : 0);
  modes.symbols = zero_profiles<Real>(count(axes), modes.slots());
  const auto& waves = modes.transform.waves();
  Profile<Real> filter(count(waves), Real(1));
  bool filtered = false;
  for (Index a = 0; a < count(axes); ++a) {
    Profile<Real> symbols;
    Profile<Real> factors;
    for (Index m = 0; 2 * m <= extents[a]; ++m) {
      symbols.push_back(axes[a].signed_symbol(m));
      factors.push_back(axes[a].filter ? axes[a].filter(m) : Real(1));
    }
    filtered = filtered || axes[a].filter;
    for (Index slot = 0; slot < count(waves); ++slot) {
      const Index m = nth(waves[slot], a);
      modes.symbols[a][slot] = m < 0 ? Real(-symbols[-m]) : symbols[m];
      filter[slot] *= factors[m < 0 ? -m : m];
    }
  }
  for (Index slot = 0; filtered && slot < count(waves); ++slot) {
    modes.set_filter(slot, filter[slot], filter[slot]);
  }
  return modes;
}

}  // namespace debye::detail
