#pragma once

// The rival of a discharge: explicit particles in cells with linear weights, as in Birdsall, IEEE
// Trans. Plasma Sci. 19 (1991) 65. Ions take every 20th step, in the mean field since their last.

#include "null_collisions.hpp"

namespace bench {

struct ParticleGrids {
  int cells;
  int steps;     // in a period
  int per_cell;  // particles of each species, at the first density
  int periods;   // of a whole run
};

class ParticlesInCells {
 public:
  static constexpr int ion_stride = 20;

  ParticlesInCells(const Discharge& discharge, const ParticleGrids& grids)
      : own_(discharge),
        grids_(grids),
        nodes_(std::size_t(grids.cells) + 1),
        width_(discharge.gap / grids.cells),
        step_(Discharge::period / grids.steps),
        weight_(discharge.density * width_ / grids.per_cell),
        of_electrons_(own_.gas, own_.of_electrons, si::electron_mass, top(), step_),
        of_ions_(own_.gas, own_.of_ions, own_.gas.mass, top(), ion_stride * step_) {}

  void start_uniform() {
    for (Kind& kind : kinds_) {
      const double thermal = &kind == kinds_.data()
                                 ? std::sqrt(Discharge::start_temperature / si::electron_mass)
                                 : std::sqrt(own_.gas.temperature / own_.gas.mass);
      for (int i = 0; i < grids_.cells * grids_.per_cell; ++i) {
        kind.all.add((i + 0.5) / grids_.per_cell, thermal * dice_.normal(),
                     thermal * std::hypot(dice_.normal(), dice_.normal()));
      }
      push(kind, 0, 0, field_);
    }
  }

  /// Draws the particles from a state of debye's, at a whole number of periods.
  template <class Real, class Solver, class State>
  void start_from(const Scaled<Real>& scaled, const Solver& solver, const State& state) {
    for (const Index s : {0, 1}) {
      Kind& kind = kinds_[std::size_t(s)];
      const auto draw = [&](double edge, double width, double along, double spacing, double across,
                            double number) {
        // The spacing of the ions is too wide to spread them over it.
        for (std::size_t left = dice_.round(number / weight_); left > 0; --left)
          kind.all.add((edge + width * dice_.uniform()) / width_,
                       along + (s == 0 ? spacing * (dice_.uniform() - 0.5) : 0), across);
      };
      scaled.for_each_value(solver, state, s, draw);
      push(kind, 0, 0, field_);
    }
  }

  [[nodiscard]] double electrons() const { return double(kinds_[0].all.size()); }

  void advance(int periods) {
    for (int i = 0; i < periods * grids_.steps; ++i) take_step();
  }

  /// Advances, and returns the means over those periods. The middle is a fiftieth of the gap.
  Figures measure(int periods) {
    const double half = std::ceil(grids_.cells / 100.0);
    const auto in_middle = [&](double x) { return std::abs(x - grids_.cells / 2.0) < half; };
    const double lost_before = kinds_[1].lost;
    std::array<double, 3> sums{};  // ions, electrons and their v²
    const int looks = periods * grids_.steps / ion_stride;
    for (int look = 0; look < looks; ++look) {
      for (int i = 0; i < ion_stride; ++i) take_step();
      sums[0] += double(std::count_if(kinds_[1].all.x.begin(), kinds_[1].all.x.end(), in_middle));
      const Particles& all = kinds_[0].all;
      for (std::size_t i = 0; i < all.size(); ++i) {
        if (!in_middle(all.x[i])) continue;
        sums[1] += 1;
        sums[2] += all.along[i] * all.along[i] + all.across[i] * all.across[i];
      }
    }
    return {weight_ * sums[0] / looks / (2 * half * width_),
            si::electron_mass * sums[2] / sums[1] / 3 / si::electronvolt,
            si::elementary_charge * weight_ * (kinds_[1].lost - lost_before) /
                (2 * periods * Discharge::period)};
  }

 private:
  struct Kind {
    Particles all;
    /// For each cell, its particles, and the sum of their distances from its left node.
    std::vector<std::array<double, 2>> sums;
    double lost = 0;
  };

  /// The highest energy in the tables.
  [[nodiscard]] double top() const { return 1.2 * own_.volts * si::electronvolt; }

  void take_step() {
    find_field();
    of_electrons_.of_electrons(kinds_[0].all, kinds_[1].all, dice_);
    const std::size_t ions = kinds_[1].all.size();
    for (; counted_ < ions; ++counted_) deposit(kinds_[1], kinds_[1].all.x[counted_]);
    push(kinds_[0], -si::elementary_charge / si::electron_mass * step_, step_, field_);
    if (++steps_ % ion_stride == 0) {
      of_ions_.of_ions(kinds_[1].all, dice_);
      push(kinds_[1], si::elementary_charge / own_.gas.mass * step_, ion_stride * step_, summed_);
      std::fill(summed_.begin(), summed_.end(), 0);
    }
  }

  static void deposit(Kind& kind, double x) {
    const int cell = int(x);
    std::array<double, 2>& sum = kind.sums[std::size_t(cell)];
    sum = {sum[0] + 1, sum[1] + (x - cell)};
  }

  /// The kick is `response` times the field. A block is moved by SIMD, and then deposited.
  void push(Kind& kind, double response, double duration, const std::vector<double>& field) {
    constexpr std::size_t block = 512;
    Particles& all = kind.all;
    kind.sums.assign(nodes_, {});
    const double* const nodes = field.data();
    const double stride = duration / width_;
    const double end = grids_.cells;
    for (std::size_t first = 0; first < all.size(); first += block) {
      const std::size_t size = std::min(block, all.size() - first);
      double* const x = &all.x[first];
      double* const v = &all.along[first];
      std::size_t outside = 0;
#pragma omp simd reduction(+ : outside)
      for (std::size_t i = 0; i < size; ++i) {
        const int cell = int(x[i]);
        v[i] += response * (nodes[cell] + (x[i] - cell) * (nodes[cell + 1] - nodes[cell]));
        x[i] += stride * v[i];
        outside += std::size_t(x[i] < 0) + std::size_t(x[i] >= end);
      }
      for (std::size_t i = 0; outside == 0 && i < size; ++i) deposit(kind, x[i]);
      for (std::size_t i = 0; outside > 0 && i < size; ++i)
        x[i] < 0 || x[i] >= end ? gone_.push_back(first + i) : deposit(kind, x[i]);
    }
    kind.lost += double(gone_.size());
    for (; !gone_.empty(); gone_.pop_back()) all.remove(gone_.back());
    if (&kind != kinds_.data()) counted_ = all.size();
  }

  /// By summing Gauss's law from node to node, and adding the uniform field that gives the voltage.
  void find_field() {
    const double unit = si::elementary_charge * weight_ / (si::debye_length * si::debye_length);
    double between = 0;  // the field in the cell after a node
    double drop = 0;
    for (std::size_t j = 0; j < nodes_; ++j) {
      const auto at_node = [j](const Kind& kind) {
        return kind.sums[j][0] - kind.sums[j][1] + (j > 0 ? kind.sums[j - 1][1] : 0);
      };
      const double rise = unit * (at_node(kinds_[1]) - at_node(kinds_[0]));
      field_[j] = between + (j == 0 ? 0 : j + 1 == nodes_ ? rise : rise / 2);
      between += rise;
      if (j + 1 < nodes_) drop += between * width_;
    }
    const double phase = 2 * std::numbers::pi * double(steps_ % grids_.steps) / grids_.steps;
    const double uniform = (-own_.volts * std::sin(phase) - drop) / own_.gap;
    for (std::size_t j = 0; j < nodes_; ++j) summed_[j] += field_[j] += uniform;
  }

  Discharge own_;
  ParticleGrids grids_;
  std::size_t nodes_;
  double width_;
  double step_;
  double weight_;  // the real particles of one, for a unit of area
  NullCollisions of_electrons_;
  NullCollisions of_ions_;
  Dice dice_;
  std::array<Kind, 2> kinds_;  // electrons and ions
  std::vector<double> field_ = std::vector<double>(nodes_);
  std::vector<double> summed_ = field_;  // since the ions' last step
  std::vector<std::size_t> gone_;
  std::size_t counted_ = 0;  // the ions that are in their sums
  long steps_ = 0;
};

}  // namespace bench
