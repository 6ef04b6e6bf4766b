# The stand-in for the CUDA driver. It is never installed.
file(SHA256 ${CMAKE_CURRENT_SOURCE_DIR}/ptx_to_c.py translator)
file(SHA256 ${CMAKE_CURRENT_SOURCE_DIR}/thread.h runtime)
string(SHA256 version "${translator}${runtime}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ptx_to_c.py thread.h)

add_library(standin SHARED devices.c memory.c modules.c streams.c)
set_target_properties(standin PROPERTIES OUTPUT_NAME cuda SOVERSION 1)
target_include_directories(standin SYSTEM PRIVATE ${CUDA_HEADERS})
target_compile_definitions(standin PRIVATE STANDIN_DIR="${CMAKE_CURRENT_SOURCE_DIR}"
  TRANSLATIONS="${TEST_CACHE}/ptx-${version}")
target_link_libraries(standin PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
set_target_properties(standin PROPERTIES C_VISIBILITY_PRESET default)

# One source stands in for cuBLAS and for cuSOLVER, under the names that their headers ask for.
foreach(library cublas cusolver)
  file(GLOB header ${CUDA_HEADERS}/${library}_api.h ${CUDA_HEADERS}/${library}_common.h)
  file(STRINGS ${header} major REGEX "define CU[A-Z]+_VER_MAJOR")
  string(REGEX MATCH "[0-9]+" major "${major}")
  add_library(standin_${library} SHARED libraries.c)
  set_target_properties(standin_${library} PROPERTIES OUTPUT_NAME ${library} SOVERSION ${major})
  target_include_directories(standin_${library} SYSTEM PRIVATE ${CUDA_HEADERS} ${BLAS_INCLUDE_DIRS})
  target_link_libraries(standin_${library} PRIVATE standin ${BLAS_LINK_LIBRARIES})
endforeach()

# Other releases of NVRTC, in the folders that pip and conda use. Each has its own version, and the
# toolkit's own NVRTC behind it.
find_library(NVRTC_LIBRARY nvrtc HINTS ${CUDA_HEADERS}/.. PATH_SUFFIXES lib64 lib REQUIRED)
function(add_older_nvrtc minor folder)
  add_library(nvrtc_12_${minor} MODULE older_nvrtc.c)
  set_target_properties(nvrtc_12_${minor} PROPERTIES OUTPUT_NAME nvrtc SUFFIX .so.12
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${folder} C_VISIBILITY_PRESET default)
  target_compile_definitions(nvrtc_12_${minor} PRIVATE MINOR=${minor})
  target_link_libraries(nvrtc_12_${minor} PRIVATE -Wl,--no-as-needed ${NVRTC_LIBRARY})
  add_dependencies(standin nvrtc_12_${minor})
endfunction()
add_older_nvrtc(9 conda/lib)
add_older_nvrtc(10 venv/lib/python3.11/site-packages/nvidia/cuda_nvrtc/lib)
