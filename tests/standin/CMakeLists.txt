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
