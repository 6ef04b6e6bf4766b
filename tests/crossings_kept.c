/* What is kept of a section: chosen columns, and the image. */
#include <signal.h>
#include <stdlib.h>

#include "support/support.h"

SUITE(crossings_kept);

#define SHORT "ensemble.members=67", "integrator.duration=200"
#define IMAGE \
    "section.image={x: heading, y: twist, xrange: [-2, pi], yrange: [-5.2, 0], pixels: [12, 7]}"
enum { WIDTH = 12, HEIGHT = 7 };

static const tumble_result *section(const char *const *how) {
    return run(EXAMPLE("section"), joined(LIST(SHORT), how));
}

Test(crossings_kept, chosen_columns_are_those_of_a_whole_row) {
    const tumble_result *whole = section(NULL);
    const tumble_result *few = section(LIST("section.columns=[twist, lx, yaw]"));
    const char *const *names = LIST("member", "t", "status", "twist", "lx", "yaw");
    for (size_t c = 0; c < 6; c++) {
        cr_assert_str_eq(tumble_result_column(few, "crossings", c), names[c]);
    }
    cr_assert_null(tumble_result_column(few, "crossings", 6));
    cr_assert(rows(whole, "crossings") > 2000 &&
              rows(few, "crossings") == rows(whole, "crossings"));
    for (int c = 0; c < 5; c++) {
        cr_expect_arr_eq(column(few, "crossings", names[c]), column(whole, "crossings", names[c]),
                         (size_t)rows(few, "crossings") * sizeof(double));
    }
    cr_expect(same_rows(whole, 0, few, 0, "final", 67));
    cr_expect_str_eq(fact(few, "drift", "energy"), fact(whole, "drift", "energy"));
    assert_ok(tumble_result_plot(few, LIST("dpi=50"), "p.png"));
}

Test(crossings_kept, the_image_is_the_histogram_of_the_crossings) {
    const tumble_result *whole = section(NULL);
    const tumble_result *result = section(LIST(IMAGE, "section.columns=[]"));
    double counts[HEIGHT][WIDTH] = {{0}};
    double lowest[HEIGHT][WIDTH] = {{0}};
    double outside = 0;
    const double *x = column(whole, "crossings", "heading");
    const double *y = column(whole, "crossings", "twist");
    const double *member = column(whole, "crossings", "member");
    for (int64_t row = rows(whole, "crossings") - 1; row >= 0; row--) {
        const int i = (int)floor((x[row] + 2) / (M_PI + 2) * WIDTH);
        const int j = (int)floor((y[row] + 5.2) / 5.2 * HEIGHT);
        if (i < 0 || i >= WIDTH || j < 0 || j >= HEIGHT) {
            outside++;
        } else {
            counts[j][i]++;
            lowest[j][i] = member[row];
        }
    }
    int64_t row = 0;
    for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
        const int i = pixel % WIDTH;
        const int j = pixel / WIDTH;
        if (counts[j][i] > 0) {
            cr_assert_lt(row, rows(result, "image"));
            assert_near(column(result, "image", "x")[row], (i + 0.5) * (M_PI + 2) / WIDTH - 2,
                        1e-14);
            assert_near(column(result, "image", "y")[row], (j + 0.5) * 5.2 / HEIGHT - 5.2, 1e-14);
            assert_near(column(result, "image", "count")[row], counts[j][i], 0);
            assert_near(column(result, "image", "member")[row++], lowest[j][i], 0);
        }
    }
    cr_expect(row > 40 && row == rows(result, "image") && rows(result, "crossings") == 0);
    cr_expect(outside > 0 && number(result, "image", "outside") == outside);
    cr_expect_eq(tumble_result_plot(result, LIST("kind=section"), "p.png"), TUMBLE_BAD_INPUT);
    assert_has(tumble_error(), "`columns`");
}

Test(crossings_kept, the_image_is_the_same_on_every_back_end_in_any_order_of_threads) {
    need_time();
    const char *const *how = LIST(IMAGE, "section.columns=[]");
    const tumble_result *wanted = section(how);
    assert_same_result(wanted,
                       section(joined(how, LIST("--backend=cpu", "--threads=3", "--batch=5"))));
    use_standin();
    for (const char *const *seed = LIST("1", "2"); *seed; seed++) {
        setenv("STANDIN_SHUFFLE", *seed, 1);
        assert_same_result(wanted, section(joined(how, LIST("--backend=cuda", "--batch=40"))));
    }
}

#define RUN                                                                                \
    TUMBLE, "run", EXAMPLE("section"), "--set", IMAGE, "--set", "section.columns=[twist]", \
        "--set", "ensemble.members=67", "--set", "integrator.duration=2000"

Test(crossings_kept, both_survive_parts_ranks_and_a_restart) {
    const tumble_result *wanted = section(
        LIST(IMAGE, "section.columns=[twist]", "integrator.duration=2000", "--backend=cpu"));
    assert_exit(run_program(LIST(RUN, "--members", "0:20", "-o", "a.h5")), 0);
    assert_exit(run_program(LIST(RUN, "--members", "20:67", "-o", "b.h5")), 0);
    assert_exit(tumble("merge", "b.h5", "a.h5", "-o", "merged.h5"), 0);
    assert_same_result(wanted, open_result("merged.h5"));
    assert_exit(run_program(LIST(MPIRUN("2"), RUN, "-o", "ranks.h5")), 0);
    assert_same_result(wanted, open_result("ranks.h5"));

    const pid_t child = start_program(LIST(RUN, "-o", "r.h5", "--backend", "reference", "--threads",
                                           "1", "--checkpoint", "0.05"));
    wait_for("r.h5.work/checkpoint");
    kill(child, SIGKILL);
    assert_exit(finish_program(child), 128 + SIGKILL);
    assert_has(assert_exit(run_program(LIST(RUN, "-o", "r.h5", "--resume")), 0).err, "resuming");
    assert_same_result(wanted, open_result("r.h5"));
}

Test(crossings_kept, bad_choices_are_refused_with_their_cause) {
    static const char *const cases[][2] = {
        {"section.columns=twist", "must be a list of names"},
        {"section.columns=[twsit]", "'twist'"},
        {"section.columns=[lx, lx]", "in the list already"},
        {"section.columns=[lx + 1]", "under `observables`"},
        {"section.image={x: lx, y: lz, xrange: [0, 1]}", "yrange"},
        {"section.image={x: lx, y: lz, xrange: [1, 0], yrange: [0, 1]}", "must rise"},
        {"section.image={x: lx, y: lz, xrange: [1, 1 + 1e-15], yrange: [0, 1]}", "too narrow"},
        {"section.image={x: lx, y: lz, xrange: [0, 1], yrange: [0, 1], pixels: [1e5, 1e5]}",
         "over the limit"},
        {"output={variables: []}", "one name or more"},
        {"output={variables: [phi]}", "no column of the state or observable"}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_has(refusal(EXAMPLE("section"), LIST(cases[i][0])), cases[i][1]);
    }
}
