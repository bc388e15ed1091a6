# Programs share most of their templates, so one unit for many of them compiles in a fraction of the time. Each gets a
# namespace of its own there, after all that it includes, so that its main and its helpers meet no others.

function(seisfield_write_merged unit before after)
  set(includes "")
  set(bodies "")
  foreach(source IN LISTS ARGN)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(STRINGS ${source} lines REGEX "^#include")
    list(APPEND includes ${lines})
    get_filename_component(name ${source} NAME_WE)
    string(MAKE_C_IDENTIFIER ${name} name)
    string(APPEND bodies "namespace program_${name} {\n#include \"${source}\"\n}\n")
  endforeach()
  list(JOIN includes "\n" includes)
  file(CONFIGURE OUTPUT ${unit} CONTENT "${includes}\n${before}\n${bodies}${after}\n" @ONLY)
endfunction()

# A static library of the programs, for seisfield_add_merged_program.
function(seisfield_merge_programs library)
  seisfield_write_merged(${CMAKE_CURRENT_BINARY_DIR}/${library}.cpp "" "" ${ARGN})
  add_library(${library} STATIC ${CMAKE_CURRENT_BINARY_DIR}/${library}.cpp)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    target_compile_options(seisfield_settings INTERFACE -ffunction-sections)
    target_link_options(${library} INTERFACE LINKER:--gc-sections)
  endif()
endfunction()

function(seisfield_add_merged_program target name library)
  file(CONFIGURE OUTPUT ${target}.cpp CONTENT [[
namespace program_@name@ { int main(int, char**); }
int main(int argc, char** argv) { return program_@name@::main(argc, argv); }
]] @ONLY)
  add_executable(${target} ${CMAKE_CURRENT_BINARY_DIR}/${target}.cpp)
  target_link_libraries(${target} PRIVATE ${library})
endfunction()

# Writes a test case for each snippet. Only the global main may omit its return, so `unit` needs clang's leave to.
function(seisfield_write_snippet_tests unit)
  set(cases "")
  foreach(source IN LISTS ARGN)
    get_filename_component(name ${source} NAME_WE)
    string(MAKE_C_IDENTIFIER ${name} name)
    string(APPEND cases "TEST_CASE(\"The snippet ${name} runs\") { CHECK_NOTHROW(call(program_${name}::main)); }\n")
  endforeach()
  seisfield_write_merged(${unit} "#include \"support/catch.hpp\"
                                  void call(int (*run)()) { run(); }
                                  void call(int (*run)(int, char**)) { char* words[2]{}; run(1, words); }"
                         "${cases}" ${ARGN})
endfunction()
