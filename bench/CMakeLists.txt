# NAME.cpp becomes bench-NAME, which times the library; NAME.py runs it beside its peer.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench-${name} ${source})
  target_link_libraries(bench-${name} PRIVATE seisfield_own seisfield_fftw)
endforeach()
target_link_libraries(bench-ranks PRIVATE seisfield_mpi)
