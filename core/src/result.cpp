#include "jointeig/result.h"

#include <algorithm>
#include <numeric>

namespace jointeig {
namespace {

using Position = std::vector<Index>::iterator;

/// Key 2k is the real part of the eigenvalues of A_k, and key 2k + 1 the imaginary part.
/// A run of near ties is sorted by the next key, since "nearly equal" is no order for std::sort.
void sort_from_key(const Matrix& eigenvalues, Index key, Position first, Position last) {
  for (; key < 2 * eigenvalues.rows() && last - first > 1; ++key) {
    const auto row = eigenvalues.row(key / 2);
    const auto value = [&](Index i) { return key % 2 == 0 ? row(i).real() : row(i).imag(); };
    const double tie = 1e-8 * row.cwiseAbs().maxCoeff();
    std::stable_sort(first, last, [&](Index a, Index b) { return value(a) < value(b); });
    for (auto next = first + 1; next != last; ++next) {
      if (value(*next) - value(*(next - 1)) > tie) {
        sort_from_key(eigenvalues, key + 1, first, next);
        first = next;
      }
    }
  }
}

template <class AnyMatrix>
void permute_columns(AnyMatrix& M, const std::vector<Index>& order) {
  const AnyMatrix old = M;
  for (Index j = 0; j < M.cols(); ++j) {
    M.col(j) = old.col(order[j]);
  }
}

}  // namespace

std::string_view to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::max_iterations:
      return "max_iterations";
    case Status::stalled:
      return "stalled";
    case Status::stopped:
      return "stopped";
    case Status::defective:
      return "defective";
    case Status::diverged:
      break;
  }
  return "diverged";
}

bool is_usable(Status status) { return status != Status::defective && status != Status::diverged; }

void sort_eigenpairs(Result& result) {
  if (!result.eigenvalues.allFinite()) {
    return;
  }
  std::vector<Index> order(result.eigenvalues.cols());
  std::iota(order.begin(), order.end(), 0);
  sort_from_key(result.eigenvalues, 0, order.begin(), order.end());
  permute_columns(result.eigenvalues, order);
  permute_columns(result.eigenvectors, order);
  permute_columns(result.standard_errors, order);
  for (auto vector : result.eigenvectors.colwise()) {
    Index largest = 0;
    const double size = vector.cwiseAbs().maxCoeff(&largest);
    if (size > 0) {
      vector *= std::conj(vector(largest)) / size;
      vector(largest) = size;
    }
  }
}

}  // namespace jointeig
