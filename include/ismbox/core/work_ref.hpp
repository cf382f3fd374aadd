#pragma once

namespace ismbox::detail {

/// A reference to a lambda, for a loop that is then compiled once and not for each of its bodies.
/// Unlike a std::function, it never allocates. The lambda must outlive it.
template <class... Arguments>
class WorkRef {
 public:
  template <class Work>
  // NOLINTNEXTLINE(google-explicit-constructor): it stands for the lambda.
  WorkRef(const Work& work) : work_{&work}, call_{&call<Work>} {}

  void operator()(Arguments... arguments) const { call_(work_, arguments...); }

 private:
  template <class Work>
  static void call(const void* work, Arguments... arguments) {
    (*static_cast<const Work*>(work))(arguments...);
  }

  const void* work_;
  void (*call_)(const void*, Arguments...);
};

}  // namespace ismbox::detail
