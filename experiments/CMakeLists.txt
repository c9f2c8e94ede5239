file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)

# The hashes of the sources that trials depend on, made anew when one of them changes.
file(GLOB_RECURSE shared_code CONFIGURE_DEPENDS
     ${PROJECT_SOURCE_DIR}/core/include/*.h ${PROJECT_SOURCE_DIR}/core/src/*.h
     ${PROJECT_SOURCE_DIR}/core/src/*.cpp ${PROJECT_SOURCE_DIR}/baselines/*.h
     src/problems/*.h src/problems/*.cpp src/methods/*.h src/methods/*.cpp src/recorders/*.h
     src/recorders/*.cpp)
file(GLOB solver_code CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/baselines/*.cpp)
set(build_info ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
file(CONFIGURE OUTPUT hashed_sources.cmake
     CONTENT "set(shared_code [[${shared_code}]])\nset(solver_code [[${solver_code}]])\n" @ONLY)
add_custom_target(jointeig_build_info
  COMMAND ${CMAKE_COMMAND} -Droot=${PROJECT_SOURCE_DIR} -Doutput=${build_info}
          -Dversion=${PROJECT_VERSION} -P ${CMAKE_CURRENT_SOURCE_DIR}/BuildInfo.cmake
  BYPRODUCTS ${build_info}
  COMMENT "Hashing the sources"
  VERBATIM)
set_source_files_properties(${build_info} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(jointeig_experiments STATIC ${sources} ${build_info})
add_library(jointeig::experiments ALIAS jointeig_experiments)
add_dependencies(jointeig_experiments jointeig_build_info)
jointeig_target_defaults(jointeig_experiments)
target_include_directories(jointeig_experiments PUBLIC include PRIVATE src)
include(adapters/Embed.cmake)
find_package(Threads REQUIRED)
target_link_libraries(jointeig_experiments
  PUBLIC jointeig::baselines jointeig_io nlohmann_json::nlohmann_json
  PRIVATE OpenMP::OpenMP_CXX Threads::Threads)

jointeig_fuzzers(jointeig::experiments)
jointeig_unit_tests(experiments jointeig::experiments)
if(JOINTEIG_BUILD_TESTS)
  target_include_directories(experiments_tests PRIVATE src)
  target_compile_definitions(experiments_tests PRIVATE JOINTEIG_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
endif()
