#include <sys/mman.h>
#include <unistd.h>

#include "exercise.h"

// A MAT v5 header goes before the input. matio needs a path, which a file in memory provides.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("input.mat", 0);
  return jointeig::io::exercise(data, size, [](std::string& bytes) {
    bytes.insert(0, std::string(124, ' ') + std::string{0, 1, 'I', 'M'});
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) < 0) {
      std::abort();
    }
    return jointeig::io::parse_mat(bytes, "/proc/self/fd/" + std::to_string(file));
  });
}
