#include "commuting/commuting_set.h"
#include "driver/driver.h"
#include "driver/warnings.h"
#include "jointeig/evaluate.h"
#include "jointeig/stack.h"
#include "structure/detection.h"
#include "structure/unitary_descent.h"
#include "structure/unitary_start.h"

namespace jointeig {
namespace {

template <class T>
class UnitaryRoute {
 public:
  UnitaryRoute(const Job& job, const MatrixSet& matrices, bool hermitian)
      : job_(job),
        matrices_(matrices),
        hermitian_(hermitian),
        set_(matrices, useful_threads(job.options.threads, matrices.n(), matrices.K())) {}

  Answer run() {
    Answer answer;
    if (job_.starts_automatically()) {
      answer = best_unitary_start(set_, hermitian_, job_.options);
    }
    if (!job_.ends_at(answer)) {
      const Matrix& start = answer.result.eigenvectors;
      answer = job_.uses_default_solver() ? descend(start) : run_other_solver(start);
    }
    if (answer.column_residuals.size() != 0) {
      find_equal_eigenvalues(answer, set_);
    }
    if (job_.with_care && set_.least_size() < 0.1) {  // else a unitary U hides nothing
      warn_of_hidden_errors(answer.result, matrices_, /*was_balanced=*/false);
    }
    return answer;
  }

 private:
  static constexpr bool real = std::is_same_v<T, double>;

  static Dense<T> narrow(const Matrix& U) {
    if constexpr (real) {
      return U.real();
    } else {
      return U;
    }
  }

  [[nodiscard]] Answer descend(const Matrix& start) const {
    const Matrix U =
        start.size() != 0 ? start : nearest_unitary(starting_basis(matrices_, job_.options), real);
    return unitary_descent<T>(set_, hermitian_, narrow(U), job_.options);
  }

  /// Any solver ends near a unitary U, which is then made exactly so.
  [[nodiscard]] Answer run_other_solver(const Matrix& start) const {
    Options options = job_.options;
    options.eigenvalues_only = false;
    options.structure = Structure::general;
    if (start.size() != 0) {
      options.start = start;
      options.init = Init::given;
    }
    Answer answer{job_.solver.solve(matrices_, options)};
    Result& result = answer.result;
    if (is_usable(result.status) && result.eigenvectors.size() != 0) {
      sort_eigenpairs(result);
      const Dense<T> U = narrow(nearest_unitary(result.eigenvectors, real));
      take_figures(answer, measure<T>(set_, U, {}, {}, hermitian_));
    }
    return answer;
  }

  const Job& job_;
  const MatrixSet& matrices_;
  bool hermitian_;
  ScaledSet<T> set_;
};

}  // namespace

Answer run_unitary(const Job& job, const MatrixSet& matrices, Structure structure) {
  Answer answer = structure == Structure::real_symmetric
                      ? UnitaryRoute<double>(job, matrices, true).run()
                      : UnitaryRoute<Complex>(job, matrices, is_hermitian(structure)).run();
  if (!is_usable(answer.result.status) || answer.result.eigenvectors.size() == 0) {
    return answer;
  }
  answer.result.structure = structure == Structure::real_normal ? Structure::normal : structure;
  if (structure == Structure::real_normal) {
    keep_real(answer, ScaledSet<Complex>(matrices, 1), 2);
  }
  return answer;
}

}  // namespace jointeig
