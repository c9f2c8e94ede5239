#include "named_options.h"

#include <cctype>

namespace jointeig::mex {
namespace {

std::string key_of(const std::string& name) {
  std::string key;
  for (const unsigned char character : name) {
    if (character != '_' && character != '-') {
      key += static_cast<char>(std::tolower(character));
    }
  }
  return key;
}

}  // namespace

NamedOptions::NamedOptions(Arguments arguments) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (mxIsStruct(arguments[i]) && mxGetNumberOfElements(arguments[i]) == 1) {
      for (int field = 0; field < mxGetNumberOfFields(arguments[i]); ++field) {
        const std::string name = mxGetFieldNameByNumber(arguments[i], field);
        given_[key_of(name)] = {name, mxGetFieldByNumber(arguments[i], 0, field)};
      }
      continue;
    }
    const std::string name = text_of(arguments[i], "the name of an option");
    if (++i == arguments.size()) {
      refuse("the option '" + name + "' has no value; options come as pairs: 'name', value");
    }
    given_[key_of(name)] = {name, arguments[i]};
  }
}

const mxArray* NamedOptions::take(const std::string& name) {
  known_ += (known_.empty() ? "" : ", ") + name;
  const auto entry = given_.extract(key_of(name));
  const mxArray* value = entry ? entry.mapped().value : nullptr;
  return value == nullptr || mxIsEmpty(value) ? nullptr : value;
}

void NamedOptions::refuse_unknown() const {
  if (!given_.empty()) {
    refuse("there is no option '" + given_.begin()->second.name + "'; the options are " + known_);
  }
}

}  // namespace jointeig::mex
