#include <fstream>

#include "jointeig/io/atomic_file.h"
#include "matio_handles.h"

namespace jointeig::io {
namespace {

using namespace std::string_view_literals;

/// An attribute's name in HDF5, then its type: a string (0x13) that is padded with zeros (1).
constexpr std::string_view zero_padded_class = "MATLAB_class\0\0\0\0\x13\x01"sv;

}  // namespace

// h5py marks class names as padded, and matio 1.5.23 then reads "double" as "doubl". It gets a
// copy of the file in which they are marked as terminated (0), as MATLAB writes them.
MatFile open_mat73(std::string_view bytes, const std::filesystem::path& path) {
  if (bytes.find(zero_padded_class) == std::string_view::npos) {
    return MatFile(Mat_Open(path.c_str(), MAT_ACC_RDONLY));
  }
  const AtomicFile copy(std::filesystem::temp_directory_path() / "jointeig-copy.mat");
  std::filesystem::permissions(copy.temporary_path(), std::filesystem::perms::owner_read |
                                                          std::filesystem::perms::owner_write);
  std::ofstream stream(copy.temporary_path(), std::ios::binary);
  for (std::size_t at = 0; (at = bytes.find(zero_padded_class)) != std::string_view::npos;) {
    stream << bytes.substr(0, at + zero_padded_class.size() - 1) << '\0';
    bytes.remove_prefix(at + zero_padded_class.size());
  }
  if (!(stream << bytes << std::flush)) {
    throw WriteError("cannot write a copy to " + copy.temporary_path().string());
  }
  return MatFile(Mat_Open(copy.temporary_path().c_str(), MAT_ACC_RDONLY));
}

}  // namespace jointeig::io
