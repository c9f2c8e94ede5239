#pragma once

#include "jointeig/experiments/check.h"
#include "results/csv_reader.h"

namespace jointeig::experiments {

/// The cells of a published table, with their `reference`. The file has either the columns snr_db
/// and log10_median, or a column such as "30 dB" for each SNR.
std::vector<CheckedCell> read_published(CsvReader& csv);

/// Fills in the rest of such a cell.
void judge_published(const SummaryRow& ours, CheckedCell& cell);

inline constexpr std::string_view published_rule =
    "Values are log10 of medians. A cell agrees if it is within three standard errors of the "
    "difference of two medians (ours, and one of 1000 realizations), plus 0.005 for rounding.";

}  // namespace jointeig::experiments
