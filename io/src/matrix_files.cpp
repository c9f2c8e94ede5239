#include "jointeig/io/matrix_files.h"

#include <algorithm>
#include <array>

#include "formats.h"
#include "jointeig/io/text.h"
#include "scan.h"
#include "selection.h"

namespace jointeig::io {
namespace {

void refuse_foreign_formats(std::string_view bytes, const std::filesystem::path& path) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> advice{{
      {"\x1F\x8B", "compressed with gzip: unpack it first"},
      {"Octave-1-", "in Octave's own binary format: use save -v7 or a plain save"},
      {"\x89HDF", "plain HDF5, not a MAT file: use save -v7, or write .npy"},
      {"%%MatrixMarket", "in Matrix Market format: convert it to .npy, .mat or CSV"},
      {"\xD0\xCF\x11\xE0", "a spreadsheet: save it as CSV"},
  }};
  for (const auto& [magic, text] : advice) {
    if (bytes.starts_with(magic)) {
      refuse("the file is {}", text);
    }
  }
  if (bytes.empty()) {
    refuse("the file is empty");
  }
  if (path.extension() == ".npy" || path.extension() == ".npz") {
    refuse("the file is truncated, or not from NumPy: its signature is missing");
  }
  if (path.extension() == ".mat" &&
      (bytes.starts_with("MATLAB") || bytes.substr(0, 4).find(std::string(2, '\0')) < 4)) {
    refuse("the file is truncated, or not a MAT file of v5 to v7.3");
  }
}

/// Tables in brackets, as NumPy and MATLAB print them, start like JSON but are not.
Contents parse_json_or_table(std::string_view text) {
  try {
    return parse_json(text);
  } catch (const InputError&) {
    if (!trim(text).starts_with('[')) {
      throw;
    }
    return parse_table(text);
  }
}

/// Text is decoded in place, so that the result can refer to it.
Contents parse_any_format(std::string& bytes, const std::filesystem::path& path) {
  if (bytes.starts_with(npy_magic)) {
    return parse_npy(bytes);
  }
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06")) {
    return parse_npz(bytes);
  }
  if (is_mat(bytes)) {
    return parse_mat(bytes, path);
  }
  refuse_foreign_formats(bytes, path);
  bytes = decode_text(bytes);
  if (path.extension() == ".json") {
    return parse_json(bytes);
  }
  if (trim(bytes).starts_with('{') || trim(bytes).starts_with('[')) {
    return parse_json_or_table(bytes);
  }
  return is_octave_text(bytes) ? parse_octave_text(bytes) : parse_table(bytes);
}

void with_contents(const std::filesystem::path& path, const std::function<void(Contents&)>& use) {
  std::string bytes = read_bytes(path, limits::file_bytes);
  within(path.string(), [&] {
    Contents contents = parse_any_format(bytes, path);
    use(contents);
  });
}

}  // namespace

StackAxis stack_axis_named(const std::string& name) {
  if (name == "first" || name == "last") {
    return name == "first" ? StackAxis::first : StackAxis::last;
  }
  if (name != "auto") {
    refuse("the stack axis is auto, first or last, not {}", excerpt(name));
  }
  return StackAxis::automatic;
}

LoadedMatrices read_matrices(const std::vector<std::filesystem::path>& paths,
                             const ReadOptions& options) {
  if (paths.empty()) {
    refuse("no matrix file was given");
  }
  std::vector<Matrix> matrices;
  std::vector<std::string> notes;
  for (const auto& path : paths) {
    with_contents(path, [&](Contents& contents) {
      append_matrices(contents, options, matrices);
      for (const std::string& note : contents.notes) {
        notes.push_back(fmt::format("{}: {}", path.string(), note));
      }
    });
  }
  return {std::move(matrices), std::move(notes)};
}

Matrix read_basis(const std::filesystem::path& path) {
  std::vector<Matrix> matrices;
  with_contents(path, [&](Contents& contents) {
    ReadOptions options{.variables_option = "the name U"};
    for (const Variable& variable : contents.variables) {
      if (variable.name == "eigenvectors" || variable.name == "U") {
        options.variables = {variable.name};
      }
    }
    append_matrices(contents, options, matrices);
    if (matrices.size() != 1) {
      refuse("a start is one matrix, but the file holds {} and none is named U", matrices.size());
    }
  });
  return std::move(matrices.front());
}

}  // namespace jointeig::io
