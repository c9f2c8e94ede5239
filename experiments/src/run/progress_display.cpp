#include "run/progress_display.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace jointeig::experiments {
namespace {

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// The bar takes the room that the figures leave, and never lets the line wrap.
std::string bar_line(double fraction, const std::string& figures) {
  const std::size_t room = terminal_width() - 1;
  const std::size_t width = std::clamp<std::size_t>(room, 60, 100) - 50;
  const auto filled = static_cast<std::size_t>(fraction * static_cast<double>(width));
  const std::string line =
      fmt::format("[{}{}] {}", std::string(filled, '#'), std::string(width - filled, '.'), figures);
  return "\r" + line.substr(0, room) + "\033[K";
}

}  // namespace

std::string describe_duration(double seconds) {
  const std::int64_t whole = std::llround(seconds);
  if (whole < 60) {
    return fmt::format("{}s", whole);
  }
  return whole < 3600 ? fmt::format("{}m {:02}s", whole / 60, whole % 60)
                      : fmt::format("{}h {:02}m", whole / 3600, whole / 60 % 60);
}

ProgressDisplay::ProgressDisplay(std::string name, std::size_t done, std::size_t total)
    : name_(std::move(name)),
      done_at_start_(done),
      total_(total),
      terminal_(isatty(STDERR_FILENO) != 0),
      next_showing_(terminal_ ? 0 : 2) {
  std::cerr << fmt::format("{}: {} trials to compute{}\n", name_, total - done,
                           done == 0 ? "" : fmt::format(", {} already there", done));
}

ProgressDisplay::~ProgressDisplay() {
  if (terminal_) {
    std::cerr << '\n';
  }
}

void ProgressDisplay::update(std::size_t done, std::size_t failures) {
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (elapsed < next_showing_ && done < total_) {
    return;
  }
  next_showing_ = elapsed + (terminal_ ? 0.1 : std::clamp(elapsed / 2, 2.0, 60.0));

  const double fraction = static_cast<double>(done) / static_cast<double>(total_);
  std::string figures = fmt::format("{:3}% {}/{}", static_cast<int>(100 * fraction), done, total_);
  if (done == total_) {
    figures += ", took " + describe_duration(elapsed);
  } else if (done > done_at_start_) {
    const double pace = elapsed / static_cast<double>(done - done_at_start_);
    figures += ", ETA " + describe_duration(pace * static_cast<double>(total_ - done));
  }
  if (failures > 0) {
    figures += fmt::format(", {} failed", failures);
  }
  std::cerr << (terminal_ ? bar_line(fraction, figures) : fmt::format("{}: {}\n", name_, figures));
}

}  // namespace jointeig::experiments
