/* Plots over time of the sheets: the fan chart, and the drift of the invariants. */
#include <math.h>
#include <stdlib.h>

#include "plot/plot.h"
#include "store/selection.h"

/* Adds a column against column 0 to the path, over the rows where it has a value. */
static void trace(const struct axes *axes, const struct selected_row *rows, size_t count,
                  int column, bool backwards) {
    for (size_t k = 0; k < count; k++) {
        const double *at = rows[backwards ? count - 1 - k : k].at;
        if (isfinite(at[column])) {
            cairo_line_to(axes->canvas->cr, axes_x(axes, at[0]), axes_y(axes, at[column]));
        }
    }
}

static colour tint(colour c, double strength) {
    return (colour){1 - strength * (1 - c.red), 1 - strength * (1 - c.green),
                    1 - strength * (1 - c.blue)};
}

tumble_status draw_fan(const struct plot *plot, const struct canvas *canvas) {
    enum { TIME, MEAN = 8, COUNTED };
    static const char *const columns[] = {"t",   "q01", "q05",  "q25",   "q50", "q75",
                                          "q95", "q99", "mean", "count", NULL};
    static const char *const keys[] = {"1\u201399%", "5\u201395%", "25\u201375%", "median", "mean"};
    const char *name = lone_variable(plot);
    struct selection s;
    TRY(select_rows(plot->result, TABLE_STATISTICS, "variable", name, columns, &s));
    if (s.count < 2) {
        free(s.rows);
        return fail(
            TUMBLE_BAD_INPUT,
            "%s has statistics only at the end; a fan chart needs `output.every` in the study",
            plot->result->path);
    }
    char title[160];
    snprintf(title, sizeof title, "Members still running: %.0f at the start, %.0f at the end",
             s.rows[0].at[COUNTED], s.rows[s.count - 1].at[COUNTED]);
    struct axes axes = plot_axes(plot, canvas, "t", name, title);
    for (size_t i = 0; i < s.count * COUNTED; i++) {
        scale_include(i % COUNTED == TIME ? &axes.x : &axes.y, s.rows[i / COUNTED].at[i % COUNTED]);
    }
    scale_pad(&axes.x, 0);
    scale_pad(&axes.y, 0.04);
    axes_lay_out(&axes, key_width(canvas, keys[2]));
    const colour shades[] = {tint(distinct_colour(0), 0.14), tint(distinct_colour(0), 0.3),
                             tint(distinct_colour(0), 0.52), distinct_colour(0),
                             distinct_colour(1)};
    axes_begin(&axes);
    for (int k = 0; k < COUNT(keys); k++) {
        set_colour(canvas, shades[k], 1);
        trace(&axes, s.rows, s.count, k < 4 ? 1 + k : MEAN, false);
        if (k < 3) {
            trace(&axes, s.rows, s.count, 7 - k, true);
            cairo_fill(canvas->cr);
        } else {
            cairo_set_line_width(canvas->cr, 1.2);
            cairo_set_dash(canvas->cr, (double[]){4, 3}, k == 4 ? 2 : 0, 0);
            cairo_stroke(canvas->cr);
        }
    }
    axes_end(&axes);
    for (int k = 0; k < COUNT(keys); k++) {
        draw_key_entry(&axes, k, shades[k], 1, keys[k]);
    }
    free(s.rows);
    return TUMBLE_OK;
}

/* The rows from `first` that belong to one invariant. */
static size_t run_length(const struct selection *s, size_t first) {
    size_t end = first;
    while (end < s->count && s->rows[end].at[2] == s->rows[first].at[2]) {
        end++;
    }
    return end > first ? end - first : 1;
}

tumble_status draw_drift(const struct plot *plot, const struct canvas *canvas) {
    static const char *const columns[] = {"t", "worst", "invariant", NULL};
    struct selection s;
    TRY(select_rows(plot->result, TABLE_DRIFT, NULL, NULL, columns, &s));
    struct axes axes =
        plot_axes(plot, canvas, "t", "worst relative change", "Drift of the invariants");
    double beside = 0;
    axes.y.logarithmic = plot->y_scaling != SCALING_LINEAR && (!axes.y.fixed || axes.y.low > 0);
    scale_include(&axes.x, 0);
    for (size_t i = 0; i < s.count; i++) {
        s.rows[i].labels[2] = s.rows[i].labels[2] ? s.rows[i].labels[2] : "";
        scale_include(&axes.x, s.rows[i].at[0]);
        scale_include(&axes.y, s.rows[i].at[1]);
        beside = fmax(beside, key_width(canvas, s.rows[i].labels[2]));
    }
    scale_pad(&axes.x, 0.02);
    scale_pad(&axes.y, 0);
    axes_lay_out(&axes, beside);
    int line = 0;
    for (size_t first = 0; first < s.count; first += run_length(&s, first), line++) {
        const size_t count = run_length(&s, first);
        draw_key_entry(&axes, line, distinct_colour(line), 1, s.rows[first].labels[2]);
        axes_begin(&axes);
        set_colour(canvas, distinct_colour(line), 1);
        cairo_set_line_width(canvas->cr, count > 1 ? 1.2 : 5);
        cairo_set_line_cap(canvas->cr, CAIRO_LINE_CAP_ROUND);
        trace(&axes, s.rows + first, count, 1, false);
        cairo_rel_line_to(canvas->cr, 0, 0);
        cairo_stroke(canvas->cr);
        cairo_restore(canvas->cr);
    }
    axes_begin(&axes);
    axes_end(&axes);
    free(s.rows);
    return TUMBLE_OK;
}
