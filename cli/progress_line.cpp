#include "progress_line.h"

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <utility>

namespace jointeig::cli {

ProgressLine::ProgressLine(std::string text)
    : text_(std::move(text)), timer_([this] { draw_until_done(); }) {}

ProgressLine::~ProgressLine() {
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  timer_.join();
}

void ProgressLine::set(std::string text) {
  const std::lock_guard lock(mutex_);
  text_ = std::move(text);
}

void ProgressLine::draw_until_done() {
  using std::chrono::milliseconds;
  constexpr const char* erase = "\r\x1b[K";
  const bool terminal = isatty(STDERR_FILENO) != 0;
  const auto start = std::chrono::steady_clock::now();
  bool drawn = false;
  std::unique_lock lock(mutex_);
  for (milliseconds due(terminal ? 1000 : 10'000);
       !wake_.wait_until(lock, start + due, [this] { return done_; });
       due += terminal ? milliseconds(200) : due) {
    const std::string line = fmt::format("{} ({} s)", text_, due.count() / 1000);
    std::fputs((terminal ? erase + line : line + '\n').c_str(), stderr);
    drawn = true;
  }
  if (terminal && drawn) {
    std::fputs(erase, stderr);
  }
}

}  // namespace jointeig::cli
