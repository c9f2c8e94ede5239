#include "checks/published.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "jointeig/experiments/format.h"

namespace jointeig::experiments {
namespace {

/// Cells of the paper's Table 1 that independent programs do not reproduce either. Their offset
/// (ours − published) is limited, so that a broken solver still fails there.
struct KnownDeviation {
  bool (*covers)(const CheckedCell& cell);
  double least_offset;
  double greatest_offset;
  std::string_view reason;
};

bool is_rjd_eigenvalue_error(const CheckedCell& cell) {
  return cell.solver == "rjd" && cell.metric == "eigenvalue_error";
}

bool is_baseline_of_largest_size(const CheckedCell& cell) {
  const bool baseline = cell.solver == "eig-sum" || cell.solver == "wjdte" ||
                        cell.solver == "jdte-ep" || cell.solver == "rjd";
  return baseline && cell.setting.n == 20 && cell.setting.K == 10 && cell.setting.snr_db >= 30;
}

constexpr std::array<KnownDeviation, 2> known_deviations{{
    {is_rjd_eigenvalue_error, 0, 0.45,
     "The paper prints WJDTE's eigenvalue errors in RJD's row too, in all 18 cells. RJD's own are "
     "larger at low SNR."},
    {is_baseline_of_largest_size, -0.12, 0,
     "At n=20, K=10 from 30 dB on, the paper's baselines lie up to 0.12 above what large samples "
     "give, while its JD-MCG does not. Its rows may come from different draws."},
}};

/// Of log10 of the median, from the width of its 95% interval.
double log10_standard_error(const MedianEstimate& estimate) {
  return std::log10(estimate.high / estimate.low) / (2 * 1.96);
}

/// The SNR of a column such as "30 dB", or NaN.
double snr_of_column(const std::string& name) {
  double snr_db = not_available;
  const auto [stop, error] = std::from_chars(name.data(), name.data() + name.size(), snr_db);
  return error == std::errc() && std::string_view(stop) == " dB" ? snr_db : not_available;
}

}  // namespace

std::vector<CheckedCell> read_published(CsvReader& csv) {
  std::vector<CheckedCell> cells;
  std::set<std::string> seen;
  const auto add = [&](double snr_db, std::size_t column) {
    const CheckedCell cell{csv.text(csv.column("solver")), csv.setting(snr_db),
                           csv.text(csv.column("metric")), csv.required_number(column)};
    if (!seen.insert(join({cell.solver, csv_setting(cell.setting), cell.metric}, "\n")).second) {
      csv.fail("this cell has an earlier row too");
    }
    cells.push_back(cell);
  };
  const std::vector<std::string>& header = csv.header();
  const bool wide = std::any_of(header.begin(), header.end(), [](const std::string& name) {
    return !std::isnan(snr_of_column(name));
  });
  if (!wide && !csv.find_column("log10_median")) {
    csv.fail(R"(expected a column "median" (a summary) or "log10_median" (a published table))");
  }
  while (csv.next()) {
    if (!wide) {
      add(csv.required_number(csv.column("snr_db")), csv.column("log10_median"));
    }
    for (std::size_t column = 0; column < header.size(); ++column) {
      if (const double snr_db = snr_of_column(header[column]); !std::isnan(snr_db)) {
        add(snr_db, column);
      }
    }
  }
  return cells;
}

void judge_published(const SummaryRow& ours, CheckedCell& cell) {
  constexpr double published_realizations = 1000;
  constexpr double rounding = 0.005;
  cell.ours = std::log10(ours.estimate.median);
  const double own_error = log10_standard_error(ours.estimate);
  if (!std::isfinite(own_error)) {
    cell.verdict = std::isfinite(cell.ours) ? CellVerdict::missing : CellVerdict::disagrees;
    cell.reason = "The median has no finite interval: too few realizations, or too many failures.";
    return;
  }
  // The paper gives no spread, so take ours, scaled to its sample.
  const double variance_ratio = static_cast<double>(ours.realizations) / published_realizations;
  cell.allowed = 3 * own_error * std::sqrt(1 + variance_ratio) + rounding;

  double least = 0;
  double greatest = 0;
  for (const KnownDeviation& deviation : known_deviations) {
    if (deviation.covers(cell)) {
      least += deviation.least_offset;
      greatest += deviation.greatest_offset;
      cell.reason.append(cell.reason.empty() ? "" : " ").append(deviation.reason);
    }
  }
  const double difference = cell.ours - cell.reference;
  if (std::abs(difference) <= cell.allowed) {
    cell.verdict = CellVerdict::agrees;
  } else if (difference >= least - cell.allowed && difference <= greatest + cell.allowed) {
    cell.verdict = CellVerdict::known_deviation;
  } else {
    cell.verdict = CellVerdict::disagrees;
  }
}

}  // namespace jointeig::experiments
