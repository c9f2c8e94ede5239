#include "jointeig/experiments/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "checks/published.h"
#include "jointeig/experiments/format.h"
#include "jointeig/io/text.h"
#include "results/manifest.h"
#include "results/result_files.h"

namespace jointeig::experiments {
namespace {

// Near a minimum the cost is second order in U, the errors are first order, and rounding can move
// the iteration at which a solver stops.
constexpr double cost_tolerance = 1e-6;
constexpr double error_tolerance = 1e-3;
constexpr double iterations_tolerance = 0.1;
/// Without noise, smaller medians are rounding errors.
constexpr double noiseless_floor = 1e-20;

class SummaryIndex {
 public:
  explicit SummaryIndex(const std::vector<SummaryRow>& rows) {
    for (const SummaryRow& row : rows) {
      rows_[{row.solver, csv_setting(row.setting), row.metric}] = row;
    }
  }

  [[nodiscard]] const SummaryRow* find(const CheckedCell& cell) const {
    const auto found = rows_.find({cell.solver, csv_setting(cell.setting), cell.metric});
    return found == rows_.end() ? nullptr : &found->second;
  }

 private:
  std::map<std::array<std::string, 3>, SummaryRow> rows_;
};

double allowed_change(const CheckedCell& cell, const CheckOptions& options) {
  if (!std::isfinite(cell.reference)) {
    return 0;
  }
  const double size = std::abs(cell.reference);
  if (cell.metric == "iterations") {
    return options.tolerance ? *options.tolerance * size : iterations_tolerance * size + 0.5;
  }
  const double relative =
      options.tolerance.value_or(cell.metric == "cost" ? cost_tolerance : error_tolerance);
  return std::max(relative * size, std::isinf(cell.setting.snr_db) ? noiseless_floor : 0);
}

void judge_regression(const SummaryRow& ours, const SummaryRow& earlier,
                      const CheckOptions& options, CheckedCell& cell) {
  cell.ours = ours.estimate.median;
  cell.allowed = allowed_change(cell, options);
  if (cell.ours == cell.reference || std::abs(cell.ours - cell.reference) <= cell.allowed) {
    cell.verdict = CellVerdict::same;
  } else {
    cell.verdict = cell.ours < cell.reference ? CellVerdict::improved : CellVerdict::regressed;
  }
  if (ours.realizations != earlier.realizations) {
    cell.reason = fmt::format("The run has {} realizations, and the reference {}.",
                              ours.realizations, earlier.realizations);
  } else if (ours.failures > earlier.failures) {
    cell.verdict = CellVerdict::regressed;
    cell.reason = "More trials failed than in the reference.";
  }
}

CheckReport check_regression(const SummaryIndex& ours, const std::vector<SummaryRow>& reference,
                             const CheckOptions& options) {
  CheckReport report;
  report.rule = options.tolerance
                    ? fmt::format("Medians must agree within a relative tolerance of {:g}.",
                                  *options.tolerance)
                    : fmt::format(
                          "Medians must agree within a relative tolerance of {:g} (cost), "
                          "{:g} (errors) and {:g} plus half a step (iterations).",
                          cost_tolerance, error_tolerance, iterations_tolerance);
  report.rule += " Timings are not judged.";
  for (const SummaryRow& earlier : reference) {
    if (earlier.metric == "seconds") {
      continue;
    }
    CheckedCell cell{earlier.solver, earlier.setting, earlier.metric, earlier.estimate.median};
    if (const SummaryRow* row = ours.find(cell)) {
      judge_regression(*row, earlier, options, cell);
    }
    report.cells.push_back(std::move(cell));
  }
  return report;
}

CheckReport check_published(const SummaryIndex& ours, CsvReader& csv) {
  CheckReport report{true, std::string(published_rule), read_published(csv)};
  for (CheckedCell& cell : report.cells) {
    if (const SummaryRow* row = ours.find(cell)) {
      judge_published(*row, cell);
    }
  }
  return report;
}

}  // namespace

CheckReport check_run(const std::filesystem::path& folder, const std::filesystem::path& reference,
                      const CheckOptions& options) {
  // A summary alone is enough, but not one that its run.json disowns.
  if (std::filesystem::exists(folder / "run.json") ||
      !std::filesystem::exists(folder / "summary.csv")) {
    require_finished(folder, read_manifest(folder));
  }
  const SummaryIndex ours(read_summary(folder / "summary.csv"));
  std::istringstream text(io::read_text(reference));
  CsvReader csv(text, reference);
  const bool summary = csv.find_column("median").has_value();
  if (!summary && (options.tolerance || options.allow_improved)) {
    throw std::invalid_argument(
        "--tolerance and --allow-improved apply only against a summary.csv");
  }
  CheckReport report =
      summary ? check_regression(ours, summary_rows(csv), options) : check_published(ours, csv);
  const auto passes = [&](const CheckedCell& cell) {
    return cell.verdict == CellVerdict::same || cell.verdict == CellVerdict::agrees ||
           cell.verdict == CellVerdict::known_deviation ||
           (cell.verdict == CellVerdict::improved && options.allow_improved);
  };
  report.passed =
      !report.cells.empty() && std::all_of(report.cells.begin(), report.cells.end(), passes);
  return report;
}

}  // namespace jointeig::experiments
