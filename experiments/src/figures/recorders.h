#pragma once

#include "jointeig/experiments/config.h"

// The elements of a config's `record`. Each writes <kind>.csv; docs/figures.md has the columns.

namespace jointeig::experiments {

std::unique_ptr<Recorder> read_trace_recorder(const ConfigNode& node, const Config& config);
std::unique_ptr<Recorder> read_line_search_recorder(const ConfigNode& node, const Config& config);
std::unique_ptr<Recorder> read_ratio_recorder(const ConfigNode& node, const Config& config);
std::unique_ptr<Recorder> read_start_ratio_recorder(const ConfigNode& node, const Config& config);
std::unique_ptr<Recorder> read_normalized_cost_recorder(const ConfigNode& node,
                                                        const Config& config);
std::unique_ptr<Recorder> read_surface_recorder(const ConfigNode& node, const Config& config);
std::unique_ptr<Recorder> read_slices_recorder(const ConfigNode& node, const Config& config);
std::unique_ptr<Recorder> read_samples_recorder(const ConfigNode& node, const Config& config);

/// A recorder whose file has curves under labels that are no solver's.
class SeriesRecorder : public Recorder {
 public:
  [[nodiscard]] virtual std::vector<std::string> added_labels() const = 0;
};

/// A recorder that needs no more than the finished trials, and makes the text of one file.
std::unique_ptr<Recorder> file_recorder(std::string name,
                                        std::function<std::string(const FinishedRun&)> content);

}  // namespace jointeig::experiments
