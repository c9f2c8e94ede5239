#include "figures/curves.h"

#include <fmt/core.h>

#include <cmath>
#include <sstream>

#include "jointeig/experiments/format.h"
#include "jointeig/io/text.h"
#include "results/csv_reader.h"

namespace jointeig::experiments {

std::string rounded_number(double value, int digits) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : csv_number(value);
}

std::string curves_csv(const Curves& curves) {
  std::string text = "solver,n,K,snr_db,metric,iteration,median,ci_low,ci_high\n";
  for (const auto& [solver, setting, metric, estimate, iteration] : curves) {
    text += fmt::format("{},{},{},{},{},{},{}\n", csv_text(solver), csv_setting(setting), metric,
                        rounded_number(iteration, 10), rounded_number(estimate.median, 8),
                        rounded_number(estimate.low, 8), rounded_number(estimate.high, 8));
  }
  return text;
}

Curves read_curves(const std::filesystem::path& file) {
  std::istringstream text(io::read_text(file));
  CsvReader csv(text, file);
  const auto number = [&](std::string_view name) { return csv.number(csv.column(name)); };
  Curves curves;
  while (csv.next()) {
    curves.push_back({csv.text(csv.column("solver")),
                      csv.setting(number("snr_db")),
                      csv.text(csv.column("metric")),
                      {number("median"), number("ci_low"), number("ci_high")},
                      number("iteration")});
  }
  return curves;
}

}  // namespace jointeig::experiments
