/* Members from a CSV file: every row with its right numbers, or a message. */
#include <stdlib.h>

#include "support/support.h"

SUITE(tables);

#define TABLED                                                                       \
    CASE("free-body"),                                                               \
        LIST("integrator.duration=0",                                                \
             format("ensemble.table=%s/t.csv", (char *)keep(getcwd(NULL, 0), free)), \
             "inputs={spin: {column: spin}, tilt: {column: tilt}}",                  \
             "initial={angular_velocity: [spin, tilt, 1]}")

Test(tables, a_table_as_spreadsheets_save_it) {
    spit("t.csv", "spin,tilt\n1.5,-2\n0.25,3e2\n");
    const tumble_result *clean = run(TABLED);
    cr_assert(rows(clean, "final") == 2 && column(clean, "inputs", "tilt")[1] == 300);
    for (const char *const *text = LIST("\xef\xbb\xbfspin,tilt\r\n1.5,-2\r\n0.25,3e2\r\n",
                                        "spin;tilt\n1,5;-2\n0,25;300\n",
                                        "Tilt,note,SPIN\n-2,\"a, b\",1.5\n\n,,\n300,,0.25",
                                        "Trial 4\n\nspin\ttilt\n1.5\t-2\n0.25\t300\n");
         *text; text++) {
        spit("t.csv", *text);
        cr_expect_str_eq(digest(run(TABLED)), digest(clean), "%s", *text);
    }
    assert_exit(run_program(LIST("sh", "-c", "iconv -f UTF-8 -t UTF-16 t.csv >u && mv u t.csv")),
                0);
    cr_expect_str_eq(digest(run(TABLED)), digest(clean));

    spit("t.csv", "spin,tilt\n1,2\n3,\n");
    assert_has(refusal(TABLED), "row 3, column 2 (tilt)");
    spit("t.csv", "spin,tilt\nn/a,2\n");
    assert_has(refusal(TABLED), "row 2, column 1 (spin): the cell 'n/a'");
}

static void expect_tilts(const char *text, const double *tilts, int count, const char *warning) {
    spit("t.csv", text);
    const tumble_result *result = run(TABLED);
    cr_assert_eq(rows(result, "inputs"), count, "%s", text);
    for (int i = 0; i < count; i++) {
        assert_near_at(column(result, "inputs", "tilt")[i], tilts[i], 0, text, __LINE__);
    }
    const char *said = tumble_study_warning(study_of(TABLED), 0);
    if (warning) {
        assert_has(said, warning);
    } else {
        cr_expect_null(said, "%s", said);
    }
}

#define TILTS(...) (const double[]){__VA_ARGS__}, COUNT(((const double[]){__VA_ARGS__}))

static void expect_refused(const char *text, const char *words) {
    spit("t.csv", text);
    assert_has(refusal(TABLED), words);
}

Test(tables, a_stray_quote_loses_no_row) {
    expect_refused("spin,tilt,note\n1,10,a\n2,20,\"Big\" hull\n3,30,b\n", "line 3: a quote");
    expect_refused("spin,tilt,note\n1,10,\"two\nlines\"\n2,20,\"\n3,30,b", "line 4: a quote");
    expect_refused("spin,tilt,note\n1,10,\"\n2,20,\"\n3,30,b\n", "line 2: a quote");
    expect_refused("note,spin,tilt\n\",1,10\nb,2,20\n\",3,30\n", "line 2: a quote");
    expect_refused("note,spin,tilt\n\"Big\" hull,1,10\n\"a, b\",2,20\n", "line 2: a quote");
    expect_refused("spin,tilt,\"note\n1,10,a\n2,20,\"b\"\n3,30,c\n", "line 1: a quote");
    expect_refused("\"Trial 4\nspin,tilt\n1,10\n", "line 1: a quote");
    expect_refused("note,spin,tilt\na,1,10\n\"Big\" hull,2,20\n", "stray quote");
    expect_tilts(
        "spin,tilt,note\n1,10,5\" pipe\n2,20,\"say \"\"1,2,3\"\"\nagain\"\n3,35,\"Big\" hull\n",
        TILTS(10, 20, 35), NULL);
    expect_tilts("note,spin,tilt\n\"two\nlines\",1,10\nb,2,20\n", TILTS(10, 20), NULL);
}

Test(tables, the_decimal_mark_is_that_of_the_whole_table) {
    expect_tilts("spin;tilt\n1;1.200\n2;980,5\n", TILTS(1200, 980.5), "thousands separator");
    expect_tilts("spin;tilt\n2;980,5\n1;1.200\n", TILTS(980.5, 1200), "thousands separator");
    expect_tilts("spin;tilt\n1;1.200\n0,5;1.000.000\n", TILTS(1200, 1e6), "thousands separator");
    expect_tilts("spin\ttilt\n1\t1,200\n2\t1,980.5\n", TILTS(1200, 1980.5), "thousands separator");
    expect_tilts("spin,tilt\n1,\"1,200\"\n2,\"980,5\"\n", TILTS(1.2, 980.5), NULL);
    expect_tilts("spin;tilt\n1;1.200\n2;980.5\n", TILTS(1.2, 980.5), NULL);
    expect_tilts("spin,tilt\n1,1.200\n2,980\n", TILTS(1.2, 980), NULL);
    expect_tilts("spin;tilt\n1;1,200\n2;980\n", TILTS(1.2, 980), NULL);
    expect_tilts("spin;tilt\n1;1.200\n2;980\n", TILTS(1.2, 980), "if it separates thousands");
    expect_refused("spin;tilt;mass\n1;1.200;3\n2;980;2,5\n",
                   "row 2, column 2 (tilt): the cell '1.200' may");
    expect_refused("spin;tilt\n1;1.200\n2,5;0.5\n", "decimal mark");
    expect_refused("spin;tilt\n1,300;1.200\n", "decimal mark");
    expect_refused("spin,tilt\n1,\"1,200\"\n", "decimal mark");
}

Test(tables, a_row_of_totals_gets_a_warning) {
    expect_tilts("name,spin,tilt\na,1,10\nTOTAL:,1,10\n\n", TILTS(10, 10),
                 "row 3 is labelled 'TOTAL:'");
    expect_tilts("spin,tilt,name\n1,10,a\n1,10,Subtotal\n2,3,b\n", TILTS(10, 10, 3),
                 "row 3 is labelled");
    expect_tilts("spin,tilt\n0.1,10\n0.2,20\n0.3,30\n", TILTS(10, 20, 30), "row 4 is the total");
    expect_tilts("name,spin,tilt\nSummer,1,10\ntotally,2,20\nmeant,3,31\n", TILTS(10, 20, 31),
                 NULL);
}

static void spit_wide_study(int inputs, int observables) {
    struct text study = {0};
    struct text table = {0};
    text_printf(&study,
                "model: body\nbody: {inertia: [1, 2, 3]}\ninitial: {}\nensemble: {table: t.csv}\n"
                "integrator: {method: verlet, step: 1, duration: 0}\ninputs:\n");
    for (int i = 0; i < 3 * inputs; i++) {
        text_printf(&table, "%s%d%c", i < inputs ? "c" : "", i, (i + 1) % inputs ? ',' : '\n');
        if (i < inputs) {
            text_printf(&study, "  i%d: {column: c%d}\n", i, i);
        }
    }
    text_printf(&study, "observables:\n");
    for (int i = 0; i < observables; i++) {
        text_printf(&study, "  o%d: 2*i%d\n", i, i % inputs);
    }
    spit("s.yaml", keep(study.data, free));
    spit("t.csv", keep(table.data, free));
}

Test(tables, the_limits_on_inputs_and_observables_are_the_manuals) {
    spit_wide_study(4096, 4096);
    const tumble_result *result = run("s.yaml", NULL);
    assert_near(column(result, "final", "o4095")[1], 2 * (3 * 4096 - 1), 0);
    spit_wide_study(4097, 1);
    assert_has(refusal("s.yaml", NULL), "limit of 4096");
    spit_wide_study(1, 4097);
    assert_has(refusal("s.yaml", NULL), "limit of 4096");
}
