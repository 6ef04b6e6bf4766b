/* The histogram of a final value or an input, with its limits and its extreme members. */
#include <math.h>

#include "plot/plot.h"

enum { MOST_BINS = 120, WORST = 5 };
/* Up to so many members with one fate are marked one by one, among ten times as many others. */
enum { FEW = 40 };

struct histogram {
    const tumble_result *result;
    struct axes axes;
    struct limits limits;
    struct scale of_failed; /* which set the range only if there are no others */
    bool has_key;
    double fates[FATES];
    double members, undefined; /* that are drawn, and that ended well with no finite value */
    struct {
        double value;
        int64_t member;
    } worst[2][WORST];  /* the lowest values, and the highest, negated */
    int64_t at_end[2];  /* members that share each, as far as a plot can tell */
    struct scale range; /* of the bins */
    int bins;
    double counts[MOST_BINS][FATES];
    double magnification; /* of the outline of the members that miss a requirement, or 0 for none */
};

/* Those that ran to the end or stopped, and so can be the furthest. */
static int count_worst(const struct histogram *h) {
    return (int)fmin(h->members - h->fates[FATE_FAILED], WORST);
}

static bool is_rare(const struct histogram *h, enum fate fate) {
    return h->fates[fate] <= FEW && h->members > 10 * FEW;
}

static void note_extreme(struct histogram *h, int side, double value, int64_t member) {
    int at = count_worst(h);
    for (; at > 0 && value < h->worst[side][at - 1].value; at--) {
        if (at < WORST) {
            h->worst[side][at] = h->worst[side][at - 1];
        }
    }
    if (at < WORST) {
        h->worst[side][at].value = value;
        h->worst[side][at].member = member;
    }
}

static void survey(void *context, const struct points *point) {
    struct histogram *h = context;
    const bool is_input = point->sources[0].table == TABLE_INPUTS;
    if (!isfinite(point->at[0])) {
        h->undefined += point->fate != FATE_FAILED;
        return;
    }
    scale_include(point->fate == FATE_FAILED && !is_input ? &h->of_failed : &h->axes.x,
                  point->at[0]);
    for (int side = 0; side < 2 && point->fate != FATE_FAILED; side++) {
        note_extreme(h, side, side ? -point->at[0] : point->at[0], point->member);
    }
    h->fates[point->fate]++;
    h->members++;
}

/* A member that has failed may be far out, and then counts at the edge. */
static void count_in(void *context, const struct points *point) {
    struct histogram *h = context;
    const double share = scale_share(&h->range, point->at[0]);
    for (int side = 0; side < 2 && point->fate != FATE_FAILED; side++) {
        h->at_end[side] += (side ? -point->at[0] : point->at[0]) - h->worst[side][0].value <=
                           1e-9 * (h->axes.x.high - h->axes.x.low);
    }
    if ((share >= 0 && share <= 1) || (point->fate == FATE_FAILED && !h->axes.x.fixed)) {
        h->counts[(int)fmax(fmin(share * h->bins, h->bins - 1), 0)][point->fate]++;
    }
}

/* No bar that has a member is too low to see. Misses stand on the axis, to show their shape. */
static void draw_bars(const struct histogram *h) {
    const struct axes *axes = &h->axes;
    const double first = axes_x(axes, h->range.low);
    const double width = (axes_x(axes, h->range.high) - first) / h->bins;
    const double gap = width > 4 ? 0.25 : -0.1;
    for (int i = 0; i < h->bins; i++) {
        const double left = first + i * width;
        double bottom = axes_y(axes, 0);
        for (int k = 0; k < FATES; k++) {
            const enum fate fate = (enum fate)((FATE_MISSED + k) % FATES);
            const double height = axes_y(axes, 0) - axes_y(axes, h->counts[i][fate]);
            const double top = bottom - (height > 0 ? fmax(height, 1) : 0);
            draw_box(axes->canvas, left + gap, left + width - gap, bottom, top,
                     fate_colour(h->result, fate));
            bottom = top;
        }
    }
}

/* The line has a white edge, which sets it off from the bars. */
static void draw_magnified_misses(const struct histogram *h) {
    const struct axes *axes = &h->axes;
    cairo_t *cr = axes->canvas->cr;
    const double first = axes_x(axes, h->range.low);
    const double width = (axes_x(axes, h->range.high) - first) / h->bins;
    if (h->magnification == 0) {
        return;
    }
    cairo_move_to(cr, first, axes_y(axes, 0));
    for (int i = 0; i < h->bins; i++) {
        const double y = axes_y(axes, h->magnification * h->counts[i][FATE_MISSED]);
        cairo_line_to(cr, first + i * width, y);
        cairo_line_to(cr, first + (i + 1) * width, y);
    }
    cairo_line_to(cr, first + h->bins * width, axes_y(axes, 0));
    set_colour(axes->canvas, (colour){1, 1, 1}, 1);
    cairo_set_line_width(cr, 2.4);
    cairo_stroke_preserve(cr);
    set_colour(axes->canvas, miss_colour(), 1);
    cairo_set_line_width(cr, 1.2);
    cairo_stroke(cr);
}

/* A few members that stopped, failed or missed would be lost among the others. */
static void mark_rare(void *context, const struct points *point) {
    const struct histogram *h = context;
    const struct axes *axes = &h->axes;
    if (point->fate != FATE_OK && is_rare(h, point->fate) &&
        !(point->fate == FATE_STOPPED && is_stopping_usual(h->result))) {
        mark_fate(axes->canvas, axes_x(axes, point->at[0]),
                  axes->bottom - (point->fate == FATE_MISSED ? 12 : 5), point->fate);
    }
}

/* At each end with a limit, or at both: a tick for the furthest members, and the first's number. */
static void mark_worst(const struct histogram *h) {
    const struct axes *axes = &h->axes;
    const int count = count_worst(h);
    bool marked[2] = {h->limits.count == 0, h->limits.count == 0};
    for (int i = 0; i < h->limits.count; i++) {
        marked[h->limits.of[i].is_upper] = true;
    }
    set_colour(axes->canvas, INK, 1);
    for (int i = 0; i < 2 * count; i++) {
        const int side = i / count;
        const double x = axes_x(axes, (side ? -1 : 1) * h->worst[side][i % count].value);
        const double y = axes->top + (axes->bottom - axes->top) * (side ? 0.5 : 0.62);
        char text[40];
        if (marked[side]) {
            draw_line(axes->canvas, x, axes->bottom, x, i % count ? axes->bottom - 9 : y + 4, 0.6);
        }
        if (marked[side] && i % count == 0) {
            snprintf(text, sizeof text, h->at_end[side] > 1 ? "%lld members" : "member %lld",
                     (long long)(h->at_end[side] > 1 ? h->at_end[side] : h->worst[side][0].member));
            const double half = text_width(axes->canvas, text, 8) / 2 + 1.5;
            const double middle = fmin(fmax(x, axes->left + half + 1), axes->right - half - 1);
            draw_box(axes->canvas, middle - half, middle + half, y + 5, y - 5, tint(INK, 0.06));
            set_colour(axes->canvas, INK, 1);
            draw_text(axes->canvas, text, 8, middle, y, 0.5);
        }
    }
}

/* An input that is a small grid gets a bin about each of its values. Returns their count, or 0. */
static int fit_to_grid(struct histogram *h, const struct points *points) {
    struct scale *x = &h->axes.x;
    const struct point_source *source = &points->sources[0];
    const double cells = facts_number(&h->result->facts, "grids",
                                      h->result->tables[source->table].names[source->column], 0);
    if (source->table != TABLE_INPUTS || !(cells >= 2 && cells <= MOST_BINS) || x->fixed ||
        x->logarithmic || h->members < cells) {
        return 0;
    }
    const double half = (x->high - x->low) / (cells - 1) / 2;
    x->low -= half;
    x->high += half;
    return (int)cells;
}

/* Misses that are too many to mark may still be too few to show where in an input they lie. A round
 * factor then brings their outline to about half the height of the frame. */
static void choose_magnification(struct histogram *h) {
    double most = 0;
    for (int i = 0; i < h->bins; i++) {
        most = fmax(most, h->counts[i][FATE_MISSED]);
    }
    const double room = 0.7 * h->axes.y.high / most;
    if (most > 0 && room >= 5 && !is_rare(h, FATE_MISSED)) {
        const double decade = pow(10, floor(log10(room)));
        h->magnification = decade * (room >= 5 * decade ? 5 : room >= 2 * decade ? 2 : 1);
        add_remark(&h->axes, "red line: the %.0f that missed, \u00d7 %.0f", h->fates[FATE_MISSED],
                   h->magnification);
    }
}

static tumble_status choose_bins(struct histogram *h, struct points *points) {
    struct axes *axes = &h->axes;
    if (axes->x.low > axes->x.high) {
        scale_include(&axes->x, h->of_failed.low);
        scale_include(&axes->x, h->of_failed.high);
    }
    const int cells = fit_to_grid(h, points);
    h->range = axes->x;
    include_limits(axes, &axes->x, &h->limits);
    scale_pad(&axes->x, 0.02);
    if (!(h->range.high - h->range.low > 0.05 * (axes->x.high - axes->x.low))) {
        h->range = axes->x;
    }
    h->bins = cells ? cells : (int)fmin(ceil(2 * cbrt(h->members)) + 3, MOST_BINS);
    TRY(points_each(points, count_in, h));
    scale_include(&axes->y, 0);
    for (int i = 0; i < h->bins; i++) {
        scale_include(&axes->y, 1.05 * (h->counts[i][FATE_OK] + h->counts[i][FATE_STOPPED] +
                                        h->counts[i][FATE_FAILED] + h->counts[i][FATE_MISSED]));
    }
    axes->y.whole = true;
    scale_pad(&axes->y, 0);
    return TUMBLE_OK;
}

static tumble_status draw_counts(struct histogram *h, struct points *points, char *title,
                                 size_t room) {
    struct axes *axes = &h->axes;
    const bool is_input = points->sources[0].table == TABLE_INPUTS;
    TRY(points_each(points, survey, h));
    points->with_undefined = false;
    const double members = h->members;
    if (members == 0) {
        return fail(TUMBLE_BAD_INPUT,
                    "no member has a finite %s to draw; `tumble info` counts them by status",
                    axes->x.label);
    }
    snprintf(title, room, "%s of %.0f member%s", is_input ? "Inputs" : "Final values", members,
             members == 1 ? "" : "s");
    if (h->undefined > 0) {
        add_remark(axes, "%.0f with no finite value %s left out", h->undefined,
                   h->undefined == 1 ? "is" : "are");
    }
    TRY(choose_bins(h, points));
    if (is_input) {
        choose_magnification(h);
    }
    axes_lay_out(axes, h->has_key ? fate_key(h->result, axes, h->fates, false) : 0);
    axes_begin(axes);
    shade_limits(axes, &axes->x, &h->limits);
    draw_bars(h);
    draw_magnified_misses(h);
    draw_limits(axes, &axes->x, &h->limits);
    if (!is_input) {
        mark_worst(h);
    }
    const tumble_status status =
        h->fates[FATE_OK] < members ? points_each(points, mark_rare, h) : TUMBLE_OK;
    axes_end(axes);
    fate_key(h->result, axes, h->fates, h->has_key);
    return status;
}

tumble_status draw_histogram(const struct plot *plot, const struct canvas *canvas) {
    char title[96] = "";
    const char *const names[] = {lone_variable(plot), NULL};
    struct histogram histogram = {plot->result, plot_axes(plot, canvas, names[0], "members", title),
                                  plot->of_input ? (struct limits){0}
                                                 : limits_on(plot->result, names[0], false),
                                  scale_start("", NULL), !plot->of_input};
    struct points points;
    if (plot->of_input) {
        *histogram.axes.remark = '\0';
    }
    tumble_status status = points_open(plot->result, TABLE_FINAL, names, &points);
    points.independent = points.with_failed = points.with_undefined = true;
    status = status == TUMBLE_OK ? points_tell_misses(&points) : status;
    if (status == TUMBLE_OK) {
        points_use_inputs(&points, plot->of_input);
        status = draw_counts(&histogram, &points, title, sizeof title);
    }
    points_close(&points);
    return status;
}
