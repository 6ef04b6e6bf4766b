/* Plots of bars: the histogram of a final value, and the Sobol indices of one. */
#include <math.h>
#include <stdlib.h>

#include "plot/plot.h"
#include "plot/points.h"
#include "store/selection.h"

enum { MOST_BINS = 120, MOST_INPUTS = 16 };

struct histogram {
    struct axes axes;
    double members;
    int bins;
    double counts[MOST_BINS][2]; /* of members that ran to the end, and that stopped */
};

static void survey(void *context, const struct points *point) {
    struct histogram *h = context;
    scale_include(&h->axes.x, point->at[0]);
    h->members++;
}

static void count_in(void *context, const struct points *point) {
    struct histogram *h = context;
    const double share = scale_share(&h->axes.x, point->at[0]);
    if (share >= 0 && share <= 1) {
        h->counts[(int)fmin(share * h->bins, h->bins - 1)][point->stopped]++;
    }
}

static void draw_box(const struct axes *axes, double left, double right, double bottom, double top,
                     colour c) {
    set_colour(axes->canvas, c, 1);
    cairo_rectangle(axes->canvas->cr, left, top, right - left, bottom - top);
    cairo_fill(axes->canvas->cr);
}

static tumble_status draw_counts(struct histogram *h, struct points *points, char *title,
                                 size_t room) {
    struct axes *axes = &h->axes;
    TRY(points_each(points, survey, h));
    if (h->members == 0) {
        return fail(TUMBLE_BAD_INPUT,
                    "no member has a finite %s to draw; `tumble info` counts them by status",
                    axes->x.label);
    }
    snprintf(title, room, "Final values of %.0f member%s", h->members, h->members == 1 ? "" : "s");
    scale_pad(&axes->x, 0.02);
    h->bins = (int)fmin(ceil(2 * cbrt(h->members)) + 3, MOST_BINS);
    TRY(points_each(points, count_in, h));
    bool stopped = false;
    scale_include(&axes->y, 0);
    for (int i = 0; i < h->bins; i++) {
        scale_include(&axes->y, 1.05 * (h->counts[i][0] + h->counts[i][1]));
        stopped = stopped || h->counts[i][1] > 0;
    }
    axes->y.whole = true;
    scale_pad(&axes->y, 0);
    axes_lay_out(axes, stopped ? key_width(axes->canvas, "stopped") : 0);
    axes_begin(axes);
    const double width = (axes->right - axes->left) / h->bins;
    for (int i = 0; i < h->bins; i++) {
        const double left = axes->left + i * width + 0.25;
        const double middle = axes_y(axes, h->counts[i][0]);
        draw_box(axes, left, left + width - 0.5, axes_y(axes, 0), middle, distinct_colour(0));
        draw_box(axes, left, left + width - 0.5, middle,
                 axes_y(axes, h->counts[i][0] + h->counts[i][1]), distinct_colour(1));
    }
    axes_end(axes);
    for (int k = 0; stopped && k < 2; k++) {
        draw_key_entry(axes, k, distinct_colour(k), 1, k ? "stopped" : "ok");
    }
    return TUMBLE_OK;
}

tumble_status draw_histogram(const struct plot *plot, const struct canvas *canvas) {
    char title[96] = "";
    const char *const names[] = {lone_variable(plot), NULL};
    struct histogram histogram = {plot_axes(plot, canvas, names[0], "members", title)};
    struct points points;
    tumble_status status = points_open(plot->result, TABLE_FINAL, names, &points);
    points.independent = true;
    status = status == TUMBLE_OK ? draw_counts(&histogram, &points, title, sizeof title) : status;
    points_close(&points);
    return status;
}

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
    draw_box(axes, axes_x(axes, 0), axes_x(axes, index[0]), axes_y(axes, from), axes_y(axes, to),
             c);
    set_colour(axes->canvas, INK, 1);
    draw_line(axes->canvas, axes_x(axes, index[1]), y, axes_x(axes, index[2]), y, 0.8);
    for (int end = 1; end <= 2; end++) {
        draw_line(axes->canvas, axes_x(axes, index[end]), y - 2, axes_x(axes, index[end]), y + 2,
                  0.8);
    }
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
    snprintf(title, sizeof title, "What moves the final %.64s: %d of %zu inputs, from %.0f groups",
             name, shown, s.count, s.rows[0].at[GROUPS]);
    const char *label = s.rows[0].at[LEFT_OUT] > 0
                            ? "share of the variance; groups were left out, so it may be biased"
                            : "share of the variance, with its 95% interval";
    struct axes axes = plot_axes(plot, canvas, label, "", title);
    axes.y = (struct scale){
        .label = "", .low = shown - 0.4, .high = -0.6, .named = true, .tick_count = shown};
    scale_include(&axes.x, 0);
    for (int i = 0; i < shown; i++) {
        axes.y.ticks[i] = i;
        snprintf(axes.y.texts[i], sizeof axes.y.texts[i], "%s",
                 s.rows[i].labels[INPUT] ? s.rows[i].labels[INPUT] : "");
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
