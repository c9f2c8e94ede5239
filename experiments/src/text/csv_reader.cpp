#include "text/csv_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "jointeig/io/text.h"
#include "text/format.h"

namespace jointeig::experiments {
namespace {

std::string_view without_spaces(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

/// Takes a field that starts with a quote off the front of `rest`. False if it is not closed.
bool take_quoted(std::string_view& rest, std::string& field) {
  for (std::size_t i = 1; i < rest.size(); ++i) {
    if (rest[i] == '"' && (++i == rest.size() || rest[i] != '"')) {
      rest.remove_prefix(i);
      return true;
    }
    field += rest[i];
  }
  return false;
}

}  // namespace

CsvReader::CsvReader(std::istream& text, const std::filesystem::path& file)
    : text_(text), file_(file.string()) {
  while (read_line()) {
    for (const char separator : {',', ';', '\t'}) {
      separator_ = separator;
      if (split() && fields_.size() > 1 &&
          std::find(fields_.begin(), fields_.end(), "solver") != fields_.end()) {
        header_ = fields_;
        return;
      }
    }
  }
  throw std::invalid_argument(file_ + ": found no CSV header with a column \"solver\"");
}

bool CsvReader::read_line() {
  if (!std::getline(text_, line_)) {
    return false;
  }
  ++line_number_;
  if (line_.ends_with('\r')) {
    line_.pop_back();
  }
  return true;
}

bool CsvReader::split() {
  fields_.clear();
  for (std::string_view rest = line_;;) {
    std::string& field = fields_.emplace_back();
    rest = without_spaces(rest);
    if (rest.starts_with('"') && !take_quoted(rest, field)) {
      return false;
    }
    const std::size_t end = rest.find(separator_);
    field += without_spaces(rest.substr(0, end));
    if (end == std::string_view::npos) {
      return true;
    }
    rest.remove_prefix(end + 1);
  }
}

bool CsvReader::next() {
  const auto is_empty = [](const std::string& field) { return field.empty(); };
  while (read_line()) {
    if (!split()) {
      fail("a quote is not closed");
    }
    if (std::all_of(fields_.begin(), fields_.end(), is_empty)) {
      continue;
    }
    if (fields_.size() != header_.size()) {
      fail(fmt::format("{} fields, but the header has {}", fields_.size(), header_.size()));
    }
    return true;
  }
  return false;
}

std::optional<std::size_t> CsvReader::find_column(std::string_view name) const {
  const auto found = std::find(header_.begin(), header_.end(), name);
  return found == header_.end() ? std::nullopt
                                : std::optional(static_cast<std::size_t>(found - header_.begin()));
}

std::size_t CsvReader::column(std::string_view name) const {
  const auto found = find_column(name);
  if (!found) {
    throw std::invalid_argument(fmt::format("{}: the header has no column \"{}\"", file_, name));
  }
  return *found;
}

std::string CsvReader::text(std::size_t column) const { return as_typed(fields_[column]); }

std::string CsvReader::text_or_number(std::size_t column) const {
  std::string field = fields_[column];
  if (separator_ != ',') {
    std::replace(field.begin(), field.end(), ',', '.');
  }
  return io::parse_double(field) ? field : text(column);
}

double CsvReader::number(std::size_t column) const {
  if (fields_[column].empty()) {
    return not_available;
  }
  const std::optional<double> value =
      io::parse_double(separator_ == ',' ? fields_[column] : text_or_number(column));
  if (!value) {
    fail_field(column, "a number");
  }
  return *value;
}

double CsvReader::required_number(std::size_t column) const {
  const double value = number(column);
  if (std::isnan(value)) {
    fail_field(column, "a number");
  }
  return value;
}

std::size_t CsvReader::count(std::size_t column) const {
  const double value = number(column);
  if (!(value >= 0 && value <= 1e12 && value == std::trunc(value))) {
    fail_field(column, "a whole number that is not negative");
  }
  return static_cast<std::size_t>(value);
}

void CsvReader::fail(std::string_view cause) const {
  throw std::invalid_argument(fmt::format("{}: line {}: {}", file_, line_number_, cause));
}

void CsvReader::fail_field(std::size_t column, std::string_view expected) const {
  fail(fmt::format("column {}: expected {}, got {}", header_[column], expected,
                   io::excerpt(fields_[column])));
}

}  // namespace jointeig::experiments
