#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace jointeig::cli {

/// Shows a text and the time so far on standard error, while long work runs. On a terminal it is
/// one line, which appears after a second, is redrawn by a timer, and is erased at the end.
/// Elsewhere it is a plain line after 10 s, 20 s, 40 s and so on.
class ProgressLine {
 public:
  explicit ProgressLine(std::string text);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  /// Cheap, and safe from any thread.
  void set(std::string text);

 private:
  void draw_until_done();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::string text_;
  bool done_ = false;
  std::thread timer_;
};

}  // namespace jointeig::cli
