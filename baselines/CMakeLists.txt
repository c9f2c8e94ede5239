# Every .cpp file in this folder is a solver, and is picked up by the next build.
file(GLOB solvers CONFIGURE_DEPENDS *.cpp)
jointeig_public_library(baselines registry/registry.cpp ${solvers})
target_link_libraries(jointeig_baselines PUBLIC jointeig::core)
# Solver files are free to use the same private names.
set_target_properties(jointeig_baselines PROPERTIES UNITY_BUILD OFF)
