# Finds HDF5, as the target tumble_hdf5. One in CMAKE_PREFIX_PATH or HDF5_ROOT goes before the system's.
# pkg-config only gives hints, since some builds of HDF5 have no file for it.

pkg_search_module(HDF5_PC QUIET hdf5-serial hdf5)
find_path(HDF5_INCLUDE hdf5.h PATH_SUFFIXES include
          HINTS ${HDF5_ROOT} ENV HDF5_ROOT ${HDF5_PC_INCLUDE_DIRS} ${HDF5_PC_INCLUDEDIR})
find_library(HDF5_LIBRARY NAMES hdf5 hdf5_serial NAMES_PER_DIR PATH_SUFFIXES lib lib64
             HINTS ${HDF5_ROOT} ENV HDF5_ROOT ${HDF5_PC_LIBRARY_DIRS} ${HDF5_PC_LIBDIR})
if(NOT HDF5_INCLUDE OR NOT HDF5_LIBRARY)
  message(FATAL_ERROR "HDF5 was not found. Install it (libhdf5-dev on Debian), or name the folder that "
                      "holds its include/ and lib/ with -DHDF5_ROOT=FOLDER.")
endif()
message(STATUS "Found HDF5: ${HDF5_LIBRARY}")

add_library(tumble_hdf5 INTERFACE IMPORTED)
target_include_directories(tumble_hdf5 INTERFACE ${HDF5_INCLUDE})
target_link_libraries(tumble_hdf5 INTERFACE ${HDF5_LIBRARY})
if(HDF5_INCLUDE IN_LIST HDF5_PC_INCLUDE_DIRS OR HDF5_INCLUDE STREQUAL HDF5_PC_INCLUDEDIR)
  target_include_directories(tumble_hdf5 INTERFACE ${HDF5_PC_INCLUDE_DIRS}) # such as those of MPI
endif()

# HDF5_RPATH is the folder in which the installed library must look for HDF5, or nothing for the system's.
file(REAL_PATH ${HDF5_LIBRARY} hdf5_file)
get_filename_component(HDF5_RPATH ${hdf5_file} DIRECTORY)
if(HDF5_RPATH IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES OR CMAKE_CROSSCOMPILING)
  set(HDF5_RPATH "")
endif()
