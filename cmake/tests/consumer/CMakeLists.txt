# An outside project. It takes jointeig from the folder JOINTEIG_SOURCE, or else as installed.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(JOINTEIG_SOURCE)
  add_subdirectory(${JOINTEIG_SOURCE} jointeig)
else()
  find_package(jointeig 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE jointeig::core jointeig::baselines)
target_compile_options(consumer PRIVATE -march=native)
