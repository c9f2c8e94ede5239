#pragma once

#include <memory>

#include "jointeig/experiments/run.h"

namespace jointeig::cli {

/// The ranks of the MPI launcher that started this process. Null, with MPI left alone, if there is
/// no launcher or one rank only.
std::unique_ptr<experiments::Ranks> join_mpi_ranks();

/// Ends all the ranks that were joined.
[[noreturn]] void abort_mpi_ranks(int exit_code);

}  // namespace jointeig::cli
