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
Contents parse_octave_text(std::string_view text);

bool is_mat(std::string_view bytes);
/// matio opens the file itself, so this takes its path too.
Contents parse_mat(std::string_view bytes, const std::filesystem::path& path);

/// Checks that every size in a MAT v5 file fits the data that follow, and counts its variables.
std::size_t check_mat5(std::string_view bytes);

void write_npz(const std::filesystem::path& path, const std::vector<Field>& fields);
void write_mat(const std::filesystem::path& path, const std::vector<Field>& fields);

}  // namespace jointeig::io
