#pragma once

#include <string>
#include <vector>

#include "jointeig/harmonics.h"
#include "jointeig/io/output.h"

namespace jointeig::cli {

/// A summary, and a table with one line for each mode. With `in_cycles`, the table has ω/2π.
std::string readable_harmonics(const HarmonicsResult& fit, bool in_cycles);

/// What --json prints and --out writes.
std::vector<io::Field> harmonics_fields(const HarmonicsResult& fit);

}  // namespace jointeig::cli
