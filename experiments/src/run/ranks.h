#pragma once

#include <string>
#include <vector>

namespace jointeig::experiments {

/// The processes that share a run. Rank 0 alone touches the folder. This base class is one process.
/// A rank on which run() throws must end the others.
class Ranks {
 public:
  virtual ~Ranks() = default;
  [[nodiscard]] virtual std::size_t rank() const { return 0; }
  [[nodiscard]] virtual std::size_t count() const { return 1; }
  /// Rank 0's bytes, on every rank.
  virtual std::string broadcast(std::string bytes) { return bytes; }
  /// Every rank's bytes, on rank 0.
  virtual std::vector<std::string> gather(std::string bytes) { return {std::move(bytes)}; }
};

}  // namespace jointeig::experiments
