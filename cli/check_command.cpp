#include <fmt/format.h>

#include <memory>

#include "checks/check.h"
#include "command.h"
#include "jointeig/io/atomic_file.h"

namespace jointeig::cli {
namespace {

struct CheckArguments {
  std::string folder;
  std::string against;
  std::vector<std::string> out;
  experiments::CheckOptions options;
};

void require_report_file(const std::filesystem::path& file, const CheckArguments& arguments) {
  if (file.extension() != ".csv" && file.extension() != ".md") {
    throw std::invalid_argument("--out: expected a .csv or .md file, got " + file.string());
  }
  const std::filesystem::path folder = arguments.folder;
  for (const auto& input : {std::filesystem::path(arguments.against), folder / "summary.csv",
                            folder / "trials.csv", folder / "failures.csv", folder / "table.md"}) {
    if (std::error_code absent; std::filesystem::equivalent(file, input, absent)) {
      throw std::invalid_argument("--out: that would overwrite " + input.string());
    }
  }
}

int check_folder(const CheckArguments& arguments) {
  const double tolerance = arguments.options.tolerance.value_or(0);
  if (!(tolerance >= 0 && tolerance < 1)) {
    throw std::invalid_argument(
        fmt::format("--tolerance: expected a number from 0 to under 1, got {}", tolerance));
  }
  for (const std::string& file : arguments.out) {
    require_report_file(file, arguments);
  }
  const experiments::CheckReport report =
      experiments::check_run(arguments.folder, arguments.against, arguments.options);
  const std::string markdown = experiments::check_as_markdown(report);
  for (const std::string& file : arguments.out) {
    io::write_atomically(file,
                         file.ends_with(".md") ? markdown : experiments::check_as_csv(report));
  }
  fmt::print("{}", markdown);
  return report.passed ? exit_done : exit_failed;
}

}  // namespace

Command check_command() {
  const auto arguments = std::make_shared<CheckArguments>();
  experiments::CheckOptions& options = arguments->options;
  return {
      "check",
      "Check a run's medians against earlier or published ones",
      {{"RUN_DIR", &arguments->folder, "A finished run", "", true},
       {"--against", &arguments->against, "A summary.csv, or the published Table 1", "FILE", true},
       {"--out", &arguments->out, "Also write the cells to a .csv or .md file", "FILE"},
       {"--tolerance", &options.tolerance, "One relative tolerance for all metrics", "X"},
       {"--allow-improved", &options.allow_improved, "Let a lower median pass"}},
      [arguments] { return check_folder(*arguments); }};
}

}  // namespace jointeig::cli
