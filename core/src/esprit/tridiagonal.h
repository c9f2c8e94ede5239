#pragma once

#include <vector>

#include "jointeig/types.h"

namespace jointeig {

struct TridiagonalEigenpairs {
  RealVector values;  ///< descending
  RealMatrix rows;    ///< the chosen rows of the matrix of eigenvectors
};

/// The `count` largest eigenpairs of the symmetric tridiagonal matrix with a zero diagonal and the
/// given off-diagonal. For size m it takes O(m²) time per chosen row.
TridiagonalEigenpairs largest_eigenpairs(std::vector<double> off_diagonal, Index count,
                                         const std::vector<Index>& chosen_rows);

}  // namespace jointeig
