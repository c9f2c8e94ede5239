# Compiles the adapters into jointeig_experiments as text, so that they work wherever it is put.
foreach(ending py m)
  set(file ${CMAKE_CURRENT_LIST_DIR}/adapter.${ending})
  file(READ ${file} adapter_${ending})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
file(CONFIGURE OUTPUT generated/adapter_sources.h @ONLY CONTENT [[
#pragma once
inline constexpr const char* python_adapter_source = R"adapter(@adapter_py@)adapter";
inline constexpr const char* matlab_adapter_source = R"adapter(@adapter_m@)adapter";
]])
target_include_directories(jointeig_experiments PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
