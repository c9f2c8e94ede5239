#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The values of a command's options. A bad one throws InputError, which names the option.

namespace jointeig::cli {

/// The items of each use of an option, in one list.
std::vector<std::string> split_at_commas(const std::vector<std::string>& lists);

double number_of_option(std::string_view option, std::string_view text);

/// From 0 to `most`.
int count_of_option(std::string_view option, std::int64_t value, std::int64_t most);

}  // namespace jointeig::cli
