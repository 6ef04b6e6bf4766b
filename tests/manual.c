/* The tutorials' commands and the C example work as they are printed. */
#include "support/support.h"

SUITE(manual);

static void follow(const char *page) {
    const char *extract =
        format("sed -n '/^```sh$/,/^```$/{/^```/!p}' '%s/docs/%s.md' >steps", SOURCE_DIR, page);
    assert_exit(run_program(LIST("sh", "-c", extract)), 0);
    assert_has(slurp("steps"), "tumble ");
    assert_exit(run_program(LIST("sh", "-c", "PATH=$0:$PATH sh -e steps", BUILD_DIR)), 0);
}

Test(manual, the_section_tutorial) { follow("tutorial-section"); }
Test(manual, the_monte_carlo_tutorial) { follow("tutorial-monte-carlo"); }
Test(manual, the_conformance_tutorial) {
    need_time();
    follow("tutorial-conformance");
}

/* A symmetric top's momentum turns about its axis at the rate lz (1/J₁ - 1/J₃). */
Test(manual, the_c_example) {
    const char *said = assert_exit(run_program(LIST(BUILD_DIR "/tests/advance")), 0).out;
    for (int spin = 1; spin <= 3; spin++) {
        assert_has(said, format("ok l = %.6f %.6f %d.000000", cos(spin), sin(spin), spin));
    }
}
