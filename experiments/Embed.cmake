# Compiles files into jointeig_experiments as text, so that it works wherever it is put.
# configs/schema.json becomes embedded::schema_json in "embedded_files.h".
function(jointeig_embed_files)
  set(constants "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} text)
    get_filename_component(name ${file} NAME)
    string(MAKE_C_IDENTIFIER ${name} name)
    string(APPEND constants "inline constexpr const char* ${name} = R\"embedded(${text})embedded\";\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  file(CONFIGURE OUTPUT generated/embedded_files.h @ONLY CONTENT [[
#pragma once
namespace jointeig::experiments::embedded {
@constants@}
]])
  target_include_directories(jointeig_experiments PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
endfunction()
