#pragma once

#include <filesystem>
#include <string_view>

#include "jointeig/io/output.h"
#include "variable.h"

// One parser per format. The bytes or the decoded text must outlive the result. Messages give the
// place within the file; the caller adds the file's name.

namespace jointeig::io {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

Contents parse_npy(std::string_view bytes);
Contents parse_npz(std::string_view bytes);
Contents parse_json(std::string_view text);
Contents parse_table(std::string_view text);

bool is_octave_text(std::string_view text);
/// Also the bytes as Octave wrote them, since it counts the length of a string in bytes.
Contents parse_octave_text(std::string_view text);

/// These two look into a cell array or a struct only if is_wanted().
Contents parse_mat5(std::string_view bytes, const Names& wanted);
Contents parse_mat73(const std::filesystem::path& path, const Names& wanted);

using TableParser = std::function<Contents(std::string_view text)>;

/// Parses the file in the format that its content shows, and puts its name before any error of
/// that or of `use`. `wanted` has the variables that the user named, if any.
void with_contents(const std::filesystem::path& path, const Names& wanted,
                   const std::function<void(Contents&)>& use,
                   const TableParser& table_parser = parse_table);

void write_npz(const std::filesystem::path& path, const std::vector<Field>& fields);
void write_mat(const std::filesystem::path& path, const std::vector<Field>& fields);

}  // namespace jointeig::io
