#include "table_rows.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "jointeig/io/text.h"
#include "variable.h"

namespace jointeig::io {
namespace {

/// A row is so many names, then so many numbers.
struct RowForm {
  std::size_t names = 0;
  std::size_t numbers = 0;
  auto operator<=>(const RowForm&) const = default;
};

RowForm form_of(const std::vector<Cell>& cells) {
  const auto numbers = std::count_if(cells.begin(), cells.end(),
                                     [](const Cell& cell) { return cell.number.has_value(); });
  return {leading_names(cells), static_cast<std::size_t>(numbers)};
}

/// Whether the cells from `first` on read "start, start + 1, ...".
bool is_range(const std::vector<Cell>& cells, std::size_t first, std::size_t start) {
  for (std::size_t i = first; i < cells.size(); ++i) {
    if (cells[i].text != std::to_string(start + i - first)) {
      return false;
    }
  }
  return first < cells.size();
}

/// The form that holds the most numbers. Of equals, the one that got there first.
RowForm usual_form(const std::vector<TableLine>& lines, char delimiter) {
  constexpr std::size_t sampled_numbers = 100'000;
  std::map<RowForm, std::size_t> weights{{RowForm{}, 0}};
  RowForm usual;
  for (std::size_t i = 0; i < lines.size() && weights[usual] < sampled_numbers; ++i) {
    if (const auto cells = split_cells(lines[i], delimiter); is_row_of_numbers(cells)) {
      const RowForm form = form_of(cells);
      const std::size_t weight = weights[form] +=
          form.names == 0 ? 2 * form.numbers : 2 * form.numbers - 1;
      usual = weight > weights[usual] ? form : usual;
    }
  }
  return usual;
}

/// "1,234" is a decimal in some countries and a thousand in others. The rest of the file tells.
class DecimalMarks {
 public:
  void see(const Cell& cell, std::size_t line) {
    if (cell.number->has_point && point_.empty()) {
      point_ = fmt::format("{} on line {}", excerpt(cell.text), line);
    }
    if (cell.number->has_comma) {
      comma_ = comma_.empty() ? fmt::format("{} on line {}", excerpt(cell.text), line) : comma_;
      const std::string_view digits = cell.text.substr(cell.text.starts_with('-') ? 1 : 0);
      const std::size_t comma = digits.find(',');
      all_like_thousands_ = all_like_thousands_ && comma <= 3 && digits.size() == comma + 4 &&
                            !digits.starts_with('0') && is_digit(digits.back());
    }
  }

  void check(char delimiter) const {
    if (!comma_.empty() && !point_.empty()) {
      refuse("{} has a comma, but {} a point: use one decimal mark, and no thousands separator",
             comma_, point_);
    }
    if (!comma_.empty() && all_like_thousands_ && delimiter != ';') {
      refuse(
          "{} could hold a decimal comma or a thousands separator: use a decimal point, or "
          "semicolons between the values",
          comma_);
    }
  }

 private:
  std::string point_;
  std::string comma_;
  bool all_like_thousands_ = true;
};

class TableReader {
 public:
  explicit TableReader(std::string_view text)
      : lines_(split_lines(text)),
        delimiter_(detect_delimiter(lines_)),
        form_(usual_form(lines_, delimiter_)) {}

  Table read() {
    if (form_.numbers == 0) {
      refuse("no row of numbers was found{}", lines_.empty() ? "" : "; " + flaw_of_last_line());
    }
    table_.has_labels = form_.names > 0;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      read_line(i);
    }
    marks_.check(delimiter_);
    if (table_.rows.empty()) {
      refuse("no row of numbers was found below the header");
    }
    return std::move(table_);
  }

 private:
  void read_line(std::size_t index) {
    const TableLine& line = lines_[index];
    const std::vector<Cell> cells = split_cells(line, delimiter_);
    if (read_matlab_heading(line)) {
      return;
    }
    if (is_numbered_header(cells, index)) {
      table_.has_labels = after_title_ = true;
    } else if (is_row_of_numbers(cells) && form_of(cells) == form_) {
      add_row(line, cells);
    } else {
      add_title(line, cells);
    }
  }

  /// MATLAB's display puts a common factor, "1.0e+03 *", above a matrix, and wraps a wide one.
  bool read_matlab_heading(const TableLine& line) {
    std::string_view text = trim(line.text);
    if (const auto factor = parse_number(text.substr(0, text.size() - 1));
        factor && text.ends_with('*')) {
      factor_ = factor->value.real();
      return true;
    }
    if (take_prefix(text, "Columns") && take_count(text) && take_prefix(text, "through")) {
      refuse("line {}: this display wraps its rows; save the matrices to a file instead",
             line.number);
    }
    return false;
  }

  /// pandas writes ",0,1,2" above rows that have names.
  [[nodiscard]] bool is_numbered_header(const std::vector<Cell>& cells, std::size_t index) const {
    if (index + 1 == lines_.size() || cells.empty() || !cells[0].text.empty() ||
        !(is_range(cells, 1, 0) || is_range(cells, 1, 1))) {
      return false;
    }
    const auto below = split_cells(lines_[index + 1], delimiter_);
    return below.size() == cells.size() && !below[0].text.empty();
  }

  void add_row(const TableLine& line, const std::vector<Cell>& cells) {
    TableRow row{.line = line.number, .after_gap = line.after_gap, .after_title = after_title_};
    row.values.reserve(form_.numbers);
    for (std::size_t i = form_.names; i < cells.size(); ++i) {
      const Complex value = factor_ * cells[i].number.value_or(Number{}).value;
      if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
        refuse("line {}, column {}: {} is not a finite number", line.number, i + 1,
               excerpt(cells[i].text));
      }
      marks_.see(cells[i], line.number);
      row.values.push_back(value);
      only_digits_ =
          only_digits_ && cells[i].text.find_first_not_of("-0123456789") == std::string_view::npos;
    }
    if (table_.rows.empty()) {
      first_row_is_range_ = is_range(cells, 0, 0);
    }
    table_.starts_with_range = first_row_is_range_ && !only_digits_;
    table_.rows.push_back(std::move(row));
    after_title_ = false;
    doubts_in_a_row_ = 0;
  }

  /// Any other line is a title or a header, unless it looks too much like a row.
  void add_title(const TableLine& line, const std::vector<Cell>& cells) {
    const std::size_t numbers = form_of(cells).numbers;
    const auto words =
        static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), [](const Cell& cell) {
          return !cell.number && !cell.text.empty();
        }));
    const bool as_wide_as_rows = cells.size() == form_.names + form_.numbers;
    const bool doubtful = numbers > 0 && (as_wide_as_rows || leading_names(cells) == form_.names);
    const bool is_r_page = trim(line.text).starts_with(", , ");
    if (!is_r_page && (numbers > words || (doubtful && ++doubts_in_a_row_ >= form_.numbers))) {
      refuse("{}", table_.doubt.empty() || numbers > words ? flaw(line, cells) : table_.doubt);
    }
    if (table_.doubt.empty() && (doubtful || table_.rows.size() % form_.numbers != 0)) {
      table_.doubt = flaw(line, cells);
    }
    if (table_.rows.empty() && numbers == 0) {
      table_.has_labels = table_.has_labels || as_wide_as_rows || cells.size() + 1 == form_.numbers;
      table_.empty_corner = form_.names == 0 && as_wide_as_rows && cells.size() > 1 &&
                            cells[0].text.empty() && words + 1 == cells.size();
    }
    after_title_ = true;
    factor_ = 1;
  }

  [[nodiscard]] std::string flaw_of_last_line() {
    const auto cells = split_cells(lines_.back(), delimiter_);
    form_.names = form_of(cells).numbers > 0 ? leading_names(cells) : 0;
    return flaw(lines_.back(), cells);
  }

  /// Why the line is not a row like the others.
  [[nodiscard]] std::string flaw(const TableLine& line, const std::vector<Cell>& cells) const {
    for (std::size_t i = form_.names; i < cells.size(); ++i) {
      if (!cells[i].number) {
        return fmt::format("line {}, column {}: {}", line.number, i + 1,
                           cells[i].text.empty() ? "the value is missing"
                                                 : excerpt(cells[i].text) + " is not a number");
      }
    }
    return fmt::format("line {}: a ragged row: it has {} values, but the others have {}{}",
                       line.number, form_of(cells).numbers, form_.numbers,
                       form_.names > 0 ? " after a name" : "");
  }

  std::vector<TableLine> lines_;
  char delimiter_;
  RowForm form_;
  Table table_;
  DecimalMarks marks_;
  double factor_ = 1;
  bool after_title_ = false;
  bool only_digits_ = true;
  bool first_row_is_range_ = false;
  std::size_t doubts_in_a_row_ = 0;
};

}  // namespace

Table read_table(std::string_view text) { return TableReader(text).read(); }

}  // namespace jointeig::io
