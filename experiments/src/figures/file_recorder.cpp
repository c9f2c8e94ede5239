#include <utility>

#include "figures/recorders.h"
#include "jointeig/io/atomic_file.h"

namespace jointeig::experiments {
namespace {

class FileRecorder : public Recorder {
 public:
  FileRecorder(std::string name, std::function<std::string(const FinishedRun&)> content)
      : name_(std::move(name)), content_(std::move(content)) {}

  [[nodiscard]] bool keeps_records() const override { return false; }
  [[nodiscard]] std::vector<std::string> files() const override { return {name_}; }

  void write(const FinishedRun& run) const override {
    io::write_atomically(run.folder / name_, content_(run));
  }

 private:
  std::string name_;
  std::function<std::string(const FinishedRun&)> content_;
};

}  // namespace

std::unique_ptr<Recorder> file_recorder(std::string name,
                                        std::function<std::string(const FinishedRun&)> content) {
  return std::make_unique<FileRecorder>(std::move(name), std::move(content));
}

}  // namespace jointeig::experiments
