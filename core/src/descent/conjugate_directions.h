#pragma once

#include "descent/derivatives.h"

namespace jointeig {

/// S = −Y + βS̃, where Y is the gradient in some metric, S̃ the last S in the new basis, and
/// β = ℋ(Y, S̃)/ℋ(S̃, S̃): Daniel's rule.
class ConjugateDirections {
 public:
  explicit ConjugateDirections(const Basis& basis) : basis_(basis), Y_(basis), S_(basis) {}

  /// The next S, and the model of f along it. With `restart`, β = 0.
  LineModel next(const Stack& G, const Stack& Y, bool restart);

  [[nodiscard]] const Direction& direction() const { return S_; }

 private:
  const Basis& basis_;
  Direction Y_;
  Direction S_;
  bool has_last_ = false;
};

}  // namespace jointeig
