/* The tutorials' commands and the C example work as they are printed. */
#include "support/support.h"

SUITE(manual);

/* The lines of the page's blocks of one kind. */
static const char *blocks(const char *page, const char *kind) {
    const char *extract =
        format("sed -n '/^```%s$/,/^```$/{/^```/!p}' '%s/docs/%s.md'", kind, SOURCE_DIR, page);
    return assert_exit(run_program(LIST("sh", "-c", extract)), 0).out;
}

/* What the page shows as text must be printed. */
static void follow(const char *page) {
    spit("steps", blocks(page, "sh"));
    assert_has(slurp("steps"), "tumble ");
    const char *said =
        assert_exit(run_program(LIST("sh", "-c", "PATH=$0:$PATH sh -e steps", BUILD_DIR)), 0).out;
    for (const char *line = blocks(page, "text"); *line; line += strcspn(line, "\n") + 1) {
        assert_has(said, format("%.*s", (int)strcspn(line, "\n"), line));
    }
}

Test(manual, the_section_tutorial) {
    need_time();
    follow("tutorial-section");
}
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
