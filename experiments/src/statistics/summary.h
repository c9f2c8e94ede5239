#pragma once

#include <string>
#include <vector>

#include "model/trials.h"
#include "statistics/median.h"

namespace jointeig::experiments {

/// A row of summary.csv.
struct SummaryRow {
  std::string solver;
  Setting setting;
  std::string metric;
  MedianEstimate estimate;
  std::size_t realizations = 0;
  std::size_t failures = 0;
};

/// By solver, then setting, then metric.
std::vector<SummaryRow> summarize(const TrialTable& trials);

}  // namespace jointeig::experiments
