# The target jointeig_lapack: OpenBLAS if it is there, else any LAPACK with 32-bit integers.
# CMake's own BLA_VENDOR and BLA_STATIC choose another.

set(BLA_SIZEOF_INTEGER 4)
if(NOT DEFINED BLA_VENDOR AND NOT DEFINED ENV{BLA_VENDOR})
  set(BLA_VENDOR OpenBLAS)
  find_package(LAPACK QUIET)
  unset(BLA_VENDOR)
endif()
if(NOT LAPACK_FOUND)
  find_package(LAPACK QUIET)
endif()
if(NOT LAPACK_FOUND)
  message(FATAL_ERROR "LAPACK is needed, and was not found. Install OpenBLAS (libopenblas-dev on "
                      "Debian and Ubuntu), or point CMAKE_PREFIX_PATH to it.")
endif()

add_library(jointeig_lapack INTERFACE IMPORTED GLOBAL)
target_link_libraries(jointeig_lapack INTERFACE LAPACK::LAPACK)

include(CheckFunctionExists)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES ${LAPACK_LIBRARIES})
set(CMAKE_REQUIRED_QUIET ON)
check_function_exists(openblas_get_parallel JOINTEIG_HAS_OPENBLAS)
cmake_pop_check_state()
if(JOINTEIG_HAS_OPENBLAS)
  target_compile_definitions(jointeig_lapack INTERFACE JOINTEIG_HAS_OPENBLAS)
endif()
