/* What the tests share. Each test is a process of its own, in a fresh working folder. */
#ifndef TUMBLE_TESTS_SUPPORT_SUPPORT_H
#define TUMBLE_TESTS_SUPPORT_SUPPORT_H

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "batch.h"

#define SUITE(name) TestSuite(name, .init = enter_scratch, .fini = leave_scratch)
void enter_scratch(void);
void leave_scratch(void);

/* A NULL-terminated list. */
#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define CASE(name) SOURCE_DIR "/tests/cases/" name ".yaml"
#define EXAMPLE(name) SOURCE_DIR "/examples/" name ".yaml"

#define assert_ok(call) cr_assert_eq(call, TUMBLE_OK, "%s", tumble_error())
#define assert_near(value, expected, tolerance) \
    assert_near_at(value, expected, tolerance, #value, __LINE__)
void assert_has(const char *text, const char *part);
void assert_near_at(double value, double expected, double tolerance, const char *what, int line);

/* Text that lasts until the test ends. */
const char *format(const char *pattern, ...) PRINTF_LIKE(1);
const char *slurp(const char *path);
void spit(const char *path, const char *text);
const char *const *joined(const char *const *first, const char *const *second);
int files_here(void);

/* ---- Through the library. A study is a path, or YAML if it has a newline. Each word of `how` is a
 * setting "dotted.key=value" or an option "--name=value". The back end is reference unless one is
 * named. What they return lasts until the test ends. ---- */

tumble_status try_study(const char *study, const char *const *how, tumble_study **loaded,
                        tumble_options **options);
tumble_study *study_of(const char *study, const char *const *how);
tumble_result *run(const char *study, const char *const *how);
tumble_result *open_result(const char *path);
/* The message with which the study is refused as bad input. */
const char *refusal(const char *study, const char *const *how);

int64_t rows(const tumble_result *result, const char *table);
const double *column(const tumble_result *result, const char *table, const char *name);
/* Of the first member. */
double final(const tumble_result *result, const char *name);
const char *fact(const tumble_result *result, const char *group, const char *key);
double number(const tumble_result *result, const char *group, const char *key);
const char *digest(const tumble_result *result);
/* Whether `count` rows have the same bits in every column. */
bool same_rows(const tumble_result *a, int64_t in_a, const tumble_result *b, int64_t in_b,
               const char *table, int64_t count);

/* In the last row whose columns have these texts: `where` is column, text, column, text, ... */
double lookup(const tumble_result *result, const char *table, const char *const *where,
              const char *name);
/* Whether `more` has every column of the final rows and the crossings of `less`, with its bits.
 * Tangents count in `step_error`, so with them that may differ. */
bool keeps_columns_of(const tumble_result *more, const tumble_result *less);
/* Asserts the same digest, and the same bits in every table that no BLAS has touched. */
void assert_same_result(const tumble_result *a, const tumble_result *b);

/* Asserts as many rows, and every number within a tolerance. */
void assert_close_tables(const tumble_result *a, const tumble_result *b, const char *table,
                         double tolerance);

/* A value that a case file expects at the end, on a line "#= name value"; NaN if it has none. */
double expected(const char *path, const char *name);
/* The largest error of the first member in those columns whose names start with one of `initials`,
 * or in all if that is NULL. q and -q are one attitude. */
double case_error(const char *path, const tumble_result *result, const char *initials);

/* ---- Other programs ---- */

struct ran {
    int code; /* or 128 + the signal */
    const char *out, *err;
};

/* Words before the program that hold a = are added to its environment. */
pid_t start_program(const char *const *words);
struct ran finish_program(pid_t child);
struct ran run_program(const char *const *words);
bool have_program(const char *name);

#define TUMBLE BUILD_DIR "/tumble"
#define tumble(...) run_program(LIST(TUMBLE, __VA_ARGS__))
#define assert_exit(ran, wanted) assert_exit_at(ran, wanted, __LINE__)
struct ran assert_exit_at(struct ran ran, int wanted, int line);

/* Words that start the next with the library tests/faults, or on so many ranks. */
#define WITH_FAULTS \
    "LD_PRELOAD=" BUILD_DIR "/tests/libfaults.so", "ASAN_OPTIONS=verify_asan_link_order=0"
#define MPIRUN(ranks)                                                                              \
    "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "ASAN_OPTIONS=detect_leaks=0", \
        "mpirun", "--oversubscribe", "--host", "localhost:8", "--mca", "btl", "self,vader",        \
        "--mca", "oob_tcp_if_include", "lo", "-n", ranks

/* Until the file is there. */
void wait_for(const char *path);
/* Runs shell commands with mounts of their own, or skips the test where that is not allowed. */
struct ran run_with_mounts(const char *commands);

/* A shell script that can be run. */
const char *script(const char *name, const char *body);

/* ---- CUDA ---- */

/* Skips the test where there is no toolkit, or fails it if TUMBLE_REQUIRE_CUDA is set. */
void need_toolkit(void);
/* Makes this process and its children use the stand-in for the driver (tests/standin). */
void *use_standin(void);
/* Skips the test where there is no real GPU. */
void need_device(void);
/* Skips the test unless TUMBLE_LONG_TESTS is set, as in .ci/run. */
void need_time(void);
bool has_time(void);
/* Whether that is "all". Otherwise the largest matrices run a fixed sample of their cases. */
bool is_exhaustive(void);

/* Frees this at the end of the test. */
void *keep(void *pointer, void (*release)(void *));
/* Or sooner. HDF5 is slow with hundreds of results open. */
void release_now(void *pointer);

#endif
