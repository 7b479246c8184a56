#pragma once

// Particles, and their collisions with a gas by the null collision method: all are drawn at one
// frequency, and a table by the speed tells what happens to each, which may be nothing.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "discharge_case.hpp"

namespace bench {

/// Of one species. The problem is symmetric about x, so one number stands for both velocities
/// across.
struct Particles {
  std::vector<double> x;  // in cells
  std::vector<double> along;
  std::vector<double> across;

  [[nodiscard]] std::size_t size() const { return x.size(); }

  void add(double place, double v, double w) {
    x.push_back(place);
    along.push_back(v);
    across.push_back(w);
  }

  void remove(std::size_t i) {
    for (std::vector<double>* values : {&x, &along, &across}) {
      (*values)[i] = values->back();
      values->pop_back();
    }
  }
};

class Dice {
 public:
  /// In [0, 1).
  double uniform() { return double(engine_() >> 11U) * 0x1p-53; }
  double normal() { return normal_(engine_); }
  /// One of the two integers around it, with that mean.
  std::size_t round(double number) { return std::size_t(number + uniform()); }

  /// A direction, by Marsaglia's method.
  std::array<double, 3> direction() {
    for (;;) {
      const double a = 2 * uniform() - 1;
      const double b = 2 * uniform() - 1;
      const double square = a * a + b * b;
      if (square >= 1) continue;
      const double root = 2 * std::sqrt(1 - square);
      return {1 - 2 * square, a * root, b * root};
    }
  }

 private:
  std::mt19937_64 engine_{20130104};
  std::normal_distribution<double> normal_;
};

class NullCollisions {
 public:
  /// The table reaches the energy `top`, and holds its last value beyond that.
  NullCollisions(const debye::Gas<double>& gas, gases::Processes processes, double mass, double top,
                 double time_step)
      : processes_(std::move(processes)),
        mass_(mass),
        gas_share_(gas.mass / (gas.mass + mass)),
        thermal_(std::sqrt(gas.temperature / gas.mass)),
        bins_per_speed_(bins / std::sqrt(2 * top / mass)) {
    for (std::size_t bin = 0; bin < bins; ++bin) {
      const double speed = (double(bin) + 0.5) / bins_per_speed_;
      const double energy = mass * gas_share_ * speed * speed / 2;
      double sum = 0;
      for (const auto& one : processes_) {
        if (energy > one.loss) sum += gas.density * one.cross_section(energy) * speed;
        chances_.push_back(sum);
      }
    }
    const double most = *std::max_element(chances_.begin(), chances_.end());
    for (double& chance : chances_) chance /= most;
    drawn_ = most * time_step;
  }

  /// Electrons meet atoms at rest. `ions` get those that they make.
  void of_electrons(Particles& all, Particles& ions, Dice& dice) const {
    const auto size = double(all.size());
    for (std::size_t left = dice.round(drawn_ * size); left > 0; --left) {
      const auto i = std::size_t(dice.uniform() * size);
      double square = all.along[i] * all.along[i] + all.across[i] * all.across[i];
      const double speed = std::sqrt(square);
      const auto* const process = choose(speed, dice);
      if (process == nullptr) continue;
      const double cosine = 2 * dice.uniform() - 1;
      if (process->kind == debye::Impact::elastic) {
        // The recoil, as a mean over the azimuth.
        square -= 2 * gas_share_ * (1 - gas_share_) * (square - cosine * all.along[i] * speed);
      } else {
        square = std::max(square - 2 * process->loss / mass_, 0.0);
      }
      if (process->kind == debye::Impact::ionisation)
        square -= ionise(*process, square, i, all, ions, dice);
      all.along[i] = std::sqrt(square) * cosine;
      all.across[i] = std::sqrt(square * (1 - cosine * cosine));
    }
  }

  /// Ions meet atoms of their own mass, from the gas's Maxwellian.
  void of_ions(Particles& all, Dice& dice) const {
    const auto size = double(all.size());
    for (std::size_t left = dice.round(drawn_ * size); left > 0; --left) {
      const auto i = std::size_t(dice.uniform() * size);
      std::array<double, 3> v = atom(dice);
      const std::array<double, 3> relative{all.along[i] - v[0], all.across[i] - v[1], -v[2]};
      const double speed =
          std::sqrt(relative[0] * relative[0] + relative[1] * relative[1] + v[2] * v[2]);
      const auto* const process = choose(speed, dice);
      if (process == nullptr) continue;
      if (process->kind == debye::Impact::elastic) {
        const std::array<double, 3> turned = dice.direction();
        for (std::size_t a = 0; a < 3; ++a) v[a] += (relative[a] + speed * turned[a]) / 2;
      }
      all.along[i] = v[0];
      all.across[i] = std::sqrt(v[1] * v[1] + v[2] * v[2]);
    }
  }

 private:
  static constexpr std::size_t bins = 2048;

  [[nodiscard]] const debye::Process<double>* choose(double speed, Dice& dice) const {
    const double* const chances =
        &chances_[std::min(std::size_t(speed * bins_per_speed_), bins - 1) * processes_.size()];
    const double drawn = dice.uniform();
    for (std::size_t p = 0; p < processes_.size(); ++p) {
      if (drawn < chances[p]) return &processes_[p];
    }
    return nullptr;
  }

  std::array<double, 3> atom(Dice& dice) const {
    return {thermal_ * dice.normal(), thermal_ * dice.normal(), thermal_ * dice.normal()};
  }

  /// Adds a pair at the place of electron i. Returns the new electron's part of the v² that is
  /// left.
  double ionise(const debye::Process<double>& process, double left, std::size_t i,
                Particles& electrons, Particles& ions, Dice& dice) const {
    const double w = 2 * process.sharing / mass_;
    const double square = w > 0 ? w * std::tan(dice.uniform() * std::atan(left / 2 / w)) : left / 2;
    const double cosine = 2 * dice.uniform() - 1;
    const double place = electrons.x[i];
    electrons.add(place, std::sqrt(square) * cosine, std::sqrt(square * (1 - cosine * cosine)));
    const std::array<double, 3> v = atom(dice);
    ions.add(place, v[0], std::hypot(v[1], v[2]));
    return square;
  }

  gases::Processes processes_;
  double mass_;
  double gas_share_;  // M/(m + M)
  double thermal_;    // the gas's speed
  double bins_per_speed_;
  std::vector<double> chances_;  // by bin, summed over the processes so far
  double drawn_;                 // the share of the particles in each step
};

}  // namespace bench
