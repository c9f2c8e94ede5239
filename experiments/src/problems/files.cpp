#include "problems/files.h"

#include <fmt/core.h>

#include "jointeig/io/matrix_files.h"
#include "jointeig/random.h"

namespace jointeig::experiments {
namespace {

/// One text, or a list of them.
std::vector<ConfigNode> one_or_more(const ConfigNode& node) {
  constexpr std::size_t most = 100'000;
  return node.is_text() ? std::vector{node} : node.items(1, most);
}

std::vector<std::filesystem::path> read_file_paths(const ConfigNode& problem) {
  problem.allow_keys({"kind", "files", "variable", "stack_axis"});
  std::vector<std::filesystem::path> paths;
  for (const ConfigNode& file : one_or_more(problem["files"])) {
    paths.push_back(file.path());
  }
  return paths;
}

io::LoadedMatrices load_files(const ConfigNode& problem,
                              const std::vector<std::filesystem::path>& paths) {
  io::ReadOptions options{.stack_axis = io::stack_axis_named(
                              problem.choice_or("stack_axis", {"auto", "first", "last"})),
                          .variables_option = "the key \"variable\"",
                          .stack_axis_option = "\"stack_axis\":"};
  if (const auto variables = problem.find("variable")) {
    for (const ConfigNode& name : one_or_more(*variables)) {
      options.variables.push_back(name.text());
    }
  }
  try {
    return io::read_matrices(paths, options);
  } catch (const io::InputError& error) {
    problem["files"].fail(error.what());
  }
}

/// Of the values, so that saving the same matrices again changes nothing.
std::string hash_of_matrices(const MatrixSet& matrices) {
  std::string hashes;
  for (const Matrix& matrix : matrices) {
    const std::string_view bytes(reinterpret_cast<const char*>(matrix.data()),
                                 sizeof(Complex) * static_cast<std::size_t>(matrix.size()));
    hashes += fmt::format("{:016x}", hash_text(bytes));
  }
  return fmt::format("{:016x}", hash_text(hashes));
}

class FilesRealization : public Realization {
 public:
  explicit FilesRealization(const MatrixSet& matrices) : matrices_(matrices) {}
  Problem at(double /*snr_db*/) override { return {matrices_}; }

 private:
  const MatrixSet& matrices_;
};

class FilesSource : public ProblemSource {
 public:
  explicit FilesSource(const ConfigNode& problem)
      : paths(read_file_paths(problem)), loaded_(load_files(problem, paths)) {
    sizes = {{loaded_.matrices.n(), loaded_.matrices.K()}};
    data_fingerprint = hash_of_matrices(loaded_.matrices);
    notes = loaded_.notes;
  }

  [[nodiscard]] std::unique_ptr<Realization> draw(std::uint64_t /*seed*/, Size /*size*/,
                                                  std::size_t /*realization*/) const override {
    return std::make_unique<FilesRealization>(loaded_.matrices);
  }

  std::vector<std::filesystem::path> paths;

 private:
  io::LoadedMatrices loaded_;
};

}  // namespace

std::unique_ptr<ProblemSource> read_files_problem(const ConfigNode& problem) {
  return std::make_unique<FilesSource>(problem);
}

std::vector<std::filesystem::path> input_files(const ProblemSource& source) {
  const auto* files = dynamic_cast<const FilesSource*>(&source);
  return files != nullptr ? files->paths : std::vector<std::filesystem::path>{};
}

}  // namespace jointeig::experiments
