/* The fan chart: a variable's quantiles and extremes over time, and the members that they cover. */
#include <math.h>
#include <stdlib.h>

#include "base/names.h"
#include "plot/plot.h"

/* Of a row. Each band lies between a column and its mirror image about the median. */
enum { TIME, LEAST_VALUE, MIDDLE = 5, MOST_VALUE = 9, MEAN, COVERED, STOPPED, FAILED };

static tumble_status read_fan(const tumble_result *result, const char *name, struct selection *s) {
    TRY(select_rows(result, TABLE_STATISTICS, "variable", name,
                    NAMES("t", "min", "q01", "q05", "q25", "q50", "q75", "q95", "q99", "max",
                          "mean", "count", "stopped", "invalid", "not_converged", "not_finite"),
                    s));
    if (s->count < 2) {
        free(s->rows);
        return fail(
            TUMBLE_BAD_INPUT,
            "%s has statistics only at the end; a fan chart needs `output.every` in the study",
            result->path);
    }
    return TUMBLE_OK;
}

/* An angle goes on where it would jump by its period, and ends on the turn that its final values
 * are on. */
static void join_turns(struct circle circle, const struct selection *s) {
    for (size_t left = s->count; left > 0; left--) {
        struct selected_row *row = &s->rows[left - 1];
        const double shift = unwrapped(&circle, row->at[MEAN]) - row->at[MEAN];
        for (int c = LEAST_VALUE; c <= MEAN && isfinite(shift); c++) {
            row->at[c] += shift;
        }
        circle.mean = isfinite(row->at[MEAN]) ? row->at[MEAN] : circle.mean;
    }
}

static void draw_bands(const struct axes *axes, const struct selection *s) {
    static const char *const keys[] = {"extremes",    "1\u201399%", "5\u201395%",
                                       "25\u201375%", "median",     "mean"};
    const colour blue = distinct_colour(0);
    const colour shades[] = {FAINT_INK, tint(blue, 0.16),  tint(blue, 0.32), tint(blue, 0.52),
                             blue,      distinct_colour(2)};
    for (int k = 1; k <= 3; k++) {
        fill_between(axes, s, LEAST_VALUE + k, MOST_VALUE - k, shades[k]);
    }
    draw_curve(axes, s, LEAST_VALUE, shades[0], 0.7);
    draw_curve(axes, s, MOST_VALUE, shades[0], 0.7);
    draw_curve(axes, s, MIDDLE, shades[4], 1.2);
    cairo_set_dash(axes->canvas->cr, (double[]){4, 3}, 2, 0);
    draw_curve(axes, s, MEAN, shades[5], 1.2);
    cairo_set_dash(axes->canvas->cr, NULL, 0, 0);
    cairo_save(axes->canvas->cr);
    cairo_reset_clip(axes->canvas->cr);
    for (int k = 0; k < COUNT(keys); k++) {
        draw_key_entry(axes, k, shades[k], 1, keys[k]);
    }
    cairo_restore(axes->canvas->cr);
}

/* Stacks the counts, with a zero after them, and returns the scale for those. */
static struct scale stack_counts(const struct selection *s) {
    struct scale scale = {.label = "members", .named = true, .tick_count = 2, .texts = {"0"}};
    for (struct selected_row *row = s->rows; row < s->rows + s->count; row++) {
        row->at[STOPPED] += row->at[COVERED];
        row->at[FAILED] += row->at[STOPPED] + row->at[FAILED + 1] + row->at[FAILED + 2];
        row->at[FAILED + 1] = 0;
        scale.high = scale.ticks[1] = fmax(scale.high, row->at[FAILED]);
    }
    snprintf(scale.texts[1], sizeof scale.texts[1], "%.0f", scale.high);
    return scale;
}

static void draw_counts(const tumble_result *result, const struct axes *strip,
                        const struct selection *s) {
    const double *last = s->rows[s->count - 1].at;
    axes_begin(strip);
    for (int fate = FATE_FAILED; fate >= 0; fate--) {
        fill_between(strip, s, FAILED + 1, COVERED + fate, fate_colour(result, (enum fate)fate));
    }
    axes_end(strip);
    fate_key(result, strip,
             (double[FATES]){1, last[STOPPED] - last[COVERED], last[FAILED] - last[STOPPED]}, true);
}

tumble_status draw_fan(const struct plot *plot, const struct canvas *canvas) {
    const char *name = lone_variable(plot);
    struct selection s;
    TRY(read_fan(plot->result, name, &s));
    join_turns(circle_for(plot->result, name), &s);
    const struct limits limits = limits_on(plot->result, name, true);
    struct axes strip = {.y = stack_counts(&s)};
    char title[160];
    const double first = s.rows[0].at[COVERED];
    const double last = s.rows[s.count - 1].at[COVERED];
    snprintf(title, sizeof title,
             first == last ? "Over time: %.0f members throughout"
                           : "Over time: %.0f members at the start, %.0f at the end",
             first, last);
    struct axes axes = plot_axes(plot, canvas, "t", name, title);
    bool covers_all = true;
    for (const struct selected_row *row = s.rows; row < s.rows + s.count; row++) {
        scale_include(&axes.x,
                      row == s.rows || row[-1].at[COVERED] > 0 ? row->at[TIME] : s.rows->at[TIME]);
        scale_include(&axes.y, row->at[LEAST_VALUE]);
        scale_include(&axes.y, row->at[MOST_VALUE]);
        covers_all = covers_all && row->at[COVERED] == strip.y.high;
    }
    include_limits(&axes, &axes.y, &limits);
    scale_pad(&axes.x, 0);
    scale_pad(&axes.y, 0.04);
    if (covers_all) {
        axes_lay_out(&axes, key_width(canvas, "extremes"));
    } else {
        axes_lay_out_with_strip(&axes, &strip, 0.24, key_width(canvas, "extremes"));
        draw_counts(plot->result, &strip, &s);
    }
    axes_begin(&axes);
    shade_limits(&axes, &axes.y, &limits);
    draw_bands(&axes, &s);
    draw_limits(&axes, &axes.y, &limits);
    axes_end(&axes);
    free(s.rows);
    return TUMBLE_OK;
}
