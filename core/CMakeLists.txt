file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
jointeig_public_library(core ${sources})
target_include_directories(jointeig_core PRIVATE src)
target_include_directories(jointeig_core SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_link_libraries(jointeig_core PUBLIC Eigen3::Eigen PRIVATE hwy::hwy OpenMP::OpenMP_CXX)
# It includes itself, once per instruction set.
set_source_files_properties(src/kernels/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
