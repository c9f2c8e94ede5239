#include "jointeig/matrix_set.h"

#include <stdexcept>
#include <string>

#include "checks.h"

namespace jointeig {

MatrixSet::MatrixSet(std::vector<Matrix> matrices) : matrices_(std::move(matrices)) {
  if (matrices_.empty()) {
    throw std::invalid_argument("a matrix set needs at least one matrix");
  }
  if (n() == 0) {
    throw std::invalid_argument("matrix 0 is empty");
  }
  for (Index k = 0; k < K(); ++k) {
    const std::string name = "matrix " + std::to_string(k);
    require_square((*this)[k], n(), name);
    require_finite((*this)[k], name);
  }
}

}  // namespace jointeig
