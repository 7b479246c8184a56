#pragma once

#include <memory>
#include <mutex>

namespace debye::detail {

/// A constant that is built when it is first needed, and shared by all copies.
template <class T>
class Lazy {
 public:
  template <class Build>
  [[nodiscard]] std::shared_ptr<const T> get(const Build& build) const {
    const std::lock_guard lock(shared_->mutex);
    if (!shared_->value) shared_->value = std::make_shared<const T>(build());
    return shared_->value;
  }

 private:
  struct Shared {
    std::mutex mutex;
    std::shared_ptr<const T> value;
  };

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

}  // namespace debye::detail
