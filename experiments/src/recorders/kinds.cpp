#include "config/kinds.h"

#include "figures/recorders.h"

namespace jointeig::experiments {
namespace {

struct RecorderKind {
  std::string name;
  std::unique_ptr<Recorder> (*read)(const ConfigNode& node, const Config& config);
};

const std::vector<RecorderKind>& recorder_table() {
  static const std::vector<RecorderKind> kinds = {
      {"trace", read_trace_recorder},
      {"line_search", read_line_search_recorder},
      {"ratio", read_ratio_recorder},
      {"start_ratio", read_start_ratio_recorder},
      {"normalized_cost", read_normalized_cost_recorder},
      {"surface", read_surface_recorder},
      {"slices", read_slices_recorder},
      {"samples", read_samples_recorder},
  };
  return kinds;
}

}  // namespace

std::vector<std::string> recorder_kinds() { return names_of(recorder_table()); }

std::unique_ptr<Recorder> read_recorder(const ConfigNode& node, const Config& config) {
  return kind_of(node, recorder_table()).read(node, config);
}

}  // namespace jointeig::experiments
