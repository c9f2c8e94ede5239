#include "config/kinds.h"

#include "jointeig/experiments/recorder.h"

namespace jointeig::experiments {
namespace {

struct RecorderKind {
  std::string name;
  std::unique_ptr<Recorder> (*read)(const ConfigNode& node, const Config& config);
};

const std::vector<RecorderKind>& recorder_table() {
  static const std::vector<RecorderKind> kinds = {
      // {"trace", read_trace_recorder},
  };
  return kinds;
}

}  // namespace

std::vector<std::string> recorder_kinds() { return names_of(recorder_table()); }

std::unique_ptr<Recorder> read_recorder(const ConfigNode& node, const Config& config) {
  return kind_of(node, recorder_table()).read(node, config);
}

}  // namespace jointeig::experiments
