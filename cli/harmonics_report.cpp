#include "harmonics_report.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace jointeig::cli {
namespace {

constexpr std::int64_t harmonics_format_version = 1;

/// The value down to the second digit of its error, in at most ten digits, and the error.
std::string with_error(double value, double error) {
  if (error == 0 || !std::isfinite(error)) {
    return fmt::format("{:.6g}{}", value, error == 0 ? "" : " (unknown)");
  }
  const double digits = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(error)) + 2;
  return fmt::format("{:.{}g} ({:.2g})", value, static_cast<int>(std::clamp(digits, 2.0, 10.0)),
                     error);
}

class ModeTable {
 public:
  explicit ModeTable(Index order) : lines_(static_cast<std::size_t>(order) + 1) {}

  template <class Cell>
  void add_column(const std::string& title, const Cell& cell) {
    std::vector<std::string> cells{title};
    std::size_t width = title.size();
    for (Index r = 0; r + 1 < std::ssize(lines_); ++r) {
      cells.push_back(cell(r));
      width = std::max(width, cells.back().size());
    }
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      lines_[i] += fmt::format("{}{:>{}}", lines_[i].empty() ? "" : "  ", cells[i], width);
    }
  }

  [[nodiscard]] std::string text() const { return fmt::format("{}\n", fmt::join(lines_, "\n")); }

 private:
  std::vector<std::string> lines_;
};

std::string mode_table(const HarmonicsResult& fit, bool in_cycles) {
  const ModeUncertainty& errors = fit.standard_errors;
  const double turn = in_cycles ? 2 * std::numbers::pi : 1;
  const auto axes = std::ranges::count_if(fit.shape, [](Index length) { return length > 1; });
  ModeTable table(fit.order);
  table.add_column("mode", [](Index r) { return std::to_string(r + 1); });
  for (Index d = 0; d < std::ssize(fit.shape); ++d) {
    if (fit.shape[d] == 1) {
      continue;
    }
    const std::string axis = axes > 1 ? fmt::format(" {}", d + 1) : "";
    table.add_column((in_cycles ? "frequency/2pi" : "frequency") + axis, [&](Index r) {
      return with_error(fit.modes.frequencies(d, r) / turn, errors.frequencies(d, r) / turn);
    });
    table.add_column("damping" + axis, [&](Index r) {
      return with_error(fit.modes.dampings(d, r), errors.dampings(d, r));
    });
  }
  table.add_column("|amplitude|", [&](Index r) {
    return with_error(std::abs(fit.amplitudes[r]), errors.amplitudes[r]);
  });
  table.add_column("phase",
                   [&](Index r) { return fmt::format("{:.4f}", std::arg(fit.amplitudes[r])); });
  return fmt::format("\nmodes (standard errors). {}; phases in radians\n{}",
                     in_cycles ? "Frequencies in cycles and dampings in 1 per unit of the spacing"
                               : "Frequencies in radians and dampings in 1 per sample",
                     table.text());
}

template <class Number>
RealMatrix as_row(const std::vector<Number>& values) {
  return RealMatrix::NullaryExpr(1, std::ssize(values),
                                 [&](Index, Index j) { return static_cast<double>(values[j]); });
}

}  // namespace

std::string readable_harmonics(const HarmonicsResult& fit, bool in_cycles) {
  std::string text = fmt::format("samples     {}\n", fmt::join(fit.shape, "x"));
  if (in_cycles) {
    text += fmt::format("spacing     {:.10g}\n", fmt::join(fit.spacing, ", "));
  }
  text +=
      fmt::format("status      {}: {}\norder       {}\nnoise level {:.6g}\nresidual    {:.6g}\n",
                  to_string(fit.status), fit.message, fit.order, fit.noise_level, fit.residual);
  return fit.order == 0 ? text : text + mode_table(fit, in_cycles);
}

std::vector<io::Field> harmonics_fields(const HarmonicsResult& fit) {
  return {{"format_version", harmonics_format_version},
          {"status", std::string(to_string(fit.status))},
          {"warnings", fmt::format("{}", fmt::join(fit.warnings, "\n"))},
          {"shape", as_row(fit.shape)},
          {"spacing", as_row(fit.spacing)},
          {"order", std::int64_t{fit.order}},
          {"noise_level", fit.noise_level},
          {"residual", fit.residual},
          {"frequencies", fit.modes.frequencies},
          {"dampings", fit.modes.dampings},
          {"amplitudes", Matrix(fit.amplitudes.transpose())},
          {"frequency_errors", fit.standard_errors.frequencies},
          {"damping_errors", fit.standard_errors.dampings},
          {"amplitude_errors", RealMatrix(fit.standard_errors.amplitudes.transpose())}};
}

}  // namespace jointeig::cli
