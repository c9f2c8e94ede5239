#pragma once

#include <limits>

namespace jointeig::experiments {

inline constexpr double not_available = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace jointeig::experiments
