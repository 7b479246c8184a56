#pragma once

namespace debye {

/// What an end of a `BoundedMesh` does to particles.
enum class Wall {
  mirror,     ///< It reverses their normal velocity, and holds no charge: a plane of symmetry.
  absorbing,  ///< It keeps those that pass its sheath, with their charge.
};

/// One of the two walls.
enum class Side { left, right };

/// The kind of each wall.
struct Walls {
  Wall left = Wall::absorbing;   ///< The wall at the lowest x.
  Wall right = Wall::absorbing;  ///< The wall at the highest x.
};

}  // namespace debye
