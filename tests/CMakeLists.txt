pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

file(GLOB test_sources CONFIGURE_DEPENDS *.c support/*.c)
add_executable(tests ${test_sources} ${library_objects})
target_link_libraries(tests PRIVATE tumble_private PkgConfig::CRITERION)
target_compile_definitions(tests PRIVATE
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(tests tumble_command)
add_test(NAME tests COMMAND tests)

# The run-time kernel, built ahead for one plan, so that the warnings and the linter see it.
add_library(vector_kernel OBJECT ../kernels/entry/cpu.c)
target_include_directories(vector_kernel PRIVATE ../kernels)
target_compile_options(vector_kernel PRIVATE "-DKERNEL_PLAN={0}" -Wno-psabi -fno-sanitize=all)
