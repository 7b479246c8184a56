#pragma once

#include <cassert>
#include <concepts>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

namespace debye::detail {

template <class Signature>
class FunctionRef;

/// A reference to anything that can be called, or to nothing. It allocates nothing, and the code
/// that takes one is compiled once. The target must outlive it.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  FunctionRef() = default;

  template <class Target>
    requires(!std::same_as<std::remove_cvref_t<Target>, FunctionRef> &&
             std::invocable<Target&, Arguments...>)
  // NOLINTNEXTLINE(google-explicit-constructor, bugprone-forwarding-reference-overload)
  FunctionRef(Target&& target)
      : target_(const_cast<void*>(reinterpret_cast<const void*>(std::addressof(target)))),
        call_([](void* self, Arguments... arguments) -> Result {
          auto& called = *reinterpret_cast<std::remove_reference_t<Target>*>(self);
          return static_cast<Result>(std::invoke(called, std::forward<Arguments>(arguments)...));
        }) {}

  explicit operator bool() const { return call_ != nullptr; }

  Result operator()(Arguments... arguments) const {
    assert(call_ != nullptr);
    return call_(target_, std::forward<Arguments>(arguments)...);
  }

 private:
  void* target_ = nullptr;
  Result (*call_)(void*, Arguments...) = nullptr;
};

}  // namespace debye::detail
