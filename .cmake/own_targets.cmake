# Settings for our own programs, tests and benchmarks. None of them reaches a consumer.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

option(SEISFIELD_UNITY "Compile many programs or tests as one unit: faster whole, slower to edit" OFF)
option(SEISFIELD_SANITIZE "Build under clang's address and undefined-behaviour sanitizers, with the fuzzer" OFF)

add_library(seisfield_settings INTERFACE)
target_link_libraries(seisfield_settings INTERFACE seisfield::seisfield)
# --threads is the only source of threads, so Eigen starts none.
target_compile_definitions(seisfield_settings INTERFACE EIGEN_DONT_PARALLELIZE)

if(MSVC)
  target_compile_options(seisfield_settings INTERFACE /bigobj /utf-8)
else()
  target_compile_options(seisfield_settings INTERFACE -Wall -Wextra -Wpedantic -fno-math-errno
                         -Wno-missing-field-initializers)
  # A target marked SEISFIELD_QUICK takes a third less time to compile. With the second flag g++ still fuses
  # multiplications and additions, so the tests round as the programs do.
  set(quick_level -O1 $<$<CXX_COMPILER_ID:GNU>:-fexpensive-optimizations>)
  target_compile_options(seisfield_settings INTERFACE
                         "$<$<CONFIG:Release>:$<IF:$<BOOL:$<TARGET_PROPERTY:SEISFIELD_QUICK>>,${quick_level},-O2>>")
endif()

# g++ 12 wrongly reports its own AVX-512 intrinsics, thousands of times. Lint keeps these warnings, with clang.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  target_compile_options(seisfield_settings INTERFACE -Wno-maybe-uninitialized -Wno-uninitialized -Wno-array-bounds)
endif()

if(SEISFIELD_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  # Unoptimized, the cases on field data would take hours.
  target_compile_options(seisfield_settings INTERFACE ${sanitizers} -gline-tables-only -O1)
  target_link_options(seisfield_settings INTERFACE ${sanitizers})
endif()

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native SEISFIELD_HAS_MARCH_NATIVE)
if(SEISFIELD_NATIVE AND SEISFIELD_HAS_MARCH_NATIVE)
  target_compile_options(seisfield_settings INTERFACE -march=native)
endif()

find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(seisfield_settings INTERFACE OpenMP::OpenMP_CXX)
endif()

# FFTW is GPL, so only tests and benchmarks ever link it.
add_library(seisfield_fftw INTERFACE)
find_library(SEISFIELD_FFTW_DOUBLE fftw3)
find_library(SEISFIELD_FFTW_FLOAT fftw3f)
if(SEISFIELD_FFTW_DOUBLE AND SEISFIELD_FFTW_FLOAT)
  target_link_libraries(seisfield_fftw INTERFACE ${SEISFIELD_FFTW_DOUBLE} ${SEISFIELD_FFTW_FLOAT})
endif()

# seisfield::prebuilt, with our settings.
seisfield_add_prebuilt(seisfield_own ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(seisfield_own PUBLIC seisfield_settings)
