#include "statistics/curves.h"

#include <fmt/format.h>

#include <sstream>

#include "jointeig/io/text.h"
#include "text/csv_reader.h"
#include "text/format.h"

namespace jointeig::experiments {

std::string curves_csv(const Curves& curves, const std::vector<std::string>& swept_keys) {
  std::string text = "solver,n,K,snr_db,metric,iteration,median,ci_low,ci_high" +
                     csv_swept_header(swept_keys) + "\n";
  for (const auto& [solver, setting, metric, estimate, iteration] : curves) {
    text += fmt::format("{},{},{},{},{},{},{}{}\n", csv_text(solver), csv_setting(setting), metric,
                        rounded_number(iteration, 10), rounded_number(estimate.median, 8),
                        rounded_number(estimate.low, 8), rounded_number(estimate.high, 8),
                        csv_swept(setting));
  }
  return text;
}

Curves read_curves(const std::filesystem::path& file, const std::vector<std::string>& swept_keys) {
  std::istringstream text(io::read_text(file));
  CsvReader csv(text, file);
  const auto number = [&](std::string_view name) { return csv.number(csv.column(name)); };
  Curves curves;
  while (csv.next()) {
    curves.push_back({csv.text(csv.column("solver")),
                      setting_of_row(csv, number("snr_db"), swept_keys),
                      csv.text(csv.column("metric")),
                      {number("median"), number("ci_low"), number("ci_high")},
                      number("iteration")});
  }
  return curves;
}

}  // namespace jointeig::experiments
