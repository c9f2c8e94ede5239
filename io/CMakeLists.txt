file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_library(jointeig_io STATIC ${sources})
jointeig_target_defaults(jointeig_io)
target_include_directories(jointeig_io PUBLIC include)
target_link_libraries(jointeig_io PUBLIC jointeig::core fmt::fmt
                      PRIVATE nlohmann_json::nlohmann_json PkgConfig::matio ZLIB::ZLIB)

jointeig_unit_tests(io jointeig_io ZLIB::ZLIB)
jointeig_fuzzers(jointeig_io)
