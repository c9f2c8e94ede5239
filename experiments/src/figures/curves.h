#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "jointeig/experiments/statistics.h"
#include "jointeig/experiments/trials.h"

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

/// With 8 significant digits.
std::string curves_csv(const Curves& curves);
Curves read_curves(const std::filesystem::path& file);

/// As csv_number, but rounded, to keep figure data small.
std::string rounded_number(double value, int digits);

}  // namespace jointeig::experiments
