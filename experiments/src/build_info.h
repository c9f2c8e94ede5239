#pragma once

#include <map>
#include <string>

namespace jointeig::experiments {

/// Written by BuildInfo.cmake.
struct BuildInfo {
  std::string version;
  std::string commit;
  std::string shared_code_hash;                      ///< core, problems, metrics and recorders
  std::map<std::string, std::string> solver_hashes;  ///< by the file's name in baselines/
};

const BuildInfo& build_info();

}  // namespace jointeig::experiments
