#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "store/result_files.h"
#include "text/format.h"

namespace jointeig::experiments {
namespace {

/// Neighbouring settings that differ in the SNR alone.
using SizeGroup = std::vector<Setting>;
/// The groups that stand side by side.
using TableBand = std::vector<SizeGroup>;

/// The medians of one metric.
struct TableBlock {
  std::string metric;
  std::vector<std::string> labels;
  std::map<std::pair<std::string, std::string>, double> medians;  // by label and Setting::key

  [[nodiscard]] double log10_median(const std::string& label, const Setting& setting) const {
    const auto found = medians.find({label, setting.key()});
    return found == medians.end() ? not_available : std::log10(std::max(found->second, 0.0));
  }

  [[nodiscard]] std::string title() const {
    std::string words = metric;
    std::replace(words.begin(), words.end(), '_', ' ');
    return words;
  }
};

std::vector<TableBlock> table_blocks(const Layout& layout, const std::vector<SummaryRow>& rows) {
  std::vector<TableBlock> blocks;
  for (std::size_t m = 0; m < layout.metrics.size(); ++m) {
    if (!metric_named(layout.metrics[m]).in_table) {
      continue;
    }
    TableBlock block{layout.metrics[m]};
    for (const SummaryRow& row : rows) {
      if (row.metric != block.metric) {
        continue;
      }
      if (block.labels.empty() || block.labels.back() != row.solver) {
        block.labels.push_back(row.solver);
      }
      block.medians[{row.solver, row.setting.key()}] = row.estimate.median;
    }
    if (!block.labels.empty()) {
      blocks.push_back(std::move(block));
    }
  }
  return blocks;
}

Setting without_snr(Setting setting) {
  setting.snr_db = not_available;
  return setting;
}

std::vector<TableBand> table_bands(const Layout& layout, std::size_t width) {
  std::vector<SizeGroup> groups;
  for (const Setting& setting : layout.settings) {
    if (groups.empty() || groups.back().size() == width ||
        without_snr(groups.back().front()) != without_snr(setting)) {
      groups.emplace_back();
    }
    groups.back().push_back(setting);
  }
  std::vector<TableBand> bands;
  std::size_t used = width;
  for (const SizeGroup& group : groups) {
    const std::size_t needed =
        std::max<std::size_t>(group.size(), 2 + 2 * group[0].swept.size());  // for its title
    if (used + needed > width) {
      bands.emplace_back();
      used = 0;
    }
    bands.back().push_back(group);
    used += needed;
  }
  return bands;
}

/// A first cell, then one for each setting of the band.
template <class Cell>
std::vector<std::string> band_row(std::string first, const TableBand& band, Cell cell) {
  std::vector<std::string> cells = {std::move(first)};
  for (const SizeGroup& group : band) {
    for (const Setting& setting : group) {
      cells.push_back(cell(setting, group));
    }
  }
  return cells;
}

bool has_snr(const TableBand& band) { return !std::isnan(band.front().front().snr_db); }

std::string two_decimals(double value) {
  const std::string text = std::isnan(value) ? "" : fmt::format("{:.2f}", value);
  return text == "-0.00" ? "0.00" : text;
}

std::string as_math(std::string number) {
  if (number.ends_with("inf")) {
    number.replace(number.size() - 3, 3, "\\infty");
  }
  return number.empty() ? "" : "$" + number + "$";
}

/// "rjd 3, mine 120", or nothing.
std::string failure_counts(const Layout& layout, const std::vector<SummaryRow>& rows) {
  std::map<std::string, std::size_t> failures;
  for (const SummaryRow& row : rows) {
    failures[row.solver] += row.metric == "seconds" ? row.failures : 0;
  }
  std::vector<std::string> counts;
  for (const std::string& label : layout.labels) {
    if (failures[label] > 0) {
      counts.push_back(fmt::format("{} {}", label, failures[label]));
    }
  }
  return join(counts);
}

std::string table_caption(const Layout& layout, const std::vector<SummaryRow>& rows) {
  const std::string failures = failure_counts(layout, rows);
  return fmt::format("Medians of {} realization{}.{}", layout.realizations,
                     layout.realizations == 1 ? "" : "s",
                     failures.empty() ? "" : " Failed trials, ranked worst: " + failures + ".");
}

std::string markdown_band(const TableBlock& block, const TableBand& band) {
  std::vector<std::vector<std::string>> lines;
  lines.push_back(band_row("", band, [](const Setting& setting, const SizeGroup& group) {
    return setting == group.front() ? markdown_text(to_string(without_snr(setting))) : "";
  }));
  if (has_snr(band)) {
    lines.push_back(band_row("SNR (dB)", band, [](const Setting& setting, const SizeGroup&) {
      return csv_number(setting.snr_db);
    }));
  }
  for (const std::string& label : block.labels) {
    lines.push_back(
        band_row(markdown_text(label), band, [&](const Setting& setting, const SizeGroup&) {
          return two_decimals(block.log10_median(label, setting));
        }));
  }
  return markdown_table(lines);
}

std::string latex_block(const TableBlock& block, const TableBand& band) {
  const auto line = [](const std::vector<std::string>& cells) {
    return join(cells, " & ") + " \\\\\n";
  };
  const auto snrs = band_row("SNR (dB)", band, [](const Setting& setting, const SizeGroup&) {
    return as_math(csv_number(setting.snr_db));
  });
  std::vector<std::string> sizes = {""};
  for (const SizeGroup& group : band) {
    std::string swept;
    for (const SweptValue& value : group[0].swept) {
      swept += ", " + latex_text(value.key + "=" + value.text);
    }
    sizes.push_back(fmt::format("\\multicolumn{{{}}}{{c{}}}{{$n={}$, $K={}${}}}", group.size(),
                                &group == &band.back() ? "|" : "||", group[0].n, group[0].K,
                                swept));
  }
  std::string latex = fmt::format(
      "\\hline\n\\multicolumn{{{}}}{{|c|}}{{\\bfseries\\boldmath {} ($\\log_{{10}}$)}} \\\\\n"
      "\\hline\n{}\\hline\n",
      snrs.size(), block.title(), line(sizes));
  if (has_snr(band)) {
    latex += line(snrs) + "\\hline\n";
  }
  for (const std::string& label : block.labels) {
    latex += line(band_row(latex_text(label), band, [&](const Setting& setting, const SizeGroup&) {
      return as_math(two_decimals(block.log10_median(label, setting)));
    }));
  }
  return latex + "\\hline\n";
}

constexpr std::string_view latex_preamble =
    R"(% Compile this file with pdflatex, or \input it in a document. It needs no package.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \long\def\jointeigtable#1{\par\noindent#1\par\medskip}
  \def\jointeigend{}
\else
  \documentclass{article}
  \long\def\jointeigtable#1{\setbox0\vbox{\hbox{#1}\kern0pt}%
    \pdfpagewidth\dimexpr\wd0+1cm\relax \pdfpageheight\dimexpr\ht0+1cm\relax
    \hoffset\dimexpr5mm-1in\relax \voffset\hoffset \shipout\box0}
  \def\jointeigend{\end{document}}
  \begin{document}
\fi
)";

}  // namespace

std::string tables_as_markdown(const Layout& layout, const std::vector<SummaryRow>& rows,
                               std::size_t width) {
  std::string text;
  for (const TableBlock& block : table_blocks(layout, rows)) {
    text += fmt::format("**{} (log10)**\n\n", block.title());
    for (const TableBand& band : table_bands(layout, width)) {
      text += markdown_band(block, band) + "\n";
    }
  }
  return text + markdown_text(table_caption(layout, rows)) + "\n";
}

std::string tables_as_latex(const Layout& layout, const std::vector<SummaryRow>& rows,
                            std::size_t width) {
  const std::vector<TableBlock> blocks = table_blocks(layout, rows);
  std::string latex(latex_preamble);
  for (const TableBand& band : table_bands(layout, width)) {
    std::string columns = "|r";
    std::size_t count = 1;
    for (const SizeGroup& group : band) {
      columns += "||" + std::string(group.size(), 'r');
      count += group.size();
    }
    latex += fmt::format(
        "\\jointeigtable{{{{\\footnotesize\\setlength{{\\tabcolsep}}{{2pt}}%\n"
        "\\begin{{tabular}}{{{}|}}\n",
        columns);
    for (const TableBlock& block : blocks) {
      latex += latex_block(block, band);
    }
    latex += fmt::format("\\multicolumn{{{}}}{{l}}{{{}}}\n\\end{{tabular}}}}}}\n", count,
                         latex_text(table_caption(layout, rows)));
  }
  return latex + "\\jointeigend\n";
}

}  // namespace jointeig::experiments
