#pragma once

#include <concepts>

namespace debye {

/// A scheme for a `VelocityGrid` or a `TensorBasis` that has no equilibrium: half a kick, a free
/// drift and half a kick, each exact and on the whole f. A kick is the motion in the frozen E and
/// B.
///
/// The splitting is that of Cheng and Knorr, J. Comput. Phys. 22 (1976) 330. Its field alone gives
/// it the limit λ → 0, as in Degond and others, J. Comput. Phys. 229 (2010) 5630. That obeys
/// Gauss's law now if the step resolves the plasma period, and after the coming drift if not. It
/// suits steep densities and magnetised flows, but particles must cross less than half a radian of
/// a wave in one step.
///
///     debye::Solver<Line, Grid, debye::DriftKick> solver(line, species, parameters);
struct DriftKick {};

namespace detail {

template <class Scheme>
inline constexpr bool is_drift_kick = std::same_as<Scheme, DriftKick>;

}  // namespace detail
}  // namespace debye
