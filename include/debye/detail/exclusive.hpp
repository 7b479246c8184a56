#pragma once

#include <stdexcept>

namespace debye::detail {

/// Marks a work space as in use. A copy of it is free.
class Exclusive {
 public:
  Exclusive() = default;
  Exclusive(const Exclusive& /*other*/) noexcept {}
  Exclusive& operator=(const Exclusive& /*other*/) noexcept { return *this; }

  class Use {
   public:
    explicit Use(Exclusive& owner) : busy_(owner.busy_) {
      if (busy_) {
        throw std::logic_error(
            "a solver cannot advance or change its time_step from inside its "
            "own observer or external field");
      }
      busy_ = true;
    }
    ~Use() { busy_ = false; }
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;

   private:
    bool& busy_;
  };

 private:
  bool busy_ = false;
};

}  // namespace debye::detail
