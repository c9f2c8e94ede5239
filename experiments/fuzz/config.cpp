#include "config/config.h"

#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "jointeig/io/text.h"

// Any bytes are either refused with a message, or give a config whose resolved form reads back as
// itself.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using jointeig::experiments::parse_config;
  std::string resolved;
  try {
    const std::string text = jointeig::io::decode_text(std::string(data, data + size));
    for (const char* opens_files :
         {"\"files\"", "\"python\"", "\"octave\"", "\"matlab\"", "\"command\""}) {
      if (text.find(opens_files) != std::string::npos) {
        return 0;
      }
    }
    resolved = parse_config(text, "fuzz", {}).resolved;
  } catch (const std::invalid_argument&) {
    return 0;
  } catch (const jointeig::io::InputError&) {
    return 0;
  }
  if (parse_config(resolved, "resolved", {}).resolved != resolved) {
    std::abort();
  }
  return 0;
}
