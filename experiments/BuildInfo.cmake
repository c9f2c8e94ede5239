# Runs at every build, and rewrites ${output} only if the commit or a hashed source has changed.
cmake_minimum_required(VERSION 3.22)
get_filename_component(folder ${output} DIRECTORY)
include(${folder}/hashed_sources.cmake)

set(hashes "")
foreach(source IN LISTS shared_code)
  file(SHA256 ${source} hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA256 shared_hash "${hashes}")

foreach(kind solver problem)
  set(${kind}_hashes "")
  foreach(source IN LISTS ${kind}_code)
    file(SHA256 ${source} hash)
    get_filename_component(name ${source} NAME)
    string(APPEND ${kind}_hashes "      {R\"(${name})\", \"${hash}\"},\n")
  endforeach()
endforeach()

set(commit "")
if(EXISTS ${root}/.git)
  execute_process(COMMAND git -C ${root} describe --always --dirty --abbrev=40 --exclude=*
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()

file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "model/build_info.h"

namespace jointeig::experiments {

const BuildInfo& build_info() {
  static const BuildInfo info{"@version@", "@commit@", "@shared_hash@", {
@solver_hashes@  }, {
@problem_hashes@  }};
  return info;
}

}  // namespace jointeig::experiments
]])
