#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "jointeig/experiments/format.h"
#include "jointeig/io/atomic_file.h"
#include "jointeig/io/text.h"
#include "results/csv_reader.h"
#include "results/result_files.h"

namespace jointeig::experiments {

std::vector<SummaryRow> summarize(const TrialTable& trials) {
  const Layout& layout = trials.layout();
  std::vector<SummaryRow> rows;
  for (std::size_t solver = 0; solver < layout.labels.size(); ++solver) {
    for (std::size_t setting = 0; setting < layout.settings.size(); ++setting) {
      const auto cell = trials.cell(solver, setting);
      const auto failures = std::count_if(cell.begin(), cell.end(), std::mem_fn(&Trial::failed));
      for (std::size_t m = 0; m < layout.metrics.size(); ++m) {
        std::vector<double> values = trials.ranked(solver, setting, m);
        if (!values.empty()) {
          rows.push_back({layout.labels[solver], layout.settings[setting], layout.metrics[m],
                          estimate_median(std::move(values)), layout.realizations,
                          static_cast<std::size_t>(failures)});
        }
      }
    }
  }
  return rows;
}

void write_summary(const std::filesystem::path& file, const std::vector<SummaryRow>& rows) {
  io::AtomicFile out(file);
  out.write("solver,n,K,snr_db,metric,median,ci_low,ci_high,realizations,failures\n");
  for (const SummaryRow& row : rows) {
    out.write(fmt::format("{},{},{},{},{},{},{},{}\n", csv_text(row.solver),
                          csv_setting(row.setting), row.metric, row.estimate.median,
                          row.estimate.low, row.estimate.high, row.realizations, row.failures));
  }
  out.commit();
}

std::vector<SummaryRow> read_summary(const std::filesystem::path& file) {
  std::istringstream text(io::read_text(file));
  CsvReader csv(text, file);
  return summary_rows(csv);
}

std::vector<SummaryRow> summary_rows(CsvReader& csv) {
  const auto number = [&](std::string_view name) { return csv.required_number(csv.column(name)); };
  std::vector<SummaryRow> rows;
  std::set<std::string> seen;
  while (csv.next()) {
    SummaryRow row{csv.text(csv.column("solver")),
                   csv.setting(csv.number(csv.column("snr_db"))),
                   csv.text(csv.column("metric")),
                   {number("median"), number("ci_low"), number("ci_high")},
                   csv.count(csv.column("realizations")),
                   csv.count(csv.column("failures"))};
    if (!seen.insert(join({row.solver, csv_setting(row.setting), row.metric}, "\n")).second) {
      csv.fail("this cell has an earlier row too");
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace jointeig::experiments
