#pragma once

#include <initializer_list>
#include <vector>

#include "jointeig/types.h"

namespace jointeig {

/// K ≥ 1 finite complex matrices A_k, each n×n with n ≥ 1. Anything else throws
/// std::invalid_argument, naming the matrix and the entry (both counted from 0).
class MatrixSet {
 public:
  MatrixSet(std::vector<Matrix> matrices);
  MatrixSet(std::initializer_list<Matrix> matrices) : MatrixSet(std::vector<Matrix>(matrices)) {}

  /// From any Eigen matrices: real, complex or integer, fixed or dynamic in size.
  template <class EigenMatrix, class Allocator>
  MatrixSet(const std::vector<EigenMatrix, Allocator>& matrices)
      : MatrixSet(to_complex(matrices)) {}

  [[nodiscard]] Index n() const { return matrices_.front().rows(); }
  [[nodiscard]] Index K() const { return static_cast<Index>(matrices_.size()); }
  const Matrix& operator[](Index k) const { return matrices_[static_cast<std::size_t>(k)]; }
  [[nodiscard]] auto begin() const { return matrices_.begin(); }
  [[nodiscard]] auto end() const { return matrices_.end(); }

 private:
  template <class Range>
  static std::vector<Matrix> to_complex(const Range& matrices) {
    std::vector<Matrix> converted;
    converted.reserve(matrices.size());
    for (const auto& matrix : matrices) {
      converted.emplace_back(matrix.template cast<Complex>());
    }
    return converted;
  }

  std::vector<Matrix> matrices_;
};

}  // namespace jointeig
