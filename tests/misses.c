/* Members that miss a requirement stand out in pictures. */
#include <cairo.h>

#include "plot/plot.h"
#include "support/support.h"

SUITE(misses);

/* Every member stops, and the tenth with the highest u miss the requirement. */
static const char STUDY[] =
    "model: vehicle\nbody: {mass: 1, inertia: [1, 1, 1]}\n"
    "inputs: {u: {uniform: {low: 1, high: 2}}}\ninitial: {velocity: [u, 0, 0]}\n"
    "integrator: {method: verlet, step: 1, duration: 2}\nstop: [{variable: x, above: 0.5}]\n"
    "requirements: {slow: vx < 1.9}\nensemble: {members: 2000}\n";

/* The pixels of one colour: their count, and the leftmost as a share of the picture's width. */
struct patch {
    int count;
    double left;
};

static struct patch find_colour(const char *path, colour c) {
    cairo_surface_t *image = cairo_image_surface_create_from_png(path);
    const int width = cairo_image_surface_get_width(image);
    const uint32_t *pixels = (const uint32_t *)(void *)cairo_image_surface_get_data(image);
    struct patch found = {0, 1};
    for (int i = 0; i < width * cairo_image_surface_get_height(image); i++) {
        if (fabs((pixels[i] >> 16 & 255) - 255 * c.red) < 3 &&
            fabs((pixels[i] >> 8 & 255) - 255 * c.green) < 3 &&
            fabs((pixels[i] & 255) - 255 * c.blue) < 3) {
            found.count++;
            found.left = fmin(found.left, (double)(i % width) / width);
        }
    }
    cairo_surface_destroy(image);
    return found;
}

Test(misses, are_red_where_they_lie_in_an_input_and_the_usual_stop_is_blue) {
    assert_ok(
        tumble_result_plot(run(STUDY, NULL), LIST("kind=histogram", "y=u", "dpi=100"), "u.png"));
    const struct patch red = find_colour("u.png", miss_colour());
    const struct patch blue = find_colour("u.png", distinct_colour(0));
    assert_near((double)red.count / (red.count + blue.count), 0.1, 0.03);
    cr_expect_gt(red.left, 0.7);
    cr_expect_eq(find_colour("u.png", stop_colour()).count, 0);
}

/* A disc is 5.2 points wide, and so has 41 pixels at this resolution. */
Test(misses, a_single_one_gets_a_mark) {
    const tumble_result *result = run(STUDY, LIST("requirements.slow=member != 1234"));
    const tumble_result *without = run(STUDY, LIST("requirements.slow=member != -1"));
    for (const char *const *kind = LIST("kind=histogram", "kind=scatter"); *kind; kind++) {
        assert_ok(tumble_result_plot(result, LIST(*kind, "y=u", "dpi=100"), "one.png"));
        assert_ok(tumble_result_plot(without, LIST(*kind, "y=u", "dpi=100"), "none.png"));
        const struct patch red = find_colour("one.png", miss_colour());
        cr_expect(red.count > 30 && red.left < 0.85, "%s: it lies left of the key", *kind);
        cr_expect_eq(find_colour("none.png", miss_colour()).count, 0);
    }
}

Test(misses, the_report_does_not_call_them_failures) {
    assert_ok(tumble_result_report(run(STUDY, NULL), "r.html"));
    const char *page = slurp("r.html");
    assert_has(page, "of 2000 members miss it");
    assert_has(page, "Members that miss a requirement are red.");
    cr_expect_gt(strstr(page, " fail"), strstr(page, "<h2>Outcomes"));
}
