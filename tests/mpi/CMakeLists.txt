if(NOT seisfield_has_mpi OR NOT MPIEXEC_EXECUTABLE)
  return()
endif()
set(environment "MPIEXEC=${MPIEXEC_EXECUTABLE}" "SEISFIELD_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}"
                "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/../programs")

add_executable(test-mpi executor.cpp)
target_link_libraries(test-mpi PRIVATE seisfield_test_main seisfield_own seisfield_mpi)
set_target_properties(test-mpi PROPERTIES SEISFIELD_QUICK ON)
foreach(ranks 1 2 3)
  add_test(NAME mpi-${ranks} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/launch.sh -n ${ranks} $<TARGET_FILE:test-mpi>
                                     --order decl)  # the same on every rank: Catch2 3 shuffles them
  set_tests_properties(mpi-${ranks} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 120 RESOURCE_LOCK mpi)
endforeach()

if(SEISFIELD_BUILD_EXAMPLES)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  add_test(NAME mpi-programs COMMAND Python3::Interpreter -B -m unittest -v test_ranks
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  add_test(NAME mpi-host COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/launch.sh -n 2 $<TARGET_FILE:host-ensemble>)
  set_tests_properties(mpi-programs mpi-host
                       PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600 RESOURCE_LOCK mpi)
endif()
