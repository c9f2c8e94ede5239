#include <fmt/core.h>

#include <atomic>
#include <csignal>
#include <iostream>
#include <memory>

#include "command.h"
#include "jointeig/experiments/run.h"
#include "mpi_ranks.h"

namespace jointeig::cli {
namespace {

struct RunArguments {
  std::string config;
  std::string out;
  experiments::Overrides overrides;
  std::optional<std::int64_t> threads;
  std::vector<std::string> shard;
  std::vector<std::string> reuse;
  bool quiet = false;
};

std::atomic<int> stop_signal = 0;

/// The first signal asks the run to stop. A second one ends the process at once.
void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int number) { stop_signal = number; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // Past a limit on file size, let the write fail as it does on a full disk.
  action.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &action, nullptr);
}

experiments::RunOptions run_options(const RunArguments& arguments) {
  constexpr std::int64_t most_threads = 4096;
  if (arguments.threads && (*arguments.threads < 1 || *arguments.threads > most_threads)) {
    throw std::invalid_argument(
        fmt::format("--threads: expected a whole number from 1 to {}, got {}", most_threads,
                    *arguments.threads));
  }
  if (arguments.shard.size() > 1) {
    throw std::invalid_argument("--shard: give it once");
  }
  experiments::RunOptions options;
  options.out = arguments.out;
  options.threads = static_cast<int>(arguments.threads.value_or(0));
  if (!arguments.shard.empty()) {
    options.shard = experiments::parse_shard(arguments.shard.front());
  }
  options.reuse.assign(arguments.reuse.begin(), arguments.reuse.end());
  options.show_progress = !arguments.quiet;
  options.should_stop = [] { return stop_signal != 0; };
  return options;
}

void print_run_report(const experiments::RunReport& report, bool quiet) {
  std::cout << report.table << std::flush;
  if (report.failures > 0) {
    std::cerr << fmt::format("warning: {} trials failed; their messages are in {}\n",
                             report.failures, (report.folder / "failures.csv").string());
  }
  if (!quiet) {
    std::cerr << fmt::format("{} trials computed, {} reused. Results are in {}\n", report.computed,
                             report.reused, report.folder.string());
  }
}

int run_config(const RunArguments& arguments) {
  experiments::RunOptions options = run_options(arguments);
  const experiments::Config config =
      experiments::read_config(arguments.config, arguments.overrides);
  const std::unique_ptr<experiments::Ranks> ranks = join_mpi_ranks();
  options.ranks = ranks.get();
  for (const std::string& note : config.problem->notes) {
    std::cerr << fmt::format("note: {}\n", note);
  }
  catch_stop_signals();
  try {
    const experiments::RunReport report = experiments::run(config, options);
    if (!ranks || ranks->rank() == 0) {
      print_run_report(report, arguments.quiet);
    }
    return exit_done;
  } catch (const std::exception& error) {
    std::cerr << fmt::format("jointeig: {}\n", error.what());
  }
  if (ranks) {
    abort_mpi_ranks(exit_bad_input);
  }
  // End by the signal itself, so that a calling script stops too.
  return stop_signal != 0 && std::raise(stop_signal) == 0 ? 128 + stop_signal : exit_bad_input;
}

}  // namespace

Command run_command() {
  const auto arguments = std::make_shared<RunArguments>();
  experiments::Overrides& overrides = arguments->overrides;
  return {"run",
          "Run a config, or go on with an unfinished run",
          {{"CONFIG", &arguments->config, "A JSON file, or - for standard input", "", true},
           {"--out", &arguments->out, "The run's folder (default: results/<name>)", "DIR"},
           {"--realizations", &overrides.realizations, "Replace the config's number", "N"},
           {"--seed", &overrides.seed, "Replace the config's seed", "S"},
           {"--threads", &arguments->threads, "Worker threads (default: all cores)", "T"},
           {"--solvers", &overrides.solvers, "Only these labels or solvers", "a,b"},
           {"--shard", &arguments->shard, "Only part I of N, from 0; see merge", "I/N"},
           {"--reuse", &arguments->reuse, "Copy matching trials from another run", "DIR"},
           {"--quiet", &arguments->quiet, "Show no progress"}},
          [arguments] { return run_config(*arguments); }};
}

}  // namespace jointeig::cli
