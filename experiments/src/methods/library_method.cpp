#include <chrono>

#include "build_info.h"
#include "jointeig/experiments/method.h"

namespace jointeig::experiments {
namespace {

class LibrarySession final : public Session {
 public:
  explicit LibrarySession(const Solver& solver) : solver_(solver) {}

  // An interrupt reaches the solver through the options.
  TimedResult solve(const MatrixSet& matrices, const Options& options,
                    const std::atomic<bool>& /*interrupted*/) override {
    const auto start = std::chrono::steady_clock::now();
    Result result = solver_(matrices, options);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    return {std::move(result), time.count()};
  }

 private:
  const Solver& solver_;
};

class LibraryMethod final : public Method {
 public:
  explicit LibraryMethod(Solver solver) : solver_(std::move(solver)) {}

  [[nodiscard]] std::unique_ptr<Session> open(
      const std::atomic<bool>& /*interrupted*/) const override {
    return std::make_unique<LibrarySession>(solver_);
  }

  [[nodiscard]] std::string code_fingerprint() const override {
    const auto& hashes = build_info().solver_hashes;
    const auto own = hashes.find(solver_.source_file);
    return own == hashes.end() ? "" : own->second;
  }

 private:
  Solver solver_;
};

}  // namespace

std::shared_ptr<const Method> library_method(const Solver& solver) {
  return std::make_shared<LibraryMethod>(solver);
}

}  // namespace jointeig::experiments
