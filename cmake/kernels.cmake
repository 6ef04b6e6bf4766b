# The kernel source enters the library twice: compiled, as the reference back end, and as text, for
# the back ends that compile it at run time.

set(kernel_objects)
set(unchecked -O0 -g0 -fno-sanitize=all) # in a build with sanitizers, since the kernels build slowly
function(add_kernel name entry)
  if(TUMBLE_SANITIZE_THREADS AND entry MATCHES "^reference(_dual)?\\.")
    list(APPEND ARGN ${unchecked}) # a step shares nothing between threads
  endif()
  add_library(${name} OBJECT kernels/entry/${entry})
  target_include_directories(${name} PRIVATE kernels)
  target_compile_options(${name} PRIVATE -DKERNEL_NAME=${name} -Wdouble-promotion ${ARGN})
  set(kernel_objects ${kernel_objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

set(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Without FMA the time goes into libm's, and optimising would only slow the build. The sanitizers
  # see the same source in the kernels with FMA, in double precision.
  set(baseline -Og)
  if(sanitizers)
    set(baseline ${unchecked})
  endif()
endif()
set(vectors -fno-sanitize=undefined) # which takes minutes to compile; reduce_scalar has it
add_kernel(reference_double reference.c ${baseline})
add_kernel(reference_single reference.c -DKERNEL_SINGLE ${baseline})
set(dual -nostdinc++ -fno-exceptions -fno-rtti)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang) # which warns of plain C, and has a check that needs C++'s library
  list(APPEND dual -Wno-c99-designator -Wno-enum-float-conversion -Wno-enum-enum-conversion
                   -Wno-vla-extension -fno-sanitize=function)
endif()
add_kernel(reference_dual_double reference_dual.cpp ${dual} ${baseline})
add_kernel(reference_dual_single reference_dual.cpp -DKERNEL_SINGLE ${dual} ${baseline})
add_kernel(reference_rows reference_rows.c -DKERNEL_PLAIN ${baseline})
add_kernel(reduce_scalar reduce.c -DKERNEL_SCALAR)
add_kernel(reduce_portable reduce.c ${vectors})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernel(reference_double_fma reference.c -mfma)
  add_kernel(reference_plain_fma reference.c -mfma -DKERNEL_PLAIN)
  add_kernel(reference_single_fma reference.c -mfma -DKERNEL_SINGLE -g0 -fno-sanitize=all)
  add_kernel(reference_dual_double_fma reference_dual.cpp -mfma ${dual} -O1)
  add_kernel(reference_rows_fma reference_rows.c -mfma -DKERNEL_PLAIN)
  add_kernel(reduce_avx2 reduce.c -DKERNEL_AVX2 -mavx2 -mfma ${vectors})
  add_kernel(reduce_avx512 reduce.c -DKERNEL_AVX512 -mavx512f -mavx512dq -mfma ${vectors})
endif()

file(GLOB_RECURSE embedded_files CONFIGURE_DEPENDS kernels/* examples/*.yaml include/tumble/force.h)
set(embedded_source ${PROJECT_BINARY_DIR}/embedded.c)
add_custom_command(OUTPUT ${embedded_source}
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=${embedded_source}
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded_files} cmake/embed.cmake
  COMMENT "Embedding the kernel source and the examples" VERBATIM)
