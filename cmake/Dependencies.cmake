# Each library is looked for on the system first. Where it is missing, a pinned release is
# downloaded into the build folder and linked statically, which needs no root.

include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

# jointeig_fetch(name url [NO_BUILD] [OFF options...]) sets <name>_SOURCE_DIR.
function(jointeig_fetch name url)
  cmake_parse_arguments(arg NO_BUILD "" OFF ${ARGN})
  message(STATUS "${name} is not installed: fetching ${url}")
  message(STATUS "(Without access to it: `./run_all.sh build` installs Debian's packages instead.)")
  set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)  # the variables below override a project's option()
  set(CMAKE_POLICY_VERSION_MINIMUM 3.5)  # CMake 4 refuses older projects without it
  set(CMAKE_UNITY_BUILD OFF)
  set(BUILD_SHARED_LIBS OFF)
  foreach(option IN LISTS arg_OFF)
    set(${option} OFF)
  endforeach()
  FetchContent_Declare(${name} URL ${url} SOURCE_SUBDIR no-such-folder)
  FetchContent_MakeAvailable(${name})
  if(NOT arg_NO_BUILD)
    # EXCLUDE_FROM_ALL keeps its programs out of our build, and its files out of our install.
    add_subdirectory(${${name}_SOURCE_DIR} ${${name}_BINARY_DIR} EXCLUDE_FROM_ALL)
  endif()
  set(${name}_SOURCE_DIR ${${name}_SOURCE_DIR} PARENT_SCOPE)
endfunction()

# Gives a fetched library the name that its installed form has.
function(jointeig_import name)
  cmake_parse_arguments(arg "" "" "INCLUDE;LINK" ${ARGN})
  add_library(${name} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${name} INTERFACE ${arg_INCLUDE})
  target_link_libraries(${name} INTERFACE ${arg_LINK})
endfunction()

set(github https://github.com)

find_package(OpenMP REQUIRED COMPONENTS CXX)
include(${CMAKE_CURRENT_LIST_DIR}/Lapack.cmake)

if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 3.4 QUIET NO_MODULE)
endif()
if(NOT TARGET Eigen3::Eigen)
  jointeig_fetch(eigen https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz NO_BUILD)
  jointeig_import(Eigen3::Eigen INCLUDE ${eigen_SOURCE_DIR})
endif()

find_package(hwy 1.0.3 QUIET)
if(NOT TARGET hwy::hwy)
  jointeig_fetch(highway ${github}/google/highway/archive/refs/tags/1.0.7.tar.gz
                 OFF HWY_ENABLE_CONTRIB HWY_ENABLE_EXAMPLES HWY_ENABLE_INSTALL HWY_ENABLE_TESTS)
  jointeig_import(hwy::hwy LINK hwy)
endif()

find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)
if(NOT RANDOM123_INCLUDE_DIR)
  jointeig_fetch(random123 ${github}/DEShawResearch/random123/archive/refs/tags/v1.14.0.tar.gz NO_BUILD)
  set(RANDOM123_INCLUDE_DIR ${random123_SOURCE_DIR}/include)
endif()

if(JOINTEIG_BUILD_SUITE)
  find_package(ZLIB REQUIRED)

  find_package(nlohmann_json 3.11 QUIET)
  if(NOT TARGET nlohmann_json::nlohmann_json)
    jointeig_fetch(json ${github}/nlohmann/json/archive/refs/tags/v3.11.2.tar.gz NO_BUILD)
    jointeig_import(nlohmann_json::nlohmann_json INCLUDE ${json_SOURCE_DIR}/include)
  endif()

  find_package(fmt 9 QUIET)
  if(NOT TARGET fmt::fmt)
    jointeig_fetch(fmt ${github}/fmtlib/fmt/archive/refs/tags/9.1.0.tar.gz)
  endif()

  find_package(CLI11 2.1 QUIET)
  if(NOT TARGET CLI11::CLI11)
    jointeig_fetch(cli11 ${github}/CLIUtils/CLI11/archive/refs/tags/v2.1.2.tar.gz NO_BUILD)
    jointeig_import(CLI11::CLI11 INCLUDE ${cli11_SOURCE_DIR}/include)
  endif()

  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(matio QUIET IMPORTED_TARGET matio)
  endif()
  if(NOT TARGET PkgConfig::matio)
    set(matio_off MATIO_SHARED MATIO_BUILD_TESTING)
    find_package(HDF5 QUIET)
    if(NOT HDF5_FOUND)
      message(WARNING "HDF5 is not installed: this build will not read MAT files of version 7.3.")
      list(APPEND matio_off MATIO_WITH_HDF5 MATIO_MAT73)
    endif()
    jointeig_fetch(matio ${github}/tbeu/matio/archive/refs/tags/v1.5.28.tar.gz
                   OFF ${matio_off} HDF5_USE_STATIC_LIBRARIES)
    jointeig_import(PkgConfig::matio LINK matio)
  endif()
endif()

if(JOINTEIG_BUILD_TESTS)
  find_package(GTest QUIET)
  if(NOT TARGET GTest::gmock)
    jointeig_fetch(googletest ${github}/google/googletest/archive/refs/tags/release-1.12.1.tar.gz
                   OFF INSTALL_GTEST)
  endif()
endif()

if(JOINTEIG_BUILD_BENCHMARKS)
  find_package(benchmark QUIET)
  if(NOT TARGET benchmark::benchmark)
    jointeig_fetch(benchmark ${github}/google/benchmark/archive/refs/tags/v1.7.1.tar.gz
                   OFF BENCHMARK_ENABLE_TESTING BENCHMARK_ENABLE_INSTALL BENCHMARK_ENABLE_WERROR)
  endif()
endif()
