#pragma once

#include <chrono>
#include <string>

namespace jointeig::experiments {

/// Shows a run's progress on standard error: a bar on a terminal, and else a plain line now and
/// then, ever more seldom.
class ProgressDisplay {
 public:
  ProgressDisplay(std::string name, std::size_t done, std::size_t total);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay();

  void update(std::size_t done, std::size_t failures);

 private:
  std::string name_;
  std::size_t done_at_start_;
  std::size_t total_;
  bool terminal_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_showing_;  // seconds from the start
};

/// "45s", "3m 05s", "2h 10m"
std::string describe_duration(double seconds);

}  // namespace jointeig::experiments
