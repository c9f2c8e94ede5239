#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <string>

#include "config/config.h"

namespace jointeig::experiments::support {

/// A `random` config. `problem` and `rest` are further keys, each with its leading comma.
inline Config random_config(const std::string& solvers, const std::string& problem = "",
                            const std::string& rest = "", const Overrides& overrides = {}) {
  return parse_config(R"({"name": "test", "realizations": 4, "solvers": [)" + solvers + R"(],
      "problem": {"kind": "random", "sizes": [{"n": 4, "K": 3}], "snr_db": [20, 40])" +
                          problem + "}" + rest + "}",
                      "test.json", {}, overrides);
}

/// Gives each test a folder that does not exist yet.
class WithScratchFolder : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(folder); }

  const std::filesystem::path folder =
      std::filesystem::path(testing::TempDir()) / ("jointeig-run-" + std::to_string(getpid()));
};

}  // namespace jointeig::experiments::support
