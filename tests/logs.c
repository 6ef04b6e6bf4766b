/* Logs as programs save them: every value in its place, a word on what was skipped, or a refusal.
 */
#include <stdlib.h>

#include "base/decimal.h"
#include "study/log.h"
#include "support/support.h"

SUITE(logs);

/* The rows as "time thrust;" each, and then the warnings; or the refusal. */
static const char *reading_of(const char *text) {
    struct csv_table table = {"read"};
    struct log_column columns[2];
    struct text said = {0};
    if (log_columns(text, strlen(text), "c.csv", LIST("time", "thrust"), columns, &table)) {
        csv_table_free(&table);
        return format("refused: %s", tumble_error());
    }
    const double *values = (const double *)(const void *)table.values.data;
    for (size_t i = 0; i < table.values.size / sizeof *values; i += 2) {
        text_printf(&said, "%.15g %.15g;", values[i], values[i + 1]);
    }
    for (size_t at = 0; at < table.warnings.size; at += strlen(table.warnings.data + at) + 1) {
        text_printf(&said, " %s", table.warnings.data + at);
    }
    csv_table_free(&table);
    return keep(said.data, free);
}

Test(logs, headers_delimiters_and_comments_change_no_value) {
    for (const char *const *text = LIST(
             "time [s],thrust (N)\n0,1.5\n2,-300\n", "# time,thrust\n0,1.5\n2,-300",
             "%time,depth,Thrust[N]\n0,7,1.5\n2,7,-300\n", "time thrust\n0 1.5\n2 -300\n",
             "#  time [s]  thrust (kg m/s^2)\n   0.0   1.5  # start\n\n   2.0\t-3e2 \n",
             "time (s);thrust (N)\n0;1,5\n2;-300\n", "time thrust\n0 1,5\n2 -300\n",
             "time / s\tthrust / N\n0\t1.5\n2\t-300\n", "time\t\tthrust\n0\t1.5\n2\t\t-300\n",
             "#\ttime\tthrust\tdepth\n0\t1.5\t7\n2\t-300\t7\n", "# time,thrust\n0 1.5\n2 -300\n",
             "# time thrust\n0,1.5\n2,-300\n", "# time thrust\n0.000, 1.5\n2.000, -300\n",
             "\"water depth\" \"time\" \"thrust\"\n7 0 1.5\n7 2 -300\n",
             "# Of depth, time, thrust\ntime,thrust\n0,1.5\n2,-300\n",
             "# thrust over time\ntime thrust\n# thrust against time\n0 1.5\n2 -300\n",
             "# rig, \"Big\" one\ntime,thrust\n0,1.5\n// a, b, c, \"d\n2,-300\n% end\n",
             "# time thrust\n# time in s, thrust in N\n0 1.5\n2 -300\n",
             "ratio,time,thrust\n#DIV/0!,0,1.5\n1,2,-300\n",
             "run,time,thrust\n#1,0,1.5\n#2,2,-300\n",
             "time,thrust (raw),thrust\n0,9,1.5\n2,9,-300\n");
         *text; text++) {
        cr_expect_str_eq(reading_of(*text), "0 1.5;2 -300;", "%s gave %s", *text,
                         reading_of(*text));
    }
}

static void expect_readings(const char *const (*cases)[2], int count) {
    for (int i = 0; i < count; i++) {
        const char *said = reading_of(cases[i][0]);
        cr_expect(strstr(said, cases[i][1]), "%s gave %s", cases[i][0], said);
    }
}

Test(logs, what_is_skipped_is_told) {
    static const char *const cases[][2] = {
        {"time,thrust\ns,N\n0,1\n", "0 1; c.csv: skipped row 2, 's,N', which has units"},
        {"time thrust\n[s] [1/s]\n--- ---\n0 1\n", "0 1; c.csv: skipped row 2"},
        {"time,thrust\ns,1\n0,1\n", "0 1; c.csv: skipped row 2"},
        {"time,thrust\n0,\n1,NaN\n2,4\n3\n",
         "0 nan;1 nan;2 4;3 nan; c.csv: skipped 3 empty or NaN cells of the 4 in the column "
         "'thrust', the first in row 2"},
        {"time,thrust\n0,1\nsensor reset\ntime,thrust\n1,2\n", "0 1;1 2; c.csv: skipped row 3"},
        {"n,time,thrust\n1,0,1\n#2,1,9\n", "0 1; c.csv: skipped row 3, '#2,1,9', which is marked"},
        {"time thrust depth\n0 1.25 7\n1 1.",
         "0 1.25; c.csv: skipped row 3, '1 1.', which is cut"}};
    expect_readings(cases, COUNT(cases));
}

Test(logs, what_is_in_doubt_is_refused) {
    static const char *const cases[][2] = {
        {"time,thrust\n0,5,1,5\n", "decimal commas need semicolons"},
        {"time depth thrust\n0 1 2\n1 2\n2 1 2\n", "row 3 has 2 cells"},
        {"time of day thrust\n0 1\n", "row 2 has 2 cells"},
        {"time thrust\n1.500, 2\n", "has commas between its cells"},
        {"time,thrust\n0,1\n1,ERR\n", "the cell 'ERR' is not a number"},
        {"time,thrust\n0,1\n#VALUE!,2\n", "the cell '#VALUE!' is not a number"},
        {"# time thrust depth\n# thrust over time\n0 1 2\n", "rows 1 and 2 may each be the header"},
        {"time,thrust\n0s,1N\n1,2\n", "the cell '0s' is not a number"},
        {"time,thrust\n0,1\n1,inf\n", "the cell 'inf' is not a number"},
        {"time,thrust\n0,1\nthrust,time\n5,6\n", "row 3 looks like another header"},
        {"time,thrust\n0,\n1,nan\n", "'thrust' has no value"},
        {"time,thrust (N),thrust (lbf)\n0,1,2\n", "two columns are called 'thrust'"},
        {"time,thrust\n01/02/2024 12:00:00,1\n", "nor a time such as"},
        {"time,thrust\n2023-02-29T00:00:00,1\n", "nor a time such as"},
        {"time,thrust\n12:30,1\n", "nor a time such as"},
        {"time,thrust\n2024-05-01T12:00:00,1\n5,1\n", "mixes dates and numbers"},
        {"time,thrust\n2024-05-01T12:00:00,1\n2024-05-01T12:00:01Z,1\n", "with and without"}};
    expect_readings(cases, COUNT(cases));
}

Test(logs, a_second_header_in_a_comment_moves_no_column_in_silence) {
    static const char *const cases[][2] = {
        {"# time thrust g\n0 0 7\n# time g thrust\n4 7 4\n", "row 3 looks like another header"},
        {"time,thrust\n0,1\n%thrust,time\n% again\n5,6\n", "row 3 looks like another header"},
        {"# time,thrust\n0 1\n# thrust,time\n5 6\n", "row 3 looks like another header"},
        {"time,g,thrust\n0,7,1\n# thrust,time\n5,6\n", "row 3 looks like another header"},
        {"# time thrust\n0 1\n# time depth\n5 6\n", "row 3 may be the header of other columns"}};
    expect_readings(cases, COUNT(cases));
    cr_expect_str_eq(reading_of("# time thrust\n0 1\n# time thrust\n# thrust over time\n5 6\n"),
                     "0 1;5 6;");
}

Test(logs, a_time_of_day_takes_the_day_next_to_it) {
    cr_expect_str_eq(reading_of("date time thrust\n2024-05-01 23:59:55 0\n2024-05-02 00:00:05 1\n"),
                     "86395 0;86405 1;");
    cr_expect_str_eq(reading_of("time,day,thrust\n01:00:00,2024-02-28,0\n02:00:00,2024-03-01,1\n"),
                     "3600 0;180000 1;");
    assert_has(reading_of("time,thrust\n23:59:55,0\n00:00:05,1\n"), "row 3 is 12 hours or more");
}

Test(logs, words_that_may_be_one_title_get_a_warning) {
    assert_has(reading_of("# time  water depth  thrust\n0 3 0 9\n"), "'water depth' in the header");
    for (const char *const *text =
             LIST("# time water depth thrust\n0 3 0 9\n", "time  thrust  a b\n0 9 3 0\n",
                  "time [s] depth  thrust\n0 3 9\n", "time  \"water depth\"  thrust\n0 3 9\n");
         *text; text++) {
        cr_expect_str_eq(reading_of(*text), "0 9;", "%s", *text);
    }
}

Test(logs, a_last_line_that_lacks_cells_and_its_end_is_skipped) {
    assert_has(reading_of("time,thrust,g\n4,400,1\n10,10"),
               "4 400; c.csv: skipped row 3, '10,10', which is cut short");
    cr_expect_str_eq(reading_of("time,thrust,note\n4,400\n10,10"), "4 400;10 10;");
}

Test(logs, a_missing_column_is_named_with_those_found) {
    static const char *const cases[][2] = {
        {"Rig 4\n# time [s],depth,force\ns,m,N\n0,1,2\n",
         "column 'thrust'; the columns found are 'time [s]', 'depth', 'force'"},
        {"# made by a rig, in May\n# t (s)  force\n0 1\n", "are 't (s)', 'force'"},
        {"t;force\ns;N\n0,5;1,5\n", "column 'time'; the columns found are 't', 'force'"},
        {"0,1\n2,3\n", "add a first line that names the columns"}};
    expect_readings(cases, COUNT(cases));
}

/* The Unix times are those of `date -u -d DATE +%s`. */
Test(logs, dates_are_seconds) {
    static const char *const cases[][2] = {
        {"time,thrust\n2024-05-01T12:00:00,1\n2024-05-01 12:00:00.25,2\n2024/05/02,3\n",
         "1714564800 1;1714564800.25 2;1714608000 3;"},
        {"time;thrust\n2024-05-01T12:00:00Z;1\n2024-05-01T14:00:01,5+02:00;2\n"
         "2024-05-01 06:30:02 -0530;3\n2024-02-29T23:00-01;4\n",
         "1714564800 1;1714564801.5 2;1714564802 3;1709251200 4;"},
        {"time thrust\n2024-05-01 12:00:00 1\n", "1714564800 1;"},
        {"day time thrust\n2024-05-01 12:00:01 1\n", "43201 1;"}};
    expect_readings(cases, COUNT(cases));
}

Test(logs, short_decimals_have_the_bits_that_strtod_gives) {
    uint64_t state = 1;
    for (int i = 0; i < 20000; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        char cell[64];
        snprintf(cell, sizeof cell, "%.*f", i % 17,
                 ldexp((double)(int64_t)state, -(int)(state >> 20 & 63) - 16));
        const char *end = NULL;
        const double value = read_decimal(cell, &end);
        struct text written = {0};
        add_decimal(&written, value, '\n');
        const double back = strtod(written.data, NULL);
        cr_assert(value == strtod(cell, NULL) && !*end, "%s", cell);
        cr_assert(back == value && !signbit(back) == (*cell != '-'), "%s", cell);
        text_free(&written);
    }
    cr_expect_eq(decimal_difference(1714564800.1, 1714564800), 0.1);
}

/* ---- Curves from them ---- */

static const char *const PUSHED =
    "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\ninitial: {}\nintegrator: {duration: 4}\n"
    "curves: {push: {table: c.csv, x: time, y: thrust}}\n"
    "forces: [{type: formula, force: [push(t), 0, 0]}]\n";

static const char *warnings_of(const char *const *how) {
    const tumble_study *study = study_of(PUSHED, how);
    const char *all = "";
    for (size_t i = 0; tumble_study_warning(study, i); i++) {
        all = format("%s%s\n", all, tumble_study_warning(study, i));
    }
    return all;
}

Test(logs, a_gap_is_skipped_for_its_own_channel_alone) {
    spit("c.csv", "time,depth,thrust\n4,2,4\n3,8,nan\n2,,4\n1,1.5,\n0,1,0\n");
    const tumble_result *result = run(
        PUSHED, LIST("curves.depth={table: c.csv, x: time, y: depth}", "observables.d=depth(2)"));
    assert_near(final(result, "vx"), 4 + 8, 1e-9);
    assert_near(final(result, "d"), (1.5 + 8) / 2, 0);
}

Test(logs, dates_count_from_the_first_row_or_from_the_origin) {
    spit("c.csv", "time,thrust\n2024-05-01T23:59:59Z,\n2024-05-02T00:00:00Z,0\n"
                  "2024-05-02T00:00:02Z,2\n");
    assert_near(final(run(PUSHED, NULL), "vx"), 2 + 2, 1e-9);
    assert_has(warnings_of(NULL), "seconds since 2024-05-01T23:59:59Z");
    cr_expect_null(strstr(warnings_of(LIST("curves.push.origin=first")), "seconds since"));
    assert_near(final(run(PUSHED, LIST("curves.push.origin=2024-05-02T02:00:00+02:00")), "vx"),
                2 + 4, 1e-9);
    assert_has(refusal(PUSHED, LIST("curves.push.origin=2024-05-02T00:00:00")), "with a zone");
    assert_has(refusal(PUSHED, LIST("curves.push.origin=5")), "with a zone");
}

Test(logs, a_curve_that_the_run_hardly_meets_gets_a_warning) {
    spit("c.csv", "time,thrust\n1714564800,0\n1714564801,2\n1714564803,2\n");
    assert_has(warnings_of(NULL), "curves.push: its points lie from x = 1714564800 to 1714564803, "
                                  "and the run calls it from 0 to 4");
    assert_has(warnings_of(LIST("inputs.lag={normal: {mean: 1, std: 0.1}}", "ensemble.members=2",
                                "forces.0.force.0=push(t - lag)")),
               "constant for the whole");
    assert_has(warnings_of(LIST("curves.push.origin=1714564800 - 3.99")), "nearly all");
    for (const char *const *cure = LIST("curves.push.origin=first", "curves.push.origin=1714564800",
                                        "curves.push.origin=2024-05-01T12:00:00Z",
                                        "forces.0.force.0=push(t + 1714564800)");
         *cure; cure++) {
        cr_expect_str_empty(warnings_of(LIST(*cure)), "%s", *cure);
        assert_near(
            final(run(PUSHED, LIST(*cure, "integrator={method: rk4, step: 1, duration: 4}")), "vx"),
            7, 1e-5);
    }
    for (const char *const *fine =
             LIST("integrator.duration=1e6", "integrator.duration=0.001",
                  "forces.0.force.0=push(x - 9)", "forces.0.force.0=push(mod(1e3*t, 1e3))");
         *fine; fine++) {
        cr_expect_str_empty(warnings_of(LIST("curves.push.origin=first", *fine)), "%s", *fine);
    }
}

Test(logs, coarse_times_other_units_and_single_precision_get_warnings) {
    spit("c.csv", "time,thrust\n0,1\n1,2\n1,9\n1,3\n4,3\n");
    assert_has(warnings_of(NULL), "skipped 1 point between two others");
    assert_near(final(run(PUSHED, NULL), "vx"), 1.5 + 9, 1e-9);
    spit("c.csv", "time [ms],thrust\n0,1\n4000,2\n");
    assert_has(warnings_of(NULL), "x is in ms");
    cr_expect_str_empty(warnings_of(LIST("forces.0.force.0=push(1000*t)")));
    spit("c.csv", "time,thrust\n2460000.6,1\n2460000.601,2\n");
    assert_has(
        warnings_of(LIST("integrator={method: rk4, step: 1, duration: 4, precision: single}")),
        "single precision cannot resolve");
}

Test(logs, units_of_time_are_known_in_many_spellings) {
    for (const char *const *unit = LIST("(hrs)", "[Hours]", "(mins.)", "/ ms", "[milliseconds]",
                                        "(days since launch)", "(in minutes)", "{yr}");
         *unit; unit++) {
        spit("c.csv", format("time %s,thrust\n0,1\n4,2\n", *unit));
        assert_has(warnings_of(NULL), "is called with t as it is");
    }
    for (const char *const *unit = LIST("(s)", "[secs]", "/ seconds", "(h:m:s)", "()"); *unit;
         unit++) {
        spit("c.csv", format("time %s,thrust\n0,1\n4,2\n", *unit));
        cr_expect_str_empty(warnings_of(NULL), "%s", *unit);
    }
}

/* Seven channels put the next curve at an odd place beyond 2^24, which no float holds. */
Test(logs, a_days_log_at_10_hz_serves_in_single_precision) {
    enum { ROWS = 864001, CHANNELS = 7 };
    need_time();
    struct text log = {0};
    text_printf(&log, "time,thrust\n");
    for (int i = 0; i < ROWS; i++) {
        text_printf(&log, "%d.%d,1\n", i / 10, i % 10);
    }
    spit("c.csv", log.data);
    text_free(&log);
    for (int extra = 0; extra < 2; extra++) {
        const char *const *how =
            LIST(extra ? "curves.odd={points: [[0, 0], [1, 0]]}" : "curves.odd={points: [[0, 0]]}",
                 "integrator={method: rk4, step: 1, duration: 4, precision: single}",
                 "forces.0.force.0=push(t) + last(t)");
        for (int k = 1; k < CHANNELS; k++) {
            how = joined(how, LIST(format("curves.c%d={table: c.csv, x: time, y: thrust}", k)));
        }
        how = joined(how, LIST("curves.last={points: [[0, 0], [4, 8]]}"));
        assert_near(final(run(PUSHED, how), "vx"), 4 + 16, 1e-4);
    }
    const char *const *many = LIST("curves.push.origin=first");
    for (int k = 0; k < 18; k++) {
        many = joined(many, LIST(format("curves.c%d={table: c.csv, x: time, y: thrust}", k)));
    }
    assert_has(refusal(PUSHED, many), "over the limit of 16000000 points");
}
