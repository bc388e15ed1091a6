find_package(Catch2 REQUIRED)

add_library(seisfield_test_main OBJECT support/main.cpp support/field_data.cpp)
target_include_directories(seisfield_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(seisfield_test_main PUBLIC Catch2::Catch2)
target_compile_features(seisfield_test_main PRIVATE cxx_std_20)
target_compile_options(seisfield_test_main PRIVATE -O0)

function(seisfield_add_test_program name)
  add_executable(test-${name} ${ARGN})
  set_target_properties(test-${name} PROPERTIES UNITY_BUILD ${SEISFIELD_UNITY} UNITY_BUILD_BATCH_SIZE 0
                                                SEISFIELD_QUICK ON)
  target_link_libraries(test-${name} PRIVATE seisfield_test_main)
endfunction()

# Cases tagged [data] need SEISFIELD_DATA, and are reported as skipped without it.
function(seisfield_add_tests name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  seisfield_add_test_program(${name} ${sources})
  target_link_libraries(test-${name} PRIVATE seisfield_own seisfield_fftw)
  if("external" IN_LIST ARGN)
    target_link_libraries(test-${name} PRIVATE seisfield::c)
  endif()
  if(name STREQUAL core)
    target_precompile_headers(test-core PRIVATE ${PROJECT_SOURCE_DIR}/.cmake/precompiled.hpp support/catch.hpp)
  elseif(NOT SEISFIELD_UNITY)
    target_precompile_headers(test-${name} REUSE_FROM test-core)
  endif()
  add_test(NAME ${name} COMMAND test-${name} "~[data]")
  add_test(NAME ${name}-data COMMAND test-${name} "[data]")
  set_tests_properties(${name}-data PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

set(space core kernels fields estimation motion external)
set(sites soil signal reliability response io velocity ground)
if(SEISFIELD_UNITY)
  seisfield_add_tests(space ${space})
  seisfield_add_tests(sites ${sites})
else()
  foreach(folder IN LISTS space sites)
    seisfield_add_tests(${folder} ${folder})
  endforeach()
endif()

if(SEISFIELD_SANITIZE)
  add_subdirectory(fuzz)
  return()
endif()

# The vector code's path for compilers without GNU extensions.
seisfield_add_test_program(standard-cxx core/pack.cpp core/fft.cpp core/neighbours.cpp)
target_link_libraries(test-standard-cxx PRIVATE seisfield_settings)
target_compile_definitions(test-standard-cxx PRIVATE SEISFIELD_STANDARD_CXX)
add_test(NAME standard-cxx COMMAND test-standard-cxx)

if(SEISFIELD_BUILD_EXAMPLES)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  file(GLOB scripts CONFIGURE_DEPENDS programs/test_*.py)
  foreach(script IN LISTS scripts)
    get_filename_component(module ${script} NAME_WE)
    string(REPLACE test_ program- name ${module})
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest -v ${module}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/programs)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "SEISFIELD_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
  endforeach()
endif()

# The first line of each file is the text that the compiler's refusal must hold.
file(GLOB misuses CONFIGURE_DEPENDS must_not_compile/*.cxx)
foreach(source IN LISTS misuses)
  get_filename_component(name ${source} NAME_WE)
  file(STRINGS ${source} expected LIMIT_COUNT 1)
  string(REGEX REPLACE "^// " "" expected "${expected}")
  add_test(NAME refuses-${name}
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only ${source}
                   "-I$<JOIN:$<TARGET_PROPERTY:seisfield_own,INCLUDE_DIRECTORIES>,;-I>"
           COMMAND_EXPAND_LISTS)
  set_tests_properties(refuses-${name} PROPERTIES PASS_REGULAR_EXPRESSION "error.*${expected}")
endforeach()

add_subdirectory(hosts)
add_subdirectory(mpi)
