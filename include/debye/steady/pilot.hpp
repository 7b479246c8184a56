#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <string>

#include <debye/steady/extrapolation.hpp>

namespace debye::detail {

/// Decides, from portraits alone, how long the next span is, whether to mix, and when to stop.
/// docs/gases.md explains it.
class Pilot {
 public:
  /// The most rounds that are mixed, each of which keeps a state.
  static constexpr Index most_rounds = 11;

  /// In periods or in steps.
  struct Spans {
    Index first;
    Index least;  // with which mixing is tried
    Index usual;
    Index aligned;  // how many in a row must go the way of the one before, for mixing to begin
  };

  /// `precision` is that of the scalar.
  Pilot(Ranks ranks, const Spans& spans, double tolerance, double precision)
      : gauge_(std::move(ranks)),
        span_(std::min(spans.first, spans.usual)),
        least_span_(std::max(spans.least, span_)),
        usual_span_(spans.usual),
        least_aligned_(spans.aligned),
        tolerance_(tolerance),
        hidden_time_(double(spans.usual) * std::min(hidden_spans, tolerance / (40 * precision))) {}

  [[nodiscard]] Index span() const { return span_; }
  /// The rounds that the `shares` are for, with the last one.
  [[nodiscard]] Index rounds() const { return count(rounds_); }
  /// An estimate of the relative distance from the state that is sought.
  [[nodiscard]] double error() const { return error_; }
  /// Of the mix that is to come, or nothing.
  [[nodiscard]] const Profile<double>& shares() const { return shares_; }
  /// Whether the next round may end the run, and must be watched for what happens within it.
  [[nodiscard]] bool confirms() const { return error_ < tolerance_; }
  [[nodiscard]] bool settled() const { return confirmed_ >= confirmations; }
  [[nodiscard]] bool oscillates() const { return strikes_ >= 2; }
  /// The size of that oscillation.
  [[nodiscard]] double ripple() const { return std::max(reach(0.5, 1), swing_); }
  [[nodiscard]] const Gauge& gauge() const { return gauge_; }

  /// Takes a round. `swing` is how far the state went from its start within it, if that was
  /// watched.
  void note(Round round, double swing) {
    const bool confirming = confirms();
    swing_ = swing;
    gauge_.renew(round.after);
    const Profile<double> change = gauge_.difference(round.after, round.before);
    const double size = gauge_.norm(change);
    const bool same_way =
        !rounds_.empty() &&
        is_aligned(change, gauge_.difference(rounds_.back().after, rounds_.back().before));
    aligned_ = same_way ? aligned_ + 1 : 0;
    elapsed_ += double(span_);
    course_.push_back({elapsed_, size / double(span_), round.after});
    thin_course();
    rounds_.push_back(std::move(round));
    if (rounds() > most_rounds) rounds_.pop_front();
    mixing_ =
        mixing_ || (aligned_ >= least_aligned_ && span_ >= least_span_ && elapsed_ >= plain_until_);

    const Extrapolation::Step step =
        mixing_ ? Extrapolation(rounds_, gauge_).within(longest_step_) : Extrapolation::Step();
    error_ = std::max(mixing_ ? mixed_error(step, size) : plain_error(size), swing);
    confirmed_ = confirming && confirms() ? confirmed_ + 1 : 0;
    shares_ = confirms() ? Profile<double>() : step.shares;
    if (!shares_.empty()) last_mix_ = elapsed_;
    if (!confirms()) mixing_ ? judge_mixing(size) : judge_plain_steps();
    if (swing > 10 * std::max(size, tolerance_)) ++strikes_;
  }

  /// After a round in which the drive has not yet repeated.
  void wait() {
    stop_mixing();
    course_.clear();
    elapsed_ = last_mix_ = last_look_ = plain_until_ = 0;
    strikes_ = 0;
  }

  /// After a mix that broke the run.
  void take_back() {
    longest_step_ /= 2;
    stop_mixing();
  }

 private:
  static constexpr Index confirmations = 2;  // plain rounds in which the error must stay small
  static constexpr Index patience = 12;      // rounds of mixing, in which the change must halve

  /// A run may begin beside its goal, and so never show its slowest decay. That is taken to need at
  /// least so many usual spans, as the densest of Turner's discharges does, if the scalar can tell.
  static constexpr double hidden_spans = 400;
  static constexpr double least_spans_of_sound = 16;  // before its decay is trusted

  /// Where the run was after some time, and how fast it went there.
  struct Mark {
    double time;
    double speed;
    Portrait portrait;
  };

  /// Diffusion goes one way, and sound turns round.
  [[nodiscard]] bool is_aligned(const Profile<double>& a, const Profile<double>& b) const {
    return gauge_.dot(a, b) > 0.9 * gauge_.norm(a) * gauge_.norm(b);
  }

  void thin_course() {
    constexpr Index most_marks = 128;
    if (count(course_) < most_marks) return;
    for (Index i = 0; i < most_marks / 2; ++i) course_[i] = std::move(course_[2 * i + 1]);
    course_.resize(most_marks / 2);
  }

  /// The time in which the run would have come from a mark to here, at the speed that it had there.
  /// For a decay that is its time constant, and the slowest one gives the longest.
  [[nodiscard]] double slowest_time() const {
    double longest = hidden_time_;
    for (const Mark& mark : course_) {
      const double way = gauge_.distance(course_.back().portrait, mark.portrait);
      if (mark.speed > 0 && way > tolerance_) longest = std::max(longest, way / mark.speed);
    }
    return longest;
  }

  /// The rounds' own estimate can miss a slow decay beneath faster ones, and the course so far
  /// cannot.
  [[nodiscard]] double mixed_error(const Extrapolation::Step& step, double change) const {
    return std::max(step.whole ? step.length + change : longest_step_,
                    slowest_time() * change / double(span_));
  }

  /// The time after a share of the plain steps since the last mix. Mixes can hold a drifting run in
  /// one place, so what came before says nothing of its rest.
  [[nodiscard]] double time_at(double share) const { return std::lerp(last_mix_, elapsed_, share); }

  /// How far the run has strayed from its present place between two such shares.
  [[nodiscard]] double reach(double from, double to) const {
    double most = 0;
    for (const Mark& mark : course_) {
      if (mark.time >= time_at(from) && mark.time <= time_at(to))
        most = std::max(most, gauge_.distance(course_.back().portrait, mark.portrait));
    }
    return most;
  }

  /// Where the run swings, the way still to go is a geometric series of the ways in the last two
  /// sevenths of the time.
  [[nodiscard]] double plain_error(double change) const {
    constexpr double window = 1.0 / 7;
    constexpr double slowest = 0.97;  // the ratio that stands for no decay that can be seen
    const double monotone = slowest_time() * change / double(span_);
    if (aligned_ >= 4 || elapsed_ - last_mix_ < least_spans_of_sound * double(usual_span_))
      return monotone;
    const double last = std::max(reach(1 - window, 1), change);
    const double before = reach(1 - 2 * window, 1) - last;
    const double ratio = last < slowest * before ? last / before : slowest;
    return std::min({std::max(last * ratio / (1 - ratio), change), monotone, ripple_error()});
  }

  /// A ripple that never fades counts with its size. The means over the last two quarters of the
  /// time show any drift beneath it, which is taken to go on for thrice the time since the last
  /// mix.
  [[nodiscard]] double ripple_error() const {
    std::array<Profile<double>, 2> sums;
    std::array<double, 2> marks{};
    for (const Mark& mark : course_) {
      if (mark.time <= time_at(0.5)) continue;
      const std::size_t quarter = mark.time > time_at(0.75) ? 1 : 0;
      const Profile<double> way = gauge_.difference(mark.portrait, course_.back().portrait);
      sums[quarter].resize(way.size());
      for (Index i = 0; i < count(way); ++i) sums[quarter][i] += way[i];
      ++marks[quarter];
    }
    if (marks[0] == 0) return HUGE_VAL;
    for (Index i = 0; i < count(sums[0]); ++i)
      sums[0][i] = sums[0][i] / marks[0] - sums[1][i] / marks[1];
    return reach(0.75, 1) + 12 * gauge_.norm(sums[0]);
  }

  void judge_mixing(double change) {
    if (change < best_change_ / 2 || error_ >= longest_step_) {
      best_change_ = change;
      stalled_ = 0;
    }
    if (++stalled_ <= patience) return;
    // Either the fast motions outlast a span, or mixing does not suit the problem.
    if (span_ < 8 * usual_span_) span_ *= 2;
    stop_mixing();
    plain_until_ = elapsed_ * (1 + 0.25 * double(failures_++));
  }

  void stop_mixing() {
    mixing_ = false;
    aligned_ = stalled_ = confirmed_ = 0;
    best_change_ = error_ = HUGE_VAL;
    rounds_.clear();
    shares_.clear();
  }

  void judge_plain_steps() {
    // The first spans are short, in case the run settles within them.
    if (span_ < usual_span_ && rounds() >= (span_ < least_span_ ? 1 : 4)) {
      span_ = std::min(2 * span_, span_ < least_span_ ? least_span_ : usual_span_);
      rounds_.clear();
    }
    if (elapsed_ < std::max(2 * last_look_, last_mix_ + 64 * double(usual_span_))) return;
    last_look_ = elapsed_;
    // It goes as fast as it did when the run was half as old, and gets nowhere.
    const double speed = mean_speed(0.75, 1);
    const bool circles = speed > 0.9 * mean_speed(0.375, 0.5) &&
                         reach(0.5, 1) < speed * (elapsed_ - last_mix_) / 8 &&
                         reach(0.5, 1) > tolerance_ / 2;
    strikes_ = circles ? strikes_ + 1 : 0;
  }

  [[nodiscard]] double mean_speed(double from, double to) const {
    double sum = 0;
    double marks = 0;
    for (const Mark& mark : course_) {
      if (mark.time < time_at(from) || mark.time > time_at(to)) continue;
      sum += mark.speed;
      ++marks;
    }
    return sum / std::max(marks, 1.0);
  }

  Gauge gauge_;
  Index span_;
  Index least_span_;
  Index usual_span_;
  Index least_aligned_;
  double tolerance_;
  double hidden_time_;
  std::deque<Round> rounds_;  // with the present span
  Vector<Mark> course_;
  Profile<double> shares_;
  double elapsed_ = 0;  // in the units of the span
  double error_ = HUGE_VAL;
  double longest_step_ = 0.2;  // of a mix, within which the map is nearly linear
  double best_change_ = HUGE_VAL;
  double swing_ = 0;
  double last_mix_ = 0;
  double plain_until_ = 0;
  double last_look_ = 0;  // for an oscillation
  Index aligned_ = 0;     // rounds in a row that went the way of the one before
  Index stalled_ = 0;
  Index failures_ = 0;
  Index confirmed_ = 0;
  Index strikes_ = 0;  // signs of an oscillation
  bool mixing_ = false;
};

}  // namespace debye::detail
