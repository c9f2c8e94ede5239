#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "jointeig/io/sample_files.h"

// Any input must give finite samples or an InputError. A file in memory provides the path.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("samples", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) < 0) {
    std::abort();
  }
  try {
    const auto loaded = jointeig::io::read_samples("/proc/self/fd/" + std::to_string(file));
    if (!loaded.samples.values.allFinite()) {
      std::abort();
    }
  } catch (const jointeig::io::InputError&) {
    return 0;
  }
  return 0;
}
