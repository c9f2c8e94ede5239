#pragma once

#include <string>
#include <vector>

namespace jointeig {

/// The instruction set that the kernels run on: "AVX-512", "AVX2", "NEON" or "portable". It is the
/// best that the CPU has, or the one named in the environment variable JOINTEIG_SIMD.
std::string simd_target();

/// Every instruction set that this build has and this CPU can run, best first.
std::vector<std::string> simd_targets();

}  // namespace jointeig
