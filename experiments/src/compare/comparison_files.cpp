#include <fmt/format.h>

#include <cmath>

#include "compare/compare.h"
#include "jointeig/io/atomic_file.h"
#include "text/format.h"

namespace jointeig::experiments {
namespace {

std::string verdict_words(PairVerdict verdict) {
  if (verdict == PairVerdict::no_clear_difference) {
    return "no clear difference";
  }
  return verdict == PairVerdict::better ? "better" : "worse";
}

std::string reading_guide(const Comparison& comparison) {
  return fmt::format(
      "Median of log10(solver / baseline) over {} pairs, with its 95% interval; below 0 is "
      "better.\n"
      "A tie is half a win. Verdicts: sign test at {:g}%, Holm-corrected for {} setting{}.",
      comparison.layout.realizations, 100 * comparison.options.alpha,
      comparison.layout.settings.size(), comparison.layout.settings.size() == 1 ? "" : "s");
}

std::string overall_line(const Comparison& comparison, const SolverComparison& solver) {
  std::vector<std::string> parts;
  for (const MetricComparison& result : solver.metrics) {
    std::vector<std::string> counts;
    for (const PairVerdict verdict : {PairVerdict::better, PairVerdict::worse}) {
      if (result.count(verdict) > 0) {
        counts.push_back(fmt::format("{} in {}/{}", verdict_words(verdict), result.count(verdict),
                                     result.settings.size()));
      }
    }
    parts.push_back(
        fmt::format("{} {} (x{:.3g})", comparison.layout.metrics[result.metric],
                    counts.empty() ? verdict_words(PairVerdict::no_clear_difference) : join(counts),
                    std::pow(10.0, result.median_log_ratio)));
  }
  if (solver.metrics.empty()) {
    parts.emplace_back("no setting and metric in common with the baseline");
  }
  parts.push_back(
      fmt::format("failures {} against {}", solver.failures, comparison.baseline_failures));
  return fmt::format("{}: {}", solver.label, join(parts, "; "));
}

/// A header, then one row for each setting.
std::vector<std::vector<std::string>> comparison_rows(const Layout& layout,
                                                      const MetricComparison& result) {
  const auto number = [](double value) {
    return fmt::format("{:+.3f}", std::abs(value) < 5e-4 ? 0.0 : value);
  };
  std::vector<std::vector<std::string>> rows{
      {"setting", "log10 ratio", "95% interval", "wins", "ties", "verdict"}};
  for (const SettingComparison& setting : result.settings) {
    rows.push_back(
        {to_string(layout.settings[setting.setting]), number(setting.log_ratio.median),
         fmt::format("[{}, {}]", number(setting.log_ratio.low), number(setting.log_ratio.high)),
         fmt::format("{:.1f}%", 100 * setting.win_share()), std::to_string(setting.ties),
         verdict_words(setting.verdict)});
  }
  return rows;
}

std::string comparison_title(const Comparison& comparison, const SolverComparison& solver,
                             const MetricComparison& result) {
  const std::string& metric = comparison.layout.metrics[result.metric];
  return fmt::format("{} against {}: {}{}", solver.label, comparison.options.baseline, metric,
                     metric_named(metric).higher_is_better ? " (here above 0 is better)" : "");
}

std::string latex_comparison_row(std::vector<std::string> cells) {
  for (std::string& cell : cells) {
    if (cell.find_first_of("+-[") != 0) {
      cell = latex_text(cell);
      continue;
    }
    for (auto at = cell.find("inf"); at != std::string::npos; at = cell.find("inf", at + 4)) {
      cell.replace(at, 3, "\\infty");
    }
    cell = fmt::format("${}$", cell);
  }
  return join(cells, " & ") + " \\\\\n";
}

/// A tabular cannot break across pages, so a long one is cut.
std::string latex_comparison_tables(const std::string& title,
                                    const std::vector<std::vector<std::string>>& rows) {
  constexpr std::size_t rows_per_page = 40;
  std::string text;
  for (std::size_t first = 1; first < rows.size(); first += rows_per_page) {
    text +=
        fmt::format("\\bigskip\\noindent\\textbf{{{}}}\\par\\nopagebreak\\smallskip\\noindent\n",
                    latex_text(title));
    text += "\\begin{tabular}{lrcrrl}\n\\hline\n" + latex_comparison_row(rows[0]) + "\\hline\n";
    for (std::size_t i = first; i < std::min(first + rows_per_page, rows.size()); ++i) {
      text += latex_comparison_row(rows[i]);
    }
    text += "\\hline\n\\end{tabular}\n\n";
  }
  return text;
}

std::string comparison_latex(const Comparison& comparison) {
  std::string text =
      "\\documentclass{article}\n\\setlength{\\textwidth}{16cm}\n\\setlength{\\oddsidemargin}{0cm}"
      "\n"
      "\\begin{document}\n\\small\\raggedright\n" +
      latex_text(reading_guide(comparison)) + "\n\n";
  for (const SolverComparison& solver : comparison.solvers) {
    text += "\\medskip " + latex_text(overall_line(comparison, solver)) + "\n\n";
  }
  for (const SolverComparison& solver : comparison.solvers) {
    for (const MetricComparison& result : solver.metrics) {
      text += latex_comparison_tables(comparison_title(comparison, solver, result),
                                      comparison_rows(comparison.layout, result));
    }
  }
  return text + "\\end{document}\n";
}

std::string comparison_csv(const Comparison& comparison) {
  const Layout& layout = comparison.layout;
  std::string text =
      "solver,baseline,n,K,snr_db,metric,pairs,median_log10_ratio,ci_low,ci_high,wins,losses,ties,"
      "win_share,p_value,adjusted_p_value,verdict" +
      csv_swept_header(layout.swept_keys()) + "\n";
  for (const SolverComparison& solver : comparison.solvers) {
    for (const MetricComparison& result : solver.metrics) {
      for (const SettingComparison& s : result.settings) {
        const Setting& setting = layout.settings[s.setting];
        text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}{}\n",
                            csv_text(solver.label), csv_text(comparison.options.baseline),
                            csv_setting(setting), layout.metrics[result.metric],
                            layout.realizations, s.log_ratio.median, s.log_ratio.low,
                            s.log_ratio.high, s.wins, s.losses, s.ties, s.win_share(), s.p_value,
                            s.adjusted_p_value, verdict_words(s.verdict), csv_swept(setting));
      }
    }
  }
  return text;
}

std::string overall_csv(const Comparison& comparison) {
  std::string text =
      "solver,baseline,metric,settings,better,worse,no_clear_difference,median_log10_ratio,win_"
      "share\n";
  for (const SolverComparison& solver : comparison.solvers) {
    for (const MetricComparison& result : solver.metrics) {
      text += fmt::format("{},{},{},{},{},{},{},{},{}\n", csv_text(solver.label),
                          csv_text(comparison.options.baseline),
                          comparison.layout.metrics[result.metric], result.settings.size(),
                          result.count(PairVerdict::better), result.count(PairVerdict::worse),
                          result.count(PairVerdict::no_clear_difference), result.median_log_ratio,
                          result.win_share());
    }
  }
  return text;
}

std::string profiles_csv(const Comparison& comparison) {
  std::string text = "solver,metric,ratio,share\n";
  for (const ProfilePoint& point : comparison.profiles) {
    text += fmt::format("{},{},{},{}\n", csv_text(comparison.layout.labels[point.solver]),
                        comparison.layout.metrics[point.metric], point.ratio, point.share);
  }
  return text;
}

}  // namespace

std::string comparison_text(const Comparison& comparison) {
  std::string text = reading_guide(comparison) + "\n\n";
  for (const SolverComparison& solver : comparison.solvers) {
    for (const MetricComparison& result : solver.metrics) {
      text += fmt::format("{}\n{}\n", comparison_title(comparison, solver, result),
                          markdown_table(comparison_rows(comparison.layout, result)));
    }
  }
  text += fmt::format("Overall against {}, with the median ratio of all pairs:\n",
                      comparison.options.baseline);
  for (const SolverComparison& solver : comparison.solvers) {
    text += overall_line(comparison, solver) + '\n';
  }
  return text;
}

void write_comparison(const Comparison& comparison, const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  io::write_atomically(folder / "comparison.csv", comparison_csv(comparison));
  io::write_atomically(folder / "comparison_overall.csv", overall_csv(comparison));
  io::write_atomically(folder / "comparison.tex", comparison_latex(comparison));
  io::write_atomically(folder / "profiles.csv", profiles_csv(comparison));
}

}  // namespace jointeig::experiments
