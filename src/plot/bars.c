/* What moves a final value, as a bar for each input: Sobol indices, or else a linear fit. */
#include <math.h>
#include <stdlib.h>

#include "base/names.h"
#include "plot/plot.h"

enum { MOST_INPUTS = 16 };

enum { INPUT, FIRST, TOTAL = FIRST + 3, GROUPS = TOTAL + 3, LEFT_OUT };

static int by_total(const void *a, const void *b) {
    const double first = ((const struct selected_row *)a)->at[TOTAL];
    const double second = ((const struct selected_row *)b)->at[TOTAL];
    return (first < second) - (first > second);
}

/* `index` is the value, and then the ends of its interval. */
static void draw_index(const struct axes *axes, const double index[3], double from, double to,
                       colour c) {
    const double y = axes_y(axes, (from + to) / 2);
    draw_box(axes->canvas, axes_x(axes, 0), axes_x(axes, index[0]), axes_y(axes, from),
             axes_y(axes, to), c);
    set_colour(axes->canvas, INK, 1);
    draw_line(axes->canvas, axes_x(axes, index[1]), y, axes_x(axes, index[2]), y, 0.8);
    for (int end = 1; end <= 2; end++) {
        draw_line(axes->canvas, axes_x(axes, index[end]), y - 2, axes_x(axes, index[end]), y + 2,
                  0.8);
    }
}

/* The inputs of the first rows, from the top down. */
static struct scale input_scale(const struct selection *s) {
    const int shown = s->count < MOST_INPUTS ? (int)s->count : MOST_INPUTS;
    struct scale scale = {
        .label = "", .low = shown - 0.4, .high = -0.6, .named = true, .tick_count = shown};
    for (int i = 0; i < shown; i++) {
        scale.ticks[i] = i;
        snprintf(scale.texts[i], sizeof scale.texts[i], "%s",
                 s->rows[i].labels[INPUT] ? s->rows[i].labels[INPUT] : "");
    }
    return scale;
}

tumble_status draw_sensitivity(const struct plot *plot, const struct canvas *canvas) {
    static const char *const columns[] = {
        "input",     "first",      "first_low", "first_high",      "total",
        "total_low", "total_high", "groups",    "groups_left_out", NULL};
    const char *name = lone_variable(plot);
    struct selection s;
    TRY(select_rows(plot->result, TABLE_SENSITIVITY, "variable", name, columns, &s));
    if (isnan(s.rows[0].at[TOTAL])) {
        free(s.rows);
        return fail(TUMBLE_BAD_INPUT, "%.64s varies by rounding alone, so it has no Sobol indices",
                    name);
    }
    qsort(s.rows, s.count, sizeof *s.rows, by_total);
    const int shown = s.count < MOST_INPUTS ? (int)s.count : MOST_INPUTS;
    char title[256];
    snprintf(title, sizeof title, "What moves %.64s: %d of %zu inputs, from %.0f groups", name,
             shown, s.count, s.rows[0].at[GROUPS]);
    const char *label = s.rows[0].at[LEFT_OUT] > 0
                            ? "share of the variance; groups were left out, so it may be biased"
                            : "share of the variance, with its 95% interval";
    struct axes axes = plot_axes(plot, canvas, label, "", title);
    axes.y = input_scale(&s);
    scale_include(&axes.x, 0);
    for (int i = 0; i < shown; i++) {
        for (int k = FIRST; k < GROUPS; k++) {
            scale_include(&axes.x, s.rows[i].at[k]);
        }
    }
    scale_pad(&axes.x, 0.03);
    axes_lay_out(&axes, key_width(canvas, "first order"));
    axes_begin(&axes);
    for (int i = 0; i < shown; i++) {
        draw_index(&axes, s.rows[i].at + FIRST, i - 0.35, i - 0.01, distinct_colour(5));
        draw_index(&axes, s.rows[i].at + TOTAL, i + 0.01, i + 0.35, distinct_colour(1));
    }
    axes_end(&axes);
    draw_key_entry(&axes, 0, distinct_colour(5), 1, "first order");
    draw_key_entry(&axes, 1, distinct_colour(1), 1, "total");
    free(s.rows);
    return TUMBLE_OK;
}

enum { COEFFICIENT = INPUT + 1, R_SQUARED, UNFITTED };

static int by_coefficient(const void *a, const void *b) {
    const double first = fabs(((const struct selected_row *)a)->at[COEFFICIENT]);
    const double second = fabs(((const struct selected_row *)b)->at[COEFFICIENT]);
    return (first < second) - (first > second);
}

tumble_status draw_regression(const struct plot *plot, const struct canvas *canvas) {
    const char *name = lone_variable(plot);
    struct selection s;
    TRY(select_rows(plot->result, TABLE_REGRESSION, "variable", name,
                    NAMES("input", "coefficient", "r_squared", "left_out"), &s));
    const double explained = s.rows[0].at[R_SQUARED];
    if (isnan(explained)) {
        free(s.rows);
        return fail(TUMBLE_BAD_INPUT, "%.64s varies by rounding alone, so nothing moves it", name);
    }
    qsort(s.rows, s.count, sizeof *s.rows, by_coefficient);
    char title[256];
    snprintf(title, sizeof title, "What moves %.64s: a linear fit explains %.0f%%", name,
             floor(100 * explained + 1e-6));
    struct axes axes = plot_axes(plot, canvas, "standardised coefficient", "", title);
    if (s.rows[0].at[UNFITTED] > 0) {
        add_remark(&axes, "it leaves out %.0f failed or infeasible members, so it may be biased",
                   s.rows[0].at[UNFITTED]);
    }
    if (explained < 0.7) {
        add_remark(&axes, "too little to rank the inputs; Sobol indices need ensemble.sensitivity");
    }
    axes.y = input_scale(&s);
    scale_include(&axes.x, -1);
    scale_include(&axes.x, 1);
    for (int i = 0; i < axes.y.tick_count; i++) {
        scale_include(&axes.x, s.rows[i].at[COEFFICIENT]);
    }
    scale_pad(&axes.x, 0.03);
    axes_lay_out(&axes, 0);
    axes_begin(&axes);
    for (int i = 0; i < axes.y.tick_count; i++) {
        draw_box(canvas, axes_x(&axes, 0), axes_x(&axes, s.rows[i].at[COEFFICIENT]),
                 axes_y(&axes, i - 0.3), axes_y(&axes, i + 0.3), distinct_colour(5));
    }
    set_colour(canvas, FAINT_INK, 1);
    draw_line(canvas, axes_x(&axes, 0), axes.bottom, axes_x(&axes, 0), axes.top, 0.5);
    axes_end(&axes);
    free(s.rows);
    return TUMBLE_OK;
}
