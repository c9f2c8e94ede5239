#pragma once

#include "table_lines.h"

namespace jointeig::io {

struct TableRow {
  std::size_t line = 0;
  std::vector<Complex> values;
  bool after_gap = false;
  bool after_title = false;  ///< or after a header
};

/// The numbers of a text file, without its titles, its headers and row names made of text.
struct Table {
  std::vector<TableRow> rows;  ///< not empty, and all of one length

  bool has_labels = false;         ///< a header, or names before the rows
  bool empty_corner = false;       ///< the header leaves its first cell empty, above numbers
  bool starts_with_range = false;  ///< the first row reads "0,1,2,...", unlike the others

  /// What is wrong with the first line that was taken for a title but could be a damaged row.
  std::string doubt;
};

Table read_table(std::string_view text);

}  // namespace jointeig::io
