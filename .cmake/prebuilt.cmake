# Read by the build and by the installed package alike.

# Eigen's factorizations take much of a unit's compile time. This library holds them, and is compiled in the project
# that links it: Eigen's memory layout depends on -march, so no binary would suit every user.
function(seisfield_add_prebuilt target include_dir)
  add_library(${target} STATIC EXCLUDE_FROM_ALL ${include_dir}/seisfield/external/prebuilt.cpp)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(${target} PUBLIC seisfield::seisfield)
  target_compile_definitions(${target} INTERFACE SEISFIELD_PREBUILT)
endfunction()
