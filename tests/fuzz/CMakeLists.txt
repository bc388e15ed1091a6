add_executable(fuzz-readers readers.cpp)
target_link_libraries(fuzz-readers PRIVATE seisfield_own -fsanitize=fuzzer)
target_compile_options(fuzz-readers PRIVATE -fsanitize=fuzzer)

# A short seeded run for each folder of seeds. run.sh makes long ones.
file(GLOB readers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/seeds seeds/*)
foreach(reader IN LISTS readers)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${reader})
  add_test(NAME fuzz-${reader} COMMAND fuzz-readers ${reader} ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${reader}
                                       -seed=1 -runs=1500 -timeout=20 -malloc_limit_mb=256)
  set_tests_properties(fuzz-${reader} PROPERTIES ENVIRONMENT SEISFIELD_READER=${reader})
endforeach()
