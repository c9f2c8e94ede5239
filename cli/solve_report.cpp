#include "solve_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace jointeig::cli {
namespace {

constexpr std::int64_t result_format_version = 1;

/// A part below the digits shown of the other part is left out.
std::string short_complex(Complex value) {
  const double negligible = 5e-7 * std::abs(value);
  const double real = std::abs(value.real()) <= negligible ? 0 : value.real();
  return std::abs(value.imag()) <= negligible ? fmt::format("{:.6g}", real)
                                              : fmt::format("{:.6g}{:+.6g}i", real, value.imag());
}

/// One line per eigenvector, and as many matrices as fit beside each other.
std::string eigenvalue_table(const Result& result) {
  constexpr Index most_vectors = 12;
  constexpr std::size_t line_width = 100;
  const Matrix& values = result.eigenvalues;
  const Index shown = std::min(values.cols(), most_vectors);
  std::vector<std::string> lines{"vector"};
  for (Index i = 0; i < shown; ++i) {
    lines.push_back(fmt::format("{:>6}", i + 1));
  }
  Index k = 0;
  for (; k < values.rows(); ++k) {
    std::vector<std::string> cells{fmt::format("matrix {}", k + 1)};
    std::size_t width = cells[0].size();
    for (Index i = 0; i < shown; ++i) {
      cells.push_back(short_complex(values(k, i)));
      if (result.standard_errors.size() != 0) {
        cells.back() += fmt::format(" ({:.2g})", result.standard_errors(k, i));
      }
      width = std::max(width, cells.back().size());
    }
    if (lines[0].size() + 2 + width > line_width) {
      break;
    }
    for (std::size_t i = 0; i < lines.size(); ++i) {
      lines[i] += fmt::format("  {:>{}}", cells[i], width);
    }
  }
  std::string text =
      result.standard_errors.size() != 0 ? "\neigenvalues (standard errors)\n" : "\neigenvalues\n";
  for (const std::string& line : lines) {
    text += line + '\n';
  }
  if (shown < values.cols() || k < values.rows()) {
    text += fmt::format(
        "These are {} of {} vectors and {} of {} matrices; --json and --out give all.\n", shown,
        values.cols(), k, values.rows());
  }
  return text;
}

}  // namespace

std::string readable_result(const std::string& solver, const MatrixSet& matrices,
                            const Result& result) {
  std::string text = fmt::format("matrices    K = {}, n = {}\nsolver      {}\nstatus      {}{}\n",
                                 matrices.K(), matrices.n(), solver, to_string(result.status),
                                 result.message.empty() ? "" : ": " + result.message);
  text += fmt::format("iterations  {}\n", result.iterations);
  for (const auto& [name, value] : {std::pair{"cost", result.cost},
                                    {"residual", result.residual},
                                    {"condition", result.condition},
                                    {"noise level", result.noise_level}}) {
    text += std::isnan(value) ? "" : fmt::format("{:<12}{:.6g}\n", name, value);
  }
  return is_usable(result.status) ? text + eigenvalue_table(result) : text;
}

std::vector<io::Field> result_fields(const std::string& solver, const Result& result) {
  std::vector<io::Field> fields{{"format_version", result_format_version},
                                {"solver", solver},
                                {"status", std::string(to_string(result.status))},
                                {"cost", result.cost},
                                {"residual", result.residual},
                                {"condition", result.condition},
                                {"iterations", std::int64_t{result.iterations}},
                                {"eigenvalues", result.eigenvalues},
                                {"eigenvectors", result.eigenvectors}};
  if (!std::isnan(result.noise_level)) {
    fields.push_back({"noise_level", result.noise_level});
  }
  if (result.standard_errors.size() != 0) {
    fields.push_back({"standard_errors", result.standard_errors});
  }
  return fields;
}

std::vector<std::string> result_warnings(const Result& result) {
  constexpr double large_residual = 0.1;
  constexpr double large_condition = 1e7;
  if (result.status == Status::defective) {
    return {
        "the set is defective (as a Jordan block is): it has no basis of eigenvectors, so there is "
        "no usable answer"};
  }
  if (result.status == Status::diverged) {
    return {"the solver diverged, so there is no usable answer; try another --solver or --init"};
  }
  std::vector<std::string> warnings;
  if (result.status == Status::max_iterations) {
    warnings.push_back(fmt::format(
        "not converged after {} iterations; --max-iterations allows more", result.iterations));
  }
  if (result.residual > large_residual) {
    warnings.push_back(fmt::format(
        "the residual is {:.2g}: these are far from being eigenvectors of every matrix. The "
        "matrices may share none, or the solver may have missed them",
        result.residual));
  }
  if (result.condition > large_condition) {
    warnings.push_back(fmt::format(
        "cond(U) is {:.2g}: the eigenvectors are nearly dependent, and small changes in the "
        "matrices may move the eigenvalues far",
        result.condition));
  }
  return warnings;
}

}  // namespace jointeig::cli
