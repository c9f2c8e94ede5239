#include <chrono>

#include "model/build_info.h"
#include "solvers/methods.h"

namespace jointeig::experiments {
namespace {

class LibrarySession final : public Session {
 public:
  explicit LibrarySession(const Solver& solver) : solver_(solver) {}

  Answer solve(const MatrixSet& matrices, const Options& options) override {
    using Clock = std::chrono::steady_clock;
    Answer answer;
    Clock::duration watching{};
    Options own = options;
    if (options.callback || options.record_trace) {
      own.callback = [&](const Iteration& iteration) {
        const auto entered = Clock::now();
        const double f =
            iteration.off_diagonal_cost ? iteration.off_diagonal_cost() : iteration.cost;
        if (options.record_trace) {
          answer.trace.push_back(f);
        }
        const bool proceed =
            !options.callback ||
            options.callback({iteration.index, f, iteration.step, iteration.inner_iterations});
        watching += Clock::now() - entered;
        return proceed;
      };
    }
    const auto start = Clock::now();
    Result result = solver_(matrices, own);
    answer.seconds = std::chrono::duration<double>(Clock::now() - start - watching).count();

    answer.outcome = outcome_named(to_string(result.status)).value();
    answer.message = std::move(result.message);
    answer.eigenvectors = std::move(result.eigenvectors);
    answer.eigenvalues = std::move(result.eigenvalues);
    answer.iterations = result.iterations;
    if (answer.trace.empty()) {
      answer.trace = std::move(result.trace);  // from a solver that calls no callback
    }
    return answer;
  }

 private:
  const Solver& solver_;
};

class LibraryMethod final : public Method {
 public:
  explicit LibraryMethod(Solver solver) : solver_(std::move(solver)) {}

  // An interrupt reaches the solver through the options.
  [[nodiscard]] std::unique_ptr<Session> open(const Supervision& /*supervision*/) const override {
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
