#pragma once

#include "likelihood/covariance.h"

namespace jointeig {

/// The r with P(|δ| ≤ rs) = 0.95, for a Gaussian δ with |Eδ²| = elongation·E|δ|², where s²
/// estimates E|δ|² with `freedom` real degrees of freedom. With many of those it goes from
/// √(ln 20) = 1.73 for a circular δ to 1.96 for one on a line.
double radius_of_95_percent(double elongation, double freedom);

/// For a noise level of 1 that was estimated with `freedom` degrees of freedom, real or complex as
/// the noise is: the radius of each eigenvalue's 95% disc, over √(ln 20).
RealMatrix unit_standard_errors(const Matrix& U, const Matrix& eigenvalues, double freedom,
                                bool real_noise, CovarianceOptions options);

}  // namespace jointeig
