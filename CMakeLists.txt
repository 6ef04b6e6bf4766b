cmake_minimum_required(VERSION 3.22)
project(tumble VERSION 0.9.0 LANGUAGES C CXX
        DESCRIPTION "Ensembles of rigid bodies and underwater vehicles, by variational Lie-group methods")

option(TUMBLE_TESTS "Build the tests, which need Criterion" OFF)
option(TUMBLE_CUDA "Build the cuda back end, if the toolkit's headers are found" ON)
option(TUMBLE_MPI "Build the link to MPI, if Open MPI is found" ON)
option(TUMBLE_CARRY "For a manylinux wheel, install the font and a link to OpenBLAS too" OFF)
option(TUMBLE_WERROR "Treat warnings as errors" OFF)
option(TUMBLE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(TUMBLE_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)
option(TUMBLE_FUZZ "With the sanitizers and clang, build the libFuzzer targets" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
include(cmake/flags.cmake)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
include(cmake/hdf5.cmake)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET yaml-0.1 libxxhash cairo fontconfig expat)
pkg_check_modules(BLAS REQUIRED openblas lapacke) # for their headers; they are loaded at run time
find_library(CSV_LIBRARY csv REQUIRED)
find_path(RANDOM123_INCLUDE Random123/philox.h REQUIRED)

# What all of the library's sources, and the tests of its insides, are compiled with.
add_library(tumble_private INTERFACE)
target_include_directories(tumble_private INTERFACE include src kernels)
target_include_directories(tumble_private SYSTEM INTERFACE ${RANDOM123_INCLUDE} ${BLAS_INCLUDE_DIRS})
target_compile_definitions(tumble_private INTERFACE TUMBLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(tumble_private INTERFACE
  tumble_hdf5 PkgConfig::LIBRARIES ${CSV_LIBRARY} Threads::Threads ${CMAKE_DL_LIBS} m)

include(cmake/cuda.cmake)
include(cmake/kernels.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
list(FILTER sources EXCLUDE REGEX "/src/(cli|mpi)/[^/]*$")
if(CUDA_HEADERS)
  list(FILTER sources EXCLUDE REGEX "/no_cuda[^/]*$")
  target_include_directories(tumble_private SYSTEM INTERFACE ${CUDA_HEADERS})
else()
  list(FILTER sources EXCLUDE REGEX "/src/([a-z]+/)?cuda/[^/]*$")
endif()
add_library(tumble_objects OBJECT ${sources} ${embedded_source})
target_link_libraries(tumble_objects PRIVATE tumble_private)
set_source_files_properties(src/dense/host.c PROPERTIES COMPILE_OPTIONS -O3) # vectorises the tasks
set(library_objects $<TARGET_OBJECTS:tumble_objects> ${kernel_objects})

add_library(tumble SHARED ${library_objects})
target_link_libraries(tumble PRIVATE tumble_private)
target_include_directories(tumble PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
if(NOT SKBUILD) # a wheel holds no links
  set_target_properties(tumble PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
endif()

add_executable(tumble_command ${cli_sources})
target_link_libraries(tumble_command PRIVATE tumble m ${CMAKE_DL_LIBS})
set_target_properties(tumble_command PROPERTIES OUTPUT_NAME tumble)

if(TUMBLE_MPI)
  pkg_check_modules(OPEN_MPI QUIET IMPORTED_TARGET ompi-c)
endif()
if(TUMBLE_MPI AND OPEN_MPI_FOUND)
  add_library(tumble_mpi MODULE src/mpi/ranks.c)
  target_link_libraries(tumble_mpi PRIVATE PkgConfig::OPEN_MPI)
  add_dependencies(tumble_command tumble_mpi)
endif()

include(cmake/install.cmake)

if(TUMBLE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
