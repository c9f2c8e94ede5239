#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "model/setting.h"
#include "statistics/median.h"

namespace jointeig::experiments {

/// A row of a file of curves: solver,n,K,snr_db,metric,iteration,median,ci_low,ci_high.
struct CurvePoint {
  std::string solver;
  Setting setting;
  std::string metric;
  MedianEstimate estimate;
  double iteration = not_available;
};

using Curves = std::vector<CurvePoint>;

/// With 8 significant digits, and then a column for each swept key.
std::string curves_csv(const Curves& curves, const std::vector<std::string>& swept_keys);
Curves read_curves(const std::filesystem::path& file, const std::vector<std::string>& swept_keys);

}  // namespace jointeig::experiments
