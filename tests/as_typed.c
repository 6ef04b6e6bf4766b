/* Studies and commands as people type and paste them. */
#include <stdlib.h>
#include <sys/stat.h>

#include "support/support.h"

SUITE(as_typed);

#define REST "body: {mass: 1, inertia: [1, 1, 1]}\ninitial: {}\nintegrator: {duration: 30}\n"
static const char *const AT_REST = "model: vehicle\n" REST;

Test(as_typed, comparisons_chain) {
    static const struct {
        const char *formula;
        double value;
    } cases[] = {{"10 < t < 20", 0},        {"10 < t <= 30", 1},   {"40 > t > 20 > 10", 1},
                 {"1 < 2 < t < 30", 0},     {"(10 < t) < 20", 1},  {"10 < (t < 40)", 0},
                 {"t == 30 == 15 + 15", 1}, {"1 < t < 2 || t", 1}, {"0 < t == 1", 1}};
    for (int i = 0; i < COUNT(cases); i++) {
        const char *const *how = LIST(format("observables.a=%s", cases[i].formula));
        cr_expect_eq(final(run(AT_REST, how), "a"), cases[i].value, "%s", cases[i].formula);
    }
    assert_has(tumble_study_warning(study_of(AT_REST, LIST("observables.a=0 < t == 1")), 0),
               "is read as (a < b) == c");
    assert_near(
        final(run(AT_REST, LIST("forces=[{type: formula, force: [10 < t < 20, 0, 0]}]")), "vx"), 10,
        1e-9);
    assert_near(final(run(AT_REST, LIST("stop=[{variable: 10 < t < 40, above: 0.5}]")), "t"), 10,
                1e-6);
    const tumble_result *judged =
        run(AT_REST, LIST("requirements={within: 10 < t < 32, beyond: 10 < t < 27}"));
    assert_near(column(judged, "requirements", "margin")[0], 2, 0);
    assert_near(column(judged, "requirements", "margin")[1], -3, 0);
}

Test(as_typed, a_lookalike_is_named_with_its_line) {
    static const char *const cases[][2] = {
        {"model:\u00a0vehicle\n" REST, ":1: column 7 has a no-break space (U+00A0)"},
        {"# \u201cRig\u201d\u00a04\nmodel: vehicle\u202f\n" REST, ":2: column 15 has a narrow"},
        {"model: \u201cvehicle\u201d\n" REST, ":1: column 8 has a curly quote (U+201C)"},
        {"model: vehicle\n" REST "define: {a: \u22121}\ninputs:\n\u00a0\u00a0b: 1\n",
         ":7: column 1 has a no-break space"},
        {"model: vehicle\n" REST "stop:\n  \u2212 {variable: x, above: 1}\n",
         ":6: column 3 has a Unicode minus"},
        {"model: vehicle\n" REST "define:\n  a: 1 +\u2009t\n", ":6: column 9 has a thin space"},
        {"```yaml\nmodel: vehicle\n" REST, ":1: YAML takes no backtick"},
        {"mo\u200bdel: vehicle\n" REST, ":1: column 3 has a zero-width space (U+200B); delete"},
        {"model: vehicle\n" REST "stop:\n  -\t{variable: x, above: 1}\n",
         ":6: column 4 has a tab"}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_has(refusal(cases[i][0], NULL), cases[i][1]);
    }
    assert_has(refusal(AT_REST, LIST("define.a=t \u2264 1")), "where a plain <= belongs");
    assert_has(refusal(AT_REST, LIST("model=body\u00a0")), "A setting has a no-break space");
    const char *other = refusal("model: vehicle\n" REST "define: {a: \u22121\u00a0+}\n", NULL);
    cr_expect(strstr(other, "expected a number") && !strstr(other, "U+"), "%s", other);
}

Test(as_typed, no_output_replaces_a_file_of_the_study) {
    const char *table = "t,f\n0,1\n30,2\n";
    const char *study = "model: vehicle\n" REST "curves: {c: {table: c.svg, x: t, y: f}}\n"
                        "ensemble: {table: m.html}\ninputs: {f: {column: f}}\n"
                        "section: {period: 10}\nobservables: {a: f*c(t)}\n";
    cr_assert(mkdir("in", 0700) == 0);
    spit("in/s.yaml", study);
    spit("in/c.svg", table);
    spit("in/m.html", table);
    cr_assert(symlink("in/c.svg", "soft") == 0 && link("in/m.html", "hard") == 0);
    assert_exit(tumble("run", "in/s.yaml", "--backend=reference"), 0);
    assert_exit(tumble("merge", "s.h5", "-o", "merged.h5"), 0);
    for (const char *const *path = LIST("in/s.yaml", "in/../in/c.svg", "in/m.html", "soft", "hard");
         *path; path++) {
        const struct ran tries[] = {tumble("run", "in/s.yaml", "-o", *path, "--force"),
                                    tumble("orbits", "in/s.yaml", "-o", *path, "--force"),
                                    tumble("compile", "in/s.yaml", "-o", *path),
                                    tumble("merge", "s.h5", "-o", *path, "--force"),
                                    tumble("replay", "merged.h5", "0", "-o", *path, "--force")};
        for (int i = 0; i < COUNT(tries); i++) {
            assert_has(assert_exit(tries[i], 2).err, "a file that it reads");
        }
    }
    assert_has(assert_exit(tumble("plot", "s.h5", "-o", "in/c.svg"), 2).err, "that it reads");
    assert_has(assert_exit(tumble("report", "s.h5", "-o", "in/m.html"), 2).err, "that it reads");
    cr_expect_str_eq(slurp("in/s.yaml"), study);
    cr_expect_str_eq(slurp("in/c.svg"), table);
    cr_expect_str_eq(slurp("in/m.html"), table);
}

Test(as_typed, a_refused_method_lists_only_others_that_run) {
    for (const char *const *method =
             LIST("splitting, order: 4", "generating-function, order: 4", "polar, tableau: gauss2");
         *method; method++) {
        const char *study = "model: body\nbody: {inertia: [2, 3, 4]}\ninitial: {}\n"
                            "states: {s: {rate: wx - s}}\n";
        const char *said =
            refusal(study, LIST(format("integrator={method: %s, step: 1, duration: 1}", *method)));
        assert_has(said, "order 2; set ");
        char *names = keep(strdup(strrchr(said, ':') + 1), free);
        for (const char *name = NULL; (name = strtok_r(names, ", ", &names));) {
            cr_expect(strncmp(*method, name, strlen(name)) != 0, "%s", said);
            const char *step = strcmp(name, "adaptive") == 0 ? "" : "step: 1, ";
            study_of(study, LIST(format("integrator={method: %s, %sduration: 1}", name, step)));
        }
    }
}
