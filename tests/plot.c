/* Pictures: their ticks, and where their marks land. */
#include <stdlib.h>

#include "plot/axes.h"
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
