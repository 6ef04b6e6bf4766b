/* The pool with all that its threads share, and calls from several threads of a program. .ci/run
 * also runs that program under ThreadSanitizer. */
#include <stdlib.h>

#include "support/support.h"

SUITE(threads);

Test(threads, interrupted_or_side_by_side_they_give_the_bits_of_one) {
    const char *study = SOURCE_DIR "/tests/threads/study.yaml";
    const struct ran ran = assert_exit(run_program(LIST(BUILD_DIR "/tests/crowd", study)), 0);
    cr_expect_gt(strtol(ran.out, NULL, 10), 0, "%s", ran.out);
    const tumble_result *wanted = run(study, LIST("--threads=1"));
    for (const char *const *path = LIST("r.h5", "a.h5", "b.h5", "c.h5"); *path; path++) {
        assert_same_result(wanted, open_result(*path));
    }
}
