/* Pictures: their ticks, and where their marks land. */
#include <stdlib.h>

#include "plot/plot.h"
#include "support/support.h"

SUITE(plot);

static struct scale ticked(double low, double high) {
    struct scale scale = scale_start("x", (double[]){low, high});
    scale_choose_ticks(&scale, 5);
    return scale;
}

Test(plot, ticks_are_round_and_tell_their_values_apart) {
    const struct scale plain = ticked(-0.33, 0.71);
    cr_assert_eq(plain.tick_count, 5);
    cr_assert_str_eq(plain.texts[0], "\u22120.2");
    cr_assert_str_eq(plain.texts[1], "0.0");
    const struct scale narrow = ticked(4 - 1e-9, 4 + 1.6e-9);
    cr_assert_str_eq(narrow.note, " \u2212 4  (\u00d710\u207b\u2079)");
    cr_assert_str_eq(narrow.texts[narrow.tick_count - 1], "1.5");
}

static void destroy_image(void *image) { cairo_surface_destroy(image); }

/* The share of coloured pixels in one ninth of the picture's middle: 0 is top left, 8 bottom right.
 */
static double coloured_share(const char *path, int ninth) {
    cairo_surface_t *image = keep(cairo_image_surface_create_from_png(path), destroy_image);
    cr_assert_eq(cairo_surface_status(image), CAIRO_STATUS_SUCCESS);
    const int width = cairo_image_surface_get_width(image) / 5;
    const int height = cairo_image_surface_get_height(image) / 5;
    int coloured = 0;
    for (int i = 0; i < width * height; i++) {
        const int x = width * (1 + ninth % 3) + i % width;
        const int y = height * (1 + ninth / 3) + i / width;
        const unsigned char *pixel =
            cairo_image_surface_get_data(image) + y * cairo_image_surface_get_stride(image) + 4 * x;
        coloured += pixel[0] != pixel[2] || pixel[0] != pixel[1];
    }
    return (double)coloured / (width * height);
}

static const tumble_result *cloud(int members) {
    return run(CASE("free-body"),
               LIST("integrator.duration=0", format("ensemble.members=%d", members),
                    "inputs={a: {uniform: {low: 0, high: 1}}, b: {uniform: {low: 0, high: 1}}}",
                    "initial.angular_momentum=[a, b, 0]", "plot={x: lx, y: b}"));
}

Test(plot, points_land_where_their_values_say_as_circles_and_as_an_image) {
    for (int members = 3000; members <= 30000; members *= 10) {
        assert_ok(tumble_result_plot(cloud(members), LIST("xrange=-1:1", "yrange=0:2", "dpi=100"),
                                     "p.png"));
        cr_expect_gt(coloured_share("p.png", 8), 0.1);
        cr_expect_eq(coloured_share("p.png", 0) + coloured_share("p.png", 2) +
                         coloured_share("p.png", 6),
                     0);
    }
}

Test(plot, vector_formats_stay_small_and_a_title_stays_text) {
    const tumble_result *result = cloud(30000);
    assert_ok(tumble_result_plot(result, LIST("title=</svg><script>\xff"), "p.svg"));
    assert_ok(tumble_result_plot(result, NULL, "p.PDF"));
    cr_assert_null(strstr(slurp("p.svg"), "<script"));
    cr_assert_lt(strlen(slurp("p.svg")), 6 << 20);
    cr_assert_eq(strncmp(slurp("p.PDF"), "%PDF", 4), 0);
}

Test(plot, what_cannot_be_drawn_is_refused_and_writes_nothing) {
    const tumble_result *result = cloud(1);
    static const char *const cases[][3] = {{"x=lxx", "p.png", "'lx'"},
                                           {"kind=section", "p.png", "needs a `section`"},
                                           {"xrange=2:1", "p.png", "LOW:HIGH"},
                                           {"dpi=100", "p.jpg", ".png, .svg or .pdf"}};
    for (int i = 0; i < COUNT(cases); i++) {
        cr_assert_eq(tumble_result_plot(result, LIST(cases[i][0]), cases[i][1]), TUMBLE_BAD_INPUT);
        assert_has(tumble_error(), cases[i][2]);
    }
    cr_assert_eq(files_here(), 0);
}

/* Each member of a free body is regular. */
static const tumble_result *regular_section(const char *const *how) {
    return run(
        "model: body\nbody: {inertia: [1, 2, 3]}\nchaos: true\nsection: {variable: wy}\n"
        "inputs: {a: {grid: {from: 0.1, to: 0.9, count: 12}}}\ninitial: {angular_velocity: [a, 0, "
        "1]}\n"
        "integrator: {method: splitting, order: 2, step: 0.3, duration: 300}\nplot: {x: t, y: a}\n",
        how);
}

Test(plot, a_section_takes_final_values_one_plain_colour_or_its_image) {
    const tumble_result *result =
        regular_section(LIST("section.image={x: t, y: a, xrange: [0, 300], yrange: [0, 1]}"));
    for (const char *const *kind = LIST("kind=section", "kind=image"); *kind; kind++) {
        for (const char *const *name = LIST("color=megno", "color=final.lz", "color=step_error");
             *name; name++) {
            assert_ok(
                tumble_result_plot(result, LIST(*kind, *name, "dpi=60", "point-size=4"), "p.png"));
            cr_expect_gt(coloured_share("p.png", 4), 0.02, "%s %s", *kind, *name);
        }
        assert_ok(tumble_result_plot(result, LIST(*kind, "color=black", "dpi=60", "font_size=8"),
                                     "p.png"));
        cr_expect_eq(coloured_share("p.png", 4), 0);
    }
}

Test(plot, the_colours_of_regular_orbits_are_not_stretched) {
    const struct plot plot = {regular_section(NULL)};
    for (const char *const *name = LIST("megno", "lyapunov"); *name; name++) {
        const double *values = column(plot.result, "final", *name);
        struct scale shade = start_shades(&plot, *name);
        for (int i = 0; i < 12; i++) {
            scale_include(&shade, values[i]);
        }
        settle_shades(&plot, *name, &shade);
        for (int i = 0; i < 12; i++) {
            cr_expect_lt(scale_share(&shade, values[i]), 0.3, "%s", *name);
        }
    }
}

/* On a log scale from 1e-4 to 1, values above 0.1 lie in the last quarter. */
Test(plot, a_log_scale_moves_the_points) {
    assert_ok(tumble_result_plot(
        cloud(3000), LIST("xscale=log", "xrange=1e-4:1", "color=blue", "dpi=100"), "p.png"));
    cr_expect_gt(coloured_share("p.png", 5), 20 * coloured_share("p.png", 3));
}

Test(plot, a_setting_that_would_be_ignored_is_refused) {
    const tumble_result *result = cloud(20);
    static const char *const cases[][3] = {{"kind=histogram", "color=a", "would ignore --color"},
                                           {"kind=drift", "x=a", "would ignore --x"},
                                           {"kind=scatter", "orbits=o.h5", "would ignore --orbits"},
                                           {"color=black", "crange=0:1", "no bar"},
                                           {"yscale=log", "yrange=0:1", "above zero"},
                                           {"size=3:3", "font-size=40", "no room"}};
    for (int i = 0; i < COUNT(cases); i++) {
        cr_assert_eq(tumble_result_plot(result, LIST(cases[i][0], cases[i][1]), "p.png"),
                     TUMBLE_BAD_INPUT);
        assert_has(tumble_error(), cases[i][2]);
    }
}

Test(plot, an_axis_may_point_down) {
    assert_ok(tumble_result_plot(
        cloud(3000), LIST("xrange=-1:1", "yrange=0:2", "ydirection=down", "dpi=100"), "p.png"));
    cr_expect_gt(coloured_share("p.png", 2), 0.1);
    cr_expect_eq(coloured_share("p.png", 8), 0);
}

Test(plot, equal_axes_have_one_length_for_a_unit_and_keep_all_that_was_in_view) {
    struct canvas canvas = {.format = FORMAT_PNG, .width = 500, .height = 300, .pixels = 1};
    struct axes axes = {
        &canvas, {"x", .low = 5300000, .high = 5300001}, {"y", .low = -3, .high = 4}};
    canvas_begin(&canvas);
    axes_lay_out_equal(&axes, 0);
    assert_near(axes_x(&axes, 5300001) - axes_x(&axes, 5300000),
                axes_y(&axes, 0) - axes_y(&axes, 1), 1e-6);
    cr_expect(axes.x.low <= 5300000 && axes.y.low <= -3 + 1e-12 && axes.y.high >= 4 - 1e-12);
    assert_ok(canvas_finish(&canvas));
    text_free(&canvas.bytes);
}
