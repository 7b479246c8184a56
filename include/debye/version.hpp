#pragma once

/// \file
/// The version, which CMake reads from here. A program that works with one release works with every
/// later one, and so does a file.

#define DEBYE_VERSION_MAJOR 1  ///< The first number of the version.
#define DEBYE_VERSION_MINOR 1  ///< It rises with new features.
#define DEBYE_VERSION_PATCH 0  ///< It rises with mended faults.

/// All public names. Those in `debye::detail` may change in any release.
namespace debye {}
