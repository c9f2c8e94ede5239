#include "harmonics_plot.h"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "command.h"
#include "harmonics_report.h"
#include "jointeig/io/atomic_file.h"

namespace jointeig::cli {
namespace {

class ScratchFolder {
 public:
  ScratchFolder() : name_((std::filesystem::temp_directory_path() / "jointeig-XXXXXX").string()) {
    if (mkdtemp(name_.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), "cannot make " + name_);
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(name_, ignored);
  }

  [[nodiscard]] std::filesystem::path path() const { return name_; }

 private:
  std::string name_;
};

bool plots_succeed(const std::string& command, const std::vector<std::string>& arguments) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    try {
      become_plots(command, arguments);
    } catch (const std::exception& error) {
      fmt::print(stderr, "jointeig: {}\n", error.what());
    }
    _exit(exit_bad_input);
  }
  int status = 0;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

}  // namespace

void check_plot_path(const std::filesystem::path& picture, const std::filesystem::path& input) {
  if (const auto type = picture.extension(); type != ".png" && type != ".pdf" && type != ".svg") {
    throw io::InputError(
        fmt::format("cannot draw {}: its name must end in .png, .pdf or .svg", picture.string()));
  }
  if (std::error_code missing; std::filesystem::equivalent(picture, input, missing)) {
    throw io::InputError(fmt::format("will not draw over the input file {}", input.string()));
  }
  const io::AtomicFile never_committed(picture);
}

void plot_spectra(const std::filesystem::path& picture, const std::filesystem::path& input,
                  const Samples& samples, const HarmonicsResult& fit, bool in_cycles) {
  std::vector<io::Field> fields = harmonics_fields(fit);
  fields.push_back({"samples", Matrix(samples.values)});
  fields.push_back({"fit", Matrix(synthesize(fit).values)});
  fields.push_back({"in_cycles", std::int64_t{in_cycles ? 1 : 0}});
  const ScratchFolder folder;
  const std::filesystem::path source = folder.path() / "fit.npz";
  io::write_fields(source, fields);
  if (!plots_succeed("spectra",
                     {"--", source.string(), picture.string(), input.filename().string()})) {
    throw io::WriteError(fmt::format("{} was not drawn", picture.string()));
  }
}

}  // namespace jointeig::cli
