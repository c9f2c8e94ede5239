#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "jointeig/experiments/results.h"
#include "results/csv_reader.h"

namespace jointeig::experiments {

/// Calls `visit` for each finished trial: by label, then setting, then realization.
void for_each_trial(const TrialTable& trials,
                    const std::function<void(const TrialKey&, const Trial&)>& visit);

/// The columns solver,n,K,snr_db,realization,status.
std::string trial_identity(const Layout& layout, const TrialKey& key, const Trial& trial);
/// A line of trials.csv.
std::string trial_line(const Layout& layout, const TrialKey& key, const Trial& trial);

void write_trials(const std::filesystem::path& file, const TrialTable& trials);

void write_summary(const std::filesystem::path& file, const std::vector<SummaryRow>& rows);
std::vector<SummaryRow> summary_rows(CsvReader& csv);

/// log10 of the medians: a block for each measure of accuracy, a row for each solver, and the
/// settings side by side, in bands of at most `width` columns.
std::string tables_as_markdown(const Layout& layout, const std::vector<SummaryRow>& rows,
                               std::size_t width);
std::string tables_as_latex(const Layout& layout, const std::vector<SummaryRow>& rows,
                            std::size_t width);

}  // namespace jointeig::experiments
