#include "commuting/commuting_set.h"

#include <algorithm>
#include <cmath>

#include "commuting/multiple_roots.h"
#include "commuting/schur_vectors.h"
#include "commuting/simple_roots.h"
#include "jointeig/stack.h"
#include "structure/conjugates.h"
#include "structure/detection.h"
#include "structure/unitary_start.h"

namespace jointeig {
namespace {

// A small matrix has a full say at first, since it alone may separate the eigenvalues. If the set
// then has errors of `noise`, it may be mere noise, or errors of a large one. It keeps just the say
// at which its errors cannot harm the others.
template <class T>
bool give_small_matrices_less_say(ScaledSet<T>& set, double noise) {
  if (set.least_size() >= 0.1) {
    return false;
  }
  set.weigh_by_size(1e-14 / std::max(noise, commuting_residual));
  return true;
}

/// Whether descent on f would only fit the errors in the data: at the cost of the bases of
/// eigenspaces, or of a matrix that is smaller than those errors.
bool leaves_nothing_to_gain(const Answer& answer, double least_size) {
  const RealVector& kappa = answer.result.eigenvalue_conditions;
  const double rounding = 1e3 * epsilon_of_double * kappa.norm();
  const double residual = answer.weighted_residual();
  return residual <= commuting_residual &&
         (residual <= std::max(rounding, 1e-12) || least_size < 1e3 * residual);
}

std::optional<Answer> as_normal_set(const ScaledSet<Complex>& set, const TwoCombinations& two,
                                    RandomStream random) {
  if (!looks_normal(two.first, random.complex_normal_matrix(set.n(), 1))) {
    return std::nullopt;
  }
  // Both Hermitian parts may bring two eigenvalues close by chance; then another pair is drawn.
  for (int attempt = 0; attempt < 3; ++attempt) {
    Answer answer = unitary_start(set, /*hermitian=*/false, RandomStream({random.bits()}));
    if (answer.weighted_residual() <= std::max(1e-11, 10 * two.noise)) {
      find_equal_eigenvalues(answer, set);
      answer.result.structure = Structure::normal;
      answer.is_final = true;
      return answer;
    }
  }
  return std::nullopt;
}

std::optional<Answer> as_general_set(const MatrixSet& matrices, const ScaledSet<Complex>& set,
                                     const TwoCombinations& two, const Options& options,
                                     RandomStream random) {
  const auto interrupted = [&] { return options.interrupted && options.interrupted(); };
  std::optional<Answer> simple = solve_simple_roots(matrices, set, two);
  if (!(simple && are_separated(*simple, set, two.noise)) && !interrupted()) {
    if (auto multiple = solve_multiple_roots(set, two.noise, random, options.interrupted)) {
      multiple->is_final = true;
      return multiple;
    }
  }
  if (simple) {
    const bool exact = two.noise <= 1e-14 && simple->weighted_residual() <= commuting_residual;
    simple->is_final = set.K() == 1 || exact || leaves_nothing_to_gain(*simple, set.least_size());
  }
  return simple;
}

}  // namespace

RandomStream start_stream(const Options& options) {
  return RandomStream({options.seed, hash_text("automatic start")});
}

std::optional<Answer> solve_commuting(const MatrixSet& matrices, Assumptions assumptions,
                                      const Options& options) {
  ScaledSet<Complex> set(matrices, useful_threads(options.threads, matrices.n(), matrices.K()));
  RandomStream random = start_stream(options);
  TwoCombinations two(set, assumptions.real, random);
  if (two.noise > commuting_residual && give_small_matrices_less_say(set, two.noise)) {
    two = TwoCombinations(set, assumptions.real, random);
  }
  if (two.noise > commuting_residual) {
    return std::nullopt;
  }

  const auto solve_weighted = [&] {
    std::optional<Answer> normal =
        assumptions.may_be_normal ? as_normal_set(set, two, random) : std::nullopt;
    return normal ? normal : as_general_set(matrices, set, two, options, random);
  };
  std::optional<Answer> answer = solve_weighted();
  if (answer && answer->result.condition > 1e6 && set.least_size() <= zero_up_to_rounding) {
    // It may be only such a matrix that makes the basis so bad.
    set.weights = (set.sizes.array() > zero_up_to_rounding).select(set.weights, 0);
    two = TwoCombinations(set, assumptions.real, random);
    std::optional<Answer> other = solve_weighted();
    if (other && other->is_final && other->result.condition < 1e-3 * answer->result.condition) {
      answer = std::move(other);
    }
  }
  if (answer && answer->is_final && assumptions.real) {
    keep_real(*answer, set, 0.3);
  }
  if (answer && answer->result.status == Status::defective) {
    triangularise_groups(*answer, set);
  }
  return answer;
}

template <class T>
Answer best_unitary_start(ScaledSet<T>& set, bool hermitian, const Options& options) {
  Answer answer = unitary_start(set, hermitian, start_stream(options));
  const RealVector full_say = set.weights;
  const double noise = answer.weighted_residual();
  if (noise > commuting_residual && give_small_matrices_less_say(set, noise)) {
    Answer other = unitary_start(set, hermitian, start_stream(options));
    if (other.result.residual < answer.result.residual) {
      answer = std::move(other);
    } else {
      set.weights = full_say;
    }
  }
  answer.is_final = leaves_nothing_to_gain(answer, set.least_size());
  return answer;
}

template Answer best_unitary_start(ScaledSet<double>&, bool, const Options&);
template Answer best_unitary_start(ScaledSet<Complex>&, bool, const Options&);

void keep_real(Answer& answer, const ScaledSet<Complex>& set, double limit) {
  Result& result = answer.result;
  const bool unitary = result.structure == Structure::normal;
  const std::optional<double> moved = make_conjugate(
      result, set.scales.cwiseProduct(set.weights).cwiseMin(1e307), answer.groups, limit, unitary);
  if (!moved) {
    return;
  }
  result.structure = unitary ? Structure::real_normal : Structure::real;
  if (unitary) {
    measure_again(answer, set, Columns::unitary);
  } else if (!answer.groups.empty()) {
    measure_again(answer, set, Columns::orthonormal_in_groups);
  } else if (*moved > 4 * epsilon_of_double) {
    measure_again(answer, set, Columns::as_given);
  }
}

}  // namespace jointeig
