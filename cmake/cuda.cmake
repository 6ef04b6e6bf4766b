# The cuda back end needs only the toolkit's headers to build; its libraries are loaded at run time.
# Sets CUDA_HEADERS to their folder, or to nothing.

set(CUDA_HEADERS "")
if(TUMBLE_CUDA)
  find_program(NVCC nvcc)
  get_filename_component(beside_nvcc "${NVCC}/../.." ABSOLUTE)
  find_path(CUDA_INCLUDE nvrtc.h HINTS ENV CUDA_HOME ENV CUDA_PATH ${beside_nvcc} /usr/local/cuda
            PATH_SUFFIXES include)
  if(CUDA_INCLUDE AND EXISTS ${CUDA_INCLUDE}/cuda.h AND EXISTS ${CUDA_INCLUDE}/cusolverDn.h)
    file(STRINGS ${CUDA_INCLUDE}/cuda.h version REGEX "^#define CUDA_VERSION ")
    string(REGEX MATCH "[0-9]+" version "${version}")
    if(version GREATER_EQUAL 12000)
      set(CUDA_HEADERS ${CUDA_INCLUDE})
    endif()
  endif()
endif()
if(NOT CUDA_HEADERS)
  message(STATUS "Building without the cuda back end")
endif()
