/* The histogram of a final value or an input, with its limits and its extreme members. */
#include <math.h>

#include "plot/plot.h"

enum { MOST_BINS = 120, WORST = 5 };

struct histogram {
    struct axes axes;
    struct limits limits;
    struct scale of_failed; /* which set the range only if there are no others */
    bool has_key;
    double fates[FATES];
    struct {
        double value;
        int64_t member;
    } worst[2][WORST];  /* the lowest values, and the highest, negated */
    int64_t at_end[2];  /* members that share each, as far as a plot can tell */
    struct scale range; /* of the bins */
    int bins;
    double counts[MOST_BINS][FATES];
};

static void note_extreme(struct histogram *h, int side, double value, int64_t member) {
    int at = (int)fmin(h->fates[FATE_OK] + h->fates[FATE_STOPPED], WORST);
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
    scale_include(point->fate == FATE_FAILED && !is_input ? &h->of_failed : &h->axes.x,
                  point->at[0]);
    for (int side = 0; side < 2 && point->fate != FATE_FAILED; side++) {
        note_extreme(h, side, side ? -point->at[0] : point->at[0], point->member);
    }
    h->fates[point->fate]++;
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

/* No bar that has a member is too low to see. */
static void draw_bars(const struct histogram *h) {
    const struct axes *axes = &h->axes;
    const double first = axes_x(axes, h->range.low);
    const double width = (axes_x(axes, h->range.high) - first) / h->bins;
    const double gap = width > 4 ? 0.25 : -0.1;
    for (int i = 0; i < h->bins; i++) {
        const double left = first + i * width;
        double bottom = axes_y(axes, 0);
        for (int fate = 0; fate < FATES; fate++) {
            const double height = axes_y(axes, 0) - axes_y(axes, h->counts[i][fate]);
            const double top = bottom - (height > 0 ? fmax(height, 1) : 0);
            draw_box(axes->canvas, left + gap, left + width - gap, bottom, top,
                     fate_colour((enum fate)fate));
            bottom = top;
        }
    }
}

/* A few members that stopped or failed would be lost among the others. */
static void mark_rare(void *context, const struct points *point) {
    enum { FEW = 40 };
    const struct histogram *h = context;
    const struct axes *axes = &h->axes;
    if (point->fate != FATE_OK && h->fates[point->fate] <= FEW && h->fates[FATE_OK] > 10 * FEW) {
        draw_mark(axes->canvas, axes_x(axes, point->at[0]), axes->bottom - 5,
                  point->fate == FATE_STOPPED, fate_colour(point->fate));
    }
}

/* At each end with a limit, or at both: a tick for the furthest members, and the first's number. */
static void mark_worst(const struct histogram *h) {
    const struct axes *axes = &h->axes;
    const int count = (int)fmin(h->fates[FATE_OK] + h->fates[FATE_STOPPED], WORST);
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

static tumble_status choose_bins(struct histogram *h, struct points *points, double members) {
    struct axes *axes = &h->axes;
    if (axes->x.low > axes->x.high) {
        scale_include(&axes->x, h->of_failed.low);
        scale_include(&axes->x, h->of_failed.high);
    }
    h->range = axes->x;
    include_limits(axes, &axes->x, &h->limits);
    scale_pad(&axes->x, 0.02);
    if (!(h->range.high - h->range.low > 0.05 * (axes->x.high - axes->x.low))) {
        h->range = axes->x;
    }
    h->bins = (int)fmin(ceil(2 * cbrt(members)) + 3, MOST_BINS);
    TRY(points_each(points, count_in, h));
    scale_include(&axes->y, 0);
    for (int i = 0; i < h->bins; i++) {
        scale_include(&axes->y, 1.05 * (h->counts[i][FATE_OK] + h->counts[i][FATE_STOPPED] +
                                        h->counts[i][FATE_FAILED]));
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
    const double members = h->fates[FATE_OK] + h->fates[FATE_STOPPED] + h->fates[FATE_FAILED];
    if (members == 0) {
        return fail(TUMBLE_BAD_INPUT,
                    "no member has a finite %s to draw; `tumble info` counts them by status",
                    axes->x.label);
    }
    snprintf(title, room, "%s of %.0f member%s", is_input ? "Inputs" : "Final values", members,
             members == 1 ? "" : "s");
    TRY(choose_bins(h, points, members));
    axes_lay_out(axes, h->has_key ? fate_key(axes, h->fates, false) : 0);
    axes_begin(axes);
    shade_limits(axes, &axes->x, &h->limits);
    draw_bars(h);
    draw_limits(axes, &axes->x, &h->limits);
    if (!is_input) {
        mark_worst(h);
    }
    const tumble_status status =
        h->fates[FATE_OK] < members ? points_each(points, mark_rare, h) : TUMBLE_OK;
    axes_end(axes);
    fate_key(axes, h->fates, h->has_key);
    return status;
}

tumble_status draw_histogram(const struct plot *plot, const struct canvas *canvas) {
    char title[96] = "";
    const char *const names[] = {lone_variable(plot), NULL};
    struct histogram histogram = {plot_axes(plot, canvas, names[0], "members", title),
                                  plot->of_input ? (struct limits){0}
                                                 : limits_on(plot->result, names[0], false),
                                  scale_start("", NULL), !plot->of_input};
    struct points points;
    if (plot->of_input) {
        *histogram.axes.remark = '\0';
    }
    tumble_status status = points_open(plot->result, TABLE_FINAL, names, &points);
    points.independent = points.with_failed = true;
    if (status == TUMBLE_OK) {
        points_use_inputs(&points, plot->of_input);
        status = draw_counts(&histogram, &points, title, sizeof title);
    }
    points_close(&points);
    return status;
}
