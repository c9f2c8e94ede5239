#pragma once

#include <Eigen/Core>
#include <complex>

namespace jointeig {

using Index = Eigen::Index;
using Complex = std::complex<double>;

// DontAlign: Eigen picks its allocator by the compiler's SIMD flags. These types use plain malloc
// under any flags, so a caller built with -march=native can free what the library allocated.
using Matrix = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign>;
using Vector = Eigen::Matrix<Complex, Eigen::Dynamic, 1, Eigen::DontAlign>;
using RealMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign>;
using RealVector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;

}  // namespace jointeig
