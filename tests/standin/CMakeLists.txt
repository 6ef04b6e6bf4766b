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
