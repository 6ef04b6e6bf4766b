pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

set(TEST_CACHE ${CMAKE_CURRENT_BINARY_DIR}/cache CACHE PATH "Where the tests keep compiled kernels")
file(MAKE_DIRECTORY ${TEST_CACHE})
file(CHMOD ${TEST_CACHE} PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)

file(GLOB test_sources CONFIGURE_DEPENDS *.c support/*.c)
add_executable(tests ${test_sources} ${library_objects})
target_link_libraries(tests PRIVATE tumble_private PkgConfig::CRITERION)
target_compile_definitions(tests PRIVATE
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}" TEST_CACHE="${TEST_CACHE}"
  BUILT_WITH_SANITIZERS=$<BOOL:${TUMBLE_SANITIZE}>)
add_dependencies(tests tumble_command)
add_test(NAME tests COMMAND tests)

add_library(faults MODULE faults/preload.c)
target_compile_options(faults PRIVATE -fno-sanitize=all)
target_link_options(faults PRIVATE -fno-sanitize=all)
add_dependencies(tests faults)

if(CUDA_HEADERS)
  add_subdirectory(standin)
  add_dependencies(tests standin standin_cublas standin_cusolver)
  target_compile_definitions(tests PRIVATE WITH_CUDA)
endif()

# The run-time kernels, built ahead for one plan, so that the warnings see them.
foreach(entry cpu cpu_rows)
  add_library(vector_${entry} OBJECT kernels/vector.c)
  target_include_directories(vector_${entry} PRIVATE ../kernels)
  target_compile_options(vector_${entry} PRIVATE "-DKERNEL_ENTRY=\"entry/${entry}.c\"" -DKERNEL_PARTS=2
    -Wno-psabi -fno-sanitize=all)
endforeach()

# The readers again, instrumented for libFuzzer.
if(TUMBLE_FUZZ)
  file(GLOB readers CONFIGURE_DEPENDS ../src/study/*.c ../src/import/*.c)
  add_library(fuzzed_readers OBJECT ${readers})
  target_compile_options(fuzzed_readers PRIVATE -fsanitize=fuzzer-no-link)
  target_link_libraries(fuzzed_readers PRIVATE tumble_private)
  add_library(unfuzzed STATIC ${library_objects})
endif()
foreach(reader study formula table model)
  if(TUMBLE_FUZZ)
    add_executable(fuzz_${reader} fuzz/${reader}.c $<TARGET_OBJECTS:fuzzed_readers>)
    target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
    target_link_libraries(fuzz_${reader} PRIVATE unfuzzed)
  else()
    add_library(fuzz_${reader} OBJECT fuzz/${reader}.c) # for the warnings and the linter
  endif()
  target_link_libraries(fuzz_${reader} PRIVATE tumble_private)
endforeach()

add_executable(advance ../examples/c/advance.c)
target_link_libraries(advance PRIVATE tumble)
add_dependencies(tests advance)

add_executable(crowd threads/crowd.c)
target_link_libraries(crowd PRIVATE tumble -pthread)
add_dependencies(tests crowd)
