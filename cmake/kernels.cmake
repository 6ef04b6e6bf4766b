# The kernel source enters the library twice: compiled, as the reference back end, and as text, for
# the back ends that compile it at run time.

set(reference_objects)
function(add_reference_kernel name)
  add_library(${name} OBJECT kernels/entry/reference.c)
  target_include_directories(${name} PRIVATE kernels)
  target_compile_options(${name} PRIVATE -DKERNEL_NAME=${name} -Wdouble-promotion ${ARGN})
  set(reference_objects ${reference_objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

add_reference_kernel(reference_double)
add_reference_kernel(reference_single -DKERNEL_SINGLE)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_reference_kernel(reference_double_fma -mfma)
  add_reference_kernel(reference_single_fma -mfma -DKERNEL_SINGLE)
endif()

file(GLOB_RECURSE embedded_files CONFIGURE_DEPENDS kernels/* examples/*.yaml include/tumble/force.h)
set(embedded_source ${PROJECT_BINARY_DIR}/embedded.c)
add_custom_command(OUTPUT ${embedded_source}
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=${embedded_source}
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded_files} cmake/embed.cmake
  COMMENT "Embedding the kernel source and the examples" VERBATIM)
