#pragma once

#include <mex.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <thread>

namespace jointeig::mex {

/// The MEX interface cannot ask for Ctrl-C. But the host acts on it when it runs a statement, by
/// an exception. That is kept until the solver has returned.
class CtrlC {
 public:
  /// Any thread may ask.
  bool pressed() {
    if (std::this_thread::get_id() == host_thread_ && !pressed_ && Clock::now() > next_look_) {
      try {
        mexEvalString("if false, end");
      } catch (...) {
        exception_ = std::current_exception();
        pressed_ = true;
      }
      next_look_ = Clock::now() + pause;
    }
    return pressed_;
  }

  void pass_on() const {
    if (exception_) {
      std::rethrow_exception(exception_);
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds pause{100};

  std::thread::id host_thread_ = std::this_thread::get_id();
  Clock::time_point next_look_ = Clock::now() + pause;
  std::atomic<bool> pressed_ = false;
  std::exception_ptr exception_;
};

}  // namespace jointeig::mex
