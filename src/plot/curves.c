/* Curves through the rows of a sheet, and the plot of the drift of the invariants. */
#include <math.h>
#include <stdlib.h>

#include "plot/plot.h"

void trace(const struct axes *axes, const struct selection *s, int column, bool backwards) {
    for (size_t k = 0; k < s->count; k++) {
        const double *at = s->rows[backwards ? s->count - 1 - k : k].at;
        if (isfinite(at[column])) {
            cairo_line_to(axes->canvas->cr, axes_x(axes, at[0]), axes_y(axes, at[column]));
        }
    }
}

void fill_between(const struct axes *axes, const struct selection *s, int low, int high, colour c) {
    set_colour(axes->canvas, c, 1);
    trace(axes, s, low, false);
    trace(axes, s, high, true);
    cairo_fill(axes->canvas->cr);
}

void draw_curve(const struct axes *axes, const struct selection *s, int column, colour c,
                double width) {
    set_colour(axes->canvas, c, 1);
    cairo_set_line_width(axes->canvas->cr, width);
    trace(axes, s, column, false);
    cairo_stroke(axes->canvas->cr);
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
        trace(&axes, &(struct selection){s.rows + first, count}, 1, false);
        cairo_rel_line_to(canvas->cr, 0, 0);
        cairo_stroke(canvas->cr);
        cairo_restore(canvas->cr);
    }
    axes_begin(&axes);
    axes_end(&axes);
    free(s.rows);
    return TUMBLE_OK;
}
