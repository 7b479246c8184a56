#pragma once

#include <functional>
#include <span>

#include <debye/types.hpp>

namespace debye::detail {

/// Sets the external field at a time: one profile for each axis. It is empty if there is none.
template <class Real>
using Drive = std::function<void(const Real& time, std::span<Profile<Real>> field)>;

}  // namespace debye::detail
