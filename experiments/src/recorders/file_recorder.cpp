#include "recorders/file_recorder.h"

#include <utility>

#include "jointeig/io/atomic_file.h"

namespace jointeig::experiments {
namespace {

class FileRecorder : public Recorder {
 public:
  FileRecorder(std::string name, std::function<std::string(const FinishedRun&)> content)
      : content_(std::move(content)) {
    files = {std::move(name)};
  }

  void write(const FinishedRun& run) const override {
    io::write_atomically(run.folder / files.front(), content_(run));
  }

 private:
  std::function<std::string(const FinishedRun&)> content_;
};

}  // namespace

std::unique_ptr<Recorder> file_recorder(std::string name,
                                        std::function<std::string(const FinishedRun&)> content) {
  return std::make_unique<FileRecorder>(std::move(name), std::move(content));
}

}  // namespace jointeig::experiments
