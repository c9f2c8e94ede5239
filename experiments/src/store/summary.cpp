#include <fmt/format.h>

#include <set>

#include "jointeig/io/atomic_file.h"
#include "store/result_files.h"
#include "text/csv_reader.h"
#include "text/format.h"

namespace jointeig::experiments {

void write_summary(const std::filesystem::path& file, const Layout& layout,
                   const std::vector<SummaryRow>& rows) {
  io::AtomicFile out(file);
  out.write("solver,n,K,snr_db,metric,median,ci_low,ci_high,realizations,failures" +
            csv_swept_header(layout.swept_keys()) + "\n");
  for (const SummaryRow& row : rows) {
    out.write(fmt::format("{},{},{},{},{},{},{},{}{}\n", csv_text(row.solver),
                          csv_setting(row.setting), row.metric, row.estimate.median,
                          row.estimate.low, row.estimate.high, row.realizations, row.failures,
                          csv_swept(row.setting)));
  }
  out.commit();
}

std::vector<SummaryRow> summary_rows(CsvReader& csv, const std::vector<std::string>& swept_keys) {
  const auto number = [&](std::string_view name) { return csv.required_number(csv.column(name)); };
  std::vector<SummaryRow> rows;
  std::set<std::string> seen;
  while (csv.next()) {
    SummaryRow row{csv.text(csv.column("solver")),
                   setting_of_row(csv, csv.number(csv.column("snr_db")), swept_keys),
                   csv.text(csv.column("metric")),
                   {number("median"), number("ci_low"), number("ci_high")},
                   csv.count(csv.column("realizations")),
                   csv.count(csv.column("failures"))};
    if (!seen.insert(join({row.solver, row.setting.key(), row.metric}, "\n")).second) {
      csv.fail("this cell has an earlier row too");
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace jointeig::experiments
