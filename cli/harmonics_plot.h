#pragma once

#include <filesystem>

#include "jointeig/harmonics.h"

namespace jointeig::cli {

/// Throws unless `picture` ends in .png, .pdf or .svg, can be written, and is not the input.
void check_plot_path(const std::filesystem::path& picture, const std::filesystem::path& input);

/// Has the plots draw the spectra of the samples, the fit and the residual.
void plot_spectra(const std::filesystem::path& picture, const std::filesystem::path& input,
                  const Samples& samples, const HarmonicsResult& fit, bool in_cycles);

}  // namespace jointeig::cli
