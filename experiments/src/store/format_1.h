#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "store/journal.h"
#include "store/manifest.h"

// Run folders of release 0.1.0, which has format 1.
//
// Its code hash is not today's, so by the usual rule all its trials would be computed again. But
// its solvers and problems still give the same values, up to rounding. So a trial is taken over if
// that release would take it for the same config: its entry, its own source files and what is
// recorded are unchanged. Such a trial lacks the metrics that have come since.

namespace jointeig::experiments {

/// The manifest with today's fingerprint for each label whose trials are taken over. `config` is
/// the one that it holds. A manifest of a later format comes back as it is.
Manifest upgraded_manifest(Manifest manifest, const Config& config);

/// Hands `receive` every trial of a folder's journal of version 1 as a frame of version 2. The
/// trials that `wanted` or the folder's own config can take over get today's fingerprints, and the
/// others keep theirs.
void convert_journal(const std::filesystem::path& folder, const Config& wanted,
                     const std::function<void(std::string_view frame)>& receive);

}  // namespace jointeig::experiments
