#include <algorithm>

#include "formats.h"
#include "jointeig/io/memory.h"
#include "table_rows.h"

// The last step of reading a table: which of its numbers are labels, and where matrices end.

namespace jointeig::io {
namespace {

std::size_t width_of(const Table& table) { return table.rows.front().values.size(); }

/// Whether the first column counts from 0 or 1, all the way down or anew for each matrix.
bool first_column_counts(const Table& table, std::size_t n) {
  const Complex start = table.rows.front().values.front();
  bool throughout = start == 0.0 || start == 1.0;
  bool per_matrix = throughout;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const Complex count = table.rows[i].values.front() - start;
    throughout = throughout && count == static_cast<double>(i);
    per_matrix = per_matrix && count == static_cast<double>(i % n);
  }
  return throughout || per_matrix;
}

bool has_numbers_as_row_names(const Table& table) {
  const std::size_t n = width_of(table) - 1;
  if (table.empty_corner) {
    return true;
  }
  const bool is_plain_2x2 = n == 1 && table.rows.size() % 2 == 0;
  return table.has_labels && n > 0 && !is_plain_2x2 && table.rows.size() % n == 0 &&
         first_column_counts(table, n);
}

void drop_numeric_labels(Table& table, std::vector<std::string>& notes) {
  if (has_numbers_as_row_names(table)) {
    for (TableRow& row : table.rows) {
      row.values.erase(row.values.begin());
    }
    if (!table.empty_corner) {
      notes.emplace_back("the first column counts the rows, so it is taken as their names");
    }
  } else if (table.starts_with_range && table.rows.size() > 1 &&
             table.rows.size() % width_of(table) == 1) {
    notes.push_back(fmt::format("line {} counts the columns, so it is taken as a header",
                                table.rows.front().line));
    table.rows.erase(table.rows.begin());
  }
}

[[noreturn]] void refuse_rows(const Table& table, std::size_t first, std::size_t end) {
  if (!table.doubt.empty()) {
    refuse("{}", table.doubt);
  }
  refuse("lines {} to {}: {} rows of {} values are not a square matrix, nor a stack of them",
         table.rows[first].line, table.rows[end - 1].line, end - first, width_of(table));
}

/// The heights of the runs of rows that the marked rows begin.
std::vector<std::size_t> run_heights(const Table& table, bool TableRow::*begins_run) {
  std::vector<std::size_t> heights;
  for (const TableRow& row : table.rows) {
    if (heights.empty() || row.*begins_run) {
      heights.push_back(0);
    }
    ++heights.back();
  }
  return heights;
}

/// Titles stand between matrices. Blank lines may stand anywhere, but where they cut the table
/// into equal blocks, those are the matrices.
void check_stacking(const Table& table) {
  const std::size_t n = width_of(table);
  std::size_t first = 0;
  for (const std::size_t height : run_heights(table, &TableRow::after_title)) {
    if (height % n != 0) {
      refuse_rows(table, first, first + height);
    }
    first += height;
  }
  const auto blocks = run_heights(table, &TableRow::after_gap);
  if (table.rows.size() > n && blocks[0] > 1 && blocks[0] % n != 0 &&
      std::count(blocks.begin(), blocks.end(), blocks[0]) == std::ssize(blocks)) {
    refuse_rows(table, 0, blocks[0]);
  }
}

/// MATLAB's A(:,:) lays the pages of a 3-D array side by side.
bool stands_side_by_side(const Table& table) {
  const std::size_t n = table.rows.size();
  return n > 1 && width_of(table) > n && width_of(table) % n == 0 && table.doubt.empty() &&
         run_heights(table, &TableRow::after_title).size() == 1;
}

Array stack_of(const Table& table, bool side_by_side) {
  const std::size_t n = side_by_side ? table.rows.size() : width_of(table);
  const std::size_t K = (side_by_side ? width_of(table) : table.rows.size()) / n;
  std::vector<Complex> values;
  values.reserve(K * n * n);
  for (std::size_t k = 0; k < K; ++k) {
    for (std::size_t i = 0; i < n; ++i) {
      const Complex* row =
          side_by_side ? &table.rows[i].values[k * n] : table.rows[k * n + i].values.data();
      values.insert(values.end(), row, row + n);
    }
  }
  Array stack = loaded_array({K, n, n}, false, std::move(values));
  stack.first_axis_counts = true;
  return stack;
}

void require_memory_for_table(std::string_view text) {
  const auto count_of = [&](std::string_view characters) {
    return static_cast<double>(std::count_if(text.begin(), text.end(), [&](char c) {
      return std::find(characters.begin(), characters.end(), c) != characters.end();
    }));
  };
  require_memory(2 * sizeof(Complex) * count_of(",;|\t ") + 256 * count_of("\n]"), "reading it");
}

/// Spreadsheets and web pages pad with no-break spaces.
std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view no_break_space = "\u00A0";
  std::string plain(text);
  for (auto at = plain.find(no_break_space); at != std::string::npos;
       at = plain.find(no_break_space, at)) {
    plain[at] = plain[at + 1] = ' ';
  }
  return plain;
}

}  // namespace

Contents parse_table(std::string_view text) {
  require_memory_for_table(text);
  Table table = read_table(with_plain_spaces(text));
  Contents contents;
  drop_numeric_labels(table, contents.notes);
  const bool side_by_side = stands_side_by_side(table);
  if (side_by_side) {
    contents.notes.push_back(
        fmt::format("{0} rows of {1} values are taken as {0}x{0} matrices side by side",
                    table.rows.size(), width_of(table)));
  } else {
    check_stacking(table);
  }
  if (width_of(table) == 1 && table.rows.size() > 1) {
    contents.notes.emplace_back("each value of this single column is taken as a 1x1 matrix");
  }
  contents.add({.arrays = {stack_of(table, side_by_side)}});
  return contents;
}

}  // namespace jointeig::io
