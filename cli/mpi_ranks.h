#pragma once

#include <memory>

#include "run/ranks.h"

namespace jointeig::cli {

/// Whether an MPI launcher has started this as one of several processes.
bool has_mpi_peers();

/// Whether the launcher says that it has started this program itself, with one command line for
/// all.
bool mpi_peers_share_command_line();

/// The ranks of that launcher. Throws if this build cannot work with it.
std::unique_ptr<experiments::Ranks> join_mpi_ranks();

/// Ends all the ranks that were joined.
[[noreturn]] void abort_mpi_ranks(int exit_code);

/// Whether this build has MPI.
bool can_join_mpi_ranks();

}  // namespace jointeig::cli
