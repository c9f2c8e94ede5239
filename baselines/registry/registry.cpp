#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "jointeig/baselines.h"
#include "jointeig/solvers.h"

namespace jointeig {
namespace {

// Written only while the library loads.
std::vector<Solver>& registered() {
  static std::vector<Solver> solvers;
  return solvers;
}

std::vector<Solver> collect_solvers() {
  std::vector<Solver> baselines = registered();
  std::sort(baselines.begin(), baselines.end(),
            [](const Solver& a, const Solver& b) { return a.name < b.name; });
  std::vector<Solver> solvers = core_solvers();
  for (Solver& baseline : baselines) {
    for (const Solver& other : solvers) {
      if (other.name == baseline.name) {
        throw std::logic_error("baselines/" + baseline.source_file + ": the solver name \"" +
                               baseline.name + "\" is taken by " +
                               (other.source_file.empty() ? "the library" : other.source_file));
      }
    }
    solvers.push_back(std::move(baseline));
  }
  return solvers;
}

}  // namespace

Registration::Registration(Solver solver, const char* source_file) {
  solver.source_file = std::filesystem::path(source_file).filename().string();
  registered().push_back(std::move(solver));
}

const std::vector<Solver>& all_solvers() {
  static const std::vector<Solver> solvers = collect_solvers();
  return solvers;
}

const Solver& find_solver(std::string_view name) {
  std::string names;
  for (const Solver& solver : all_solvers()) {
    if (solver.name == name) {
      return solver;
    }
    names += (names.empty() ? "" : ", ") + solver.name;
  }
  throw std::invalid_argument("unknown solver \"" + std::string(name) + "\"; valid: " + names);
}

}  // namespace jointeig
