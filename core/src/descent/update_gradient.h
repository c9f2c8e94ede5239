#pragma once

#include <optional>
#include <utility>

#include "descent/descent.h"

namespace jointeig {

/// The paper's ∇f for either kind of update (its section 3.2), as a direction at I.
///
/// For multiplicative updates it is G, by (14). An additive step is a multiplicative one too:
/// U + λS = U(I + λU⁻¹S). Its gradient is U⁻*G, by (15), which at I is the direction U⁻¹U⁻*G.
class UpdateGradient {
 public:
  UpdateGradient(const Basis& basis, const Gradient& gradient, Update update)
      : basis_(basis), G_(gradient.value()) {
    if (update == Update::additive) {
      additive_ = {basis.start_inverse(), basis.new_matrix(), basis.new_matrix()};
    }
  }

  /// Once before each step of the basis.
  const Stack& next() {
    if (!additive_) {
      return G_;
    }
    auto& [V, gradient, work] = *additive_;
    if (std::exchange(has_stepped_, true)) {
      // V ← (I + λS)⁻¹V
      multiply(work, basis_.step_inverse(), V);
      std::swap(V, work);
    }
    // VV*G
    multiply_by_adjoint(work, V);
    multiply(gradient, work, G_);
    return gradient;
  }

 private:
  struct Additive {
    Stack V;  ///< U⁻¹
    Stack gradient;
    Stack work;
  };

  const Basis& basis_;
  const Stack& G_;
  std::optional<Additive> additive_;
  bool has_stepped_ = false;
};

}  // namespace jointeig
