/* Tests that need what a machine may lack, and the list of those that were skipped. */
#include "support.h"

#include <criterion/hooks.h>
#include <criterion/stats.h>
#include <dlfcn.h>
#include <stdlib.h>

#include "compile/cuda.h"

#ifdef WITH_CUDA
#include "compile/cuda/nvrtc.h"
#else
#define nvrtc_start() cuda_devices(&(int){0})
#endif

void need_toolkit(void) {
    if (nvrtc_start() != TUMBLE_OK) {
        cr_assert_null(getenv("TUMBLE_REQUIRE_CUDA"), "the CUDA tests are required, but %s",
                       tumble_error());
        cr_skip_test("%s", tumble_error());
    }
}

void *use_standin(void) {
    need_toolkit();
    setenv("LD_LIBRARY_PATH", BUILD_DIR "/tests/standin", 1);
    /* Once it is loaded, it answers to the driver's name. */
    void *library = dlopen(BUILD_DIR "/tests/standin/libcuda.so.1", RTLD_NOW);
    cr_assert(library && dlopen(BUILD_DIR "/tests/standin/libcublas.so", RTLD_NOW) &&
              dlopen(BUILD_DIR "/tests/standin/libcusolver.so", RTLD_NOW));
    return library;
}

void need_device(void) {
    int devices = 0;
    if (cuda_devices(&devices) != TUMBLE_OK) {
        cr_skip_test("no real GPU: %s", tumble_error());
    }
}

bool has_time(void) { return getenv("TUMBLE_LONG_TESTS") != NULL; }

bool is_exhaustive(void) {
    const char *level = getenv("TUMBLE_LONG_TESTS");
    return level && strcmp(level, "all") == 0;
}

void need_time(void) {
    if (!has_time()) {
        cr_skip_test("long; set TUMBLE_LONG_TESTS=1");
    }
}

ReportHook(POST_ALL)(struct criterion_global_stats *all) {
    size_t skipped = 0;
    for (const struct criterion_suite_stats *suite = all->suites; suite; suite = suite->next) {
        for (const struct criterion_test_stats *test = suite->tests; test; test = test->next) {
            if (test->test_status == CR_STATUS_SKIPPED && test->message) {
                fprintf(stderr, "[SKIP] %s::%s: %s\n", suite->suite->name, test->test->name,
                        test->message);
                skipped++;
            }
        }
    }
    fprintf(stderr, "%zu passed, %zu failed, %zu skipped\n", all->tests_passed, all->tests_failed,
            skipped);
}
