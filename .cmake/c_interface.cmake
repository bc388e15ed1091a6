# seisfield::c is the C interface. seisfield::fortran adds the module's source to the target that links it, since a
# compiled module suits one compiler only.
set(external_dir ${PROJECT_SOURCE_DIR}/include/seisfield/external)

# Shared, with all else hidden: a host needs no C++ linker, and its own Eigen may be compiled with other flags.
add_library(seisfield_c SHARED ${external_dir}/c_interface.cpp)
add_library(seisfield::c ALIAS seisfield_c)
set_target_properties(seisfield_c PROPERTIES EXPORT_NAME c VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR} CXX_VISIBILITY_PRESET hidden CXX_EXTENSIONS OFF)
target_include_directories(seisfield_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  file(CONFIGURE OUTPUT seisfield_c.map CONTENT "{ global: seisfield_*; local: *; };\n")
  target_link_options(seisfield_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/seisfield_c.map)
endif()
if(TARGET seisfield_own)
  target_link_libraries(seisfield_c PRIVATE seisfield_own)
else()
  target_link_libraries(seisfield_c PRIVATE seisfield::seisfield)
  target_compile_options(seisfield_c PRIVATE $<$<STREQUAL:$<CONFIG>,>:-O2> $<$<CXX_COMPILER_ID:MSVC>:/bigobj>)
endif()

add_library(seisfield_fortran INTERFACE)
add_library(seisfield::fortran ALIAS seisfield_fortran)
set_target_properties(seisfield_fortran PROPERTIES EXPORT_NAME fortran)
target_link_libraries(seisfield_fortran INTERFACE seisfield_c)
target_sources(seisfield_fortran INTERFACE $<BUILD_INTERFACE:${external_dir}/seisfield.f90>
               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/seisfield/external/seisfield.f90>)

if(SEISFIELD_BUILD_C AND SEISFIELD_INSTALL)
  install(TARGETS seisfield_c seisfield_fortran EXPORT seisfield-targets)
endif()
