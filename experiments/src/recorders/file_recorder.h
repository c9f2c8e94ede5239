#pragma once

#include "model/experiment.h"

namespace jointeig::experiments {

/// A recorder that needs no more than the finished trials, and makes the text of one file.
std::unique_ptr<Recorder> file_recorder(std::string name,
                                        std::function<std::string(const FinishedRun&)> content);

}  // namespace jointeig::experiments
