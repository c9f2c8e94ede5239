#include "config/kinds.h"

#include "jointeig/experiments/problem.h"
#include "problems/files.h"
#include "problems/harmonic.h"
#include "problems/random.h"

namespace jointeig::experiments {
namespace {

struct ProblemKind {
  std::string name;
  std::unique_ptr<ProblemSource> (*read)(const ConfigNode& problem);
};

const std::vector<ProblemKind>& problem_table() {
  static const std::vector<ProblemKind> kinds = {
      {"random", read_random_problem},
      {"harmonic", read_harmonic_problem},
      {"files", read_files_problem},
  };
  return kinds;
}

}  // namespace

std::vector<std::string> problem_kinds() { return names_of(problem_table()); }

std::unique_ptr<ProblemSource> read_problem(const ConfigNode& node) {
  return kind_of(node, problem_table()).read(node);
}

}  // namespace jointeig::experiments
