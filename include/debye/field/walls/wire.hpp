#pragma once

#include <algorithm>

#include <debye/velocity/species.hpp>
#include <debye/wall_record.hpp>

namespace debye::detail {

/// The wire between the walls: a source of a voltage behind a `Circuit`, or one of a current.
///
/// With q the charge that has passed to the right wall, the gap has the voltage V − R q' − L q'' −
/// q/C. Each derivative is the backward difference of second order, which damps any time constant
/// that a step passes over. So the voltage is linear in the charge that is still to pass, with the
/// slope `impedance`, and the field's own equation finds that charge.
template <class Real>
class Wire {
 public:
  template <class Basis>
  explicit Wire(const Plasma<Real, Basis>& plasma)
      : source_(plasma.voltage), given_current_(plasma.current), circuit_(plasma.circuit) {}

  /// The voltage across the gap if no more charge passes.
  Real voltage = Real(0);
  /// By how much it falls for each unit of charge that then does.
  Real impedance = Real(0);

  /// Whether the voltage of the gap decides what passes. At the start, nothing passes a resistor or
  /// an inductor.
  [[nodiscard]] bool sets_voltage() const { return sets_voltage_; }

  /// Begins the kick at a time. A given current moves its charge at once, and that is returned.
  Real open(const Real& time, WallRecords<Real>& walls) {
    const CircuitRecord<Real>& record = walls[1].circuit;
    sets_voltage_ = source_ && (record.step > Real(0) ||
                                (circuit_.resistance == Real(0) && circuit_.inductance == Real(0)));
    if (given_current_) return pass_given_current(time, walls);
    if (!sets_voltage_) return Real(0);
    voltage = checked("voltage", source_, time);
    const Weights weights(record);
    const Real current = weights.slope(record.passed, record.last_passed);
    const Real rise = weights.slope(Real(current - record.last_current),
                                    Real(record.last_current - record.earlier_current));
    voltage -= circuit_.resistance * current + circuit_.inductance * rise;
    impedance = weights.latest * (circuit_.resistance + weights.latest * circuit_.inductance);
    if (circuit_.capacitance == Real(0)) return Real(0);
    voltage -= (record.capacitor + record.passed) / circuit_.capacitance;
    impedance += Real(1) / circuit_.capacitance;
    return Real(0);
  }

  /// Notes a charge that has passed to the right wall.
  void pass(const Real& charge, CircuitRecord<Real>& record) {
    record.passed += charge;
    voltage -= impedance * charge;
  }

  /// Ends the kick. `floating` is the voltage of the gap, if the wire does not set it.
  void close(const Real& time, const Real& floating, CircuitRecord<Real>& record) {
    if (!sets_voltage_) voltage = floating;
    record.voltage = voltage;
    record.current = given_current_ ? given_current_(time)
                                    : Weights(record).slope(record.passed, record.last_passed);
  }

  /// Begins a step of this length.
  static void begin_step(const Real& step, CircuitRecord<Real>& record) {
    record.capacitor += record.passed;
    record.last_passed = std::exchange(record.passed, Real(0));
    record.last_step = std::exchange(record.step, step);
    record.earlier_current = std::exchange(record.last_current, record.current);
  }

 private:
  /// Of the changes in the last two steps, in a derivative at the end of the last.
  struct Weights {
    explicit Weights(const CircuitRecord<Real>& record) {
      if (record.step == Real(0)) return;
      // A step over twice the last would magnify its error, and is of first order.
      const Real ratio = record.step < Real(Real(21) * record.last_step / Real(10))
                             ? Real(record.step / record.last_step)
                             : Real(0);
      latest = (Real(1) + Real(2) * ratio) / ((Real(1) + ratio) * record.step);
      earlier = ratio * ratio / ((Real(1) + ratio) * record.step);
    }

    [[nodiscard]] Real slope(const Real& change, const Real& change_before) const {
      return Real(latest * change - earlier * change_before);
    }

    Real latest = Real(0);
    Real earlier = Real(0);
  };

  static Real checked(const std::string& name, const std::function<Real(const Real&)>& function,
                      const Real& time) {
    Real value = function(time);
    if (!is_finite(value)) refuse(name + " at t = " + text(time), value, "finite");
    return value;
  }

  /// By Simpson's rule over the last step.
  Real pass_given_current(const Real& time, WallRecords<Real>& walls) const {
    CircuitRecord<Real>& record = walls[1].circuit;
    const auto at = [&](Index halves) {
      return checked("current", given_current_, Real(time - ratio<Real>(halves, 2) * record.step));
    };
    Real charge = record.step * (at(0) + Real(4) * at(1) + at(2)) / Real(6) - record.passed;
    record.passed += charge;
    walls[1].charge += charge;
    walls[0].charge -= charge;
    return charge;
  }

  std::function<Real(const Real&)> source_;
  std::function<Real(const Real&)> given_current_;
  Circuit<Real> circuit_;
  bool sets_voltage_ = false;
};

}  // namespace debye::detail
