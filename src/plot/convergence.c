/* How the estimates for a final value settle as members are added: its mean and, if a requirement
 * gives it limits, the probability of keeping them. */
#include <math.h>

#include "plot/plot.h"
#include "statistics/intervals.h"

/* Of a row. Each estimate is followed by the ends of its interval. */
enum { MEMBERS, MEAN, SHARE = MEAN + 3 };

struct settling {
    struct limits limits;
    double members, next_row;
    double known, within, mean, squares; /* the last about the mean */
    struct text rows;
};

static void add_row(struct settling *s) {
    const double reach = Z_95 * sqrt(s->squares / (s->known - 1) / s->known);
    const struct probability p = probability_of(s->within, s->known, s->members - s->known);
    const struct selected_row row = {
        {s->members, s->mean, s->mean - reach, s->mean + reach, p.estimate, p.low, p.high}};
    PACK(&s->rows, row);
    s->next_row = ceil(1.05 * s->members);
}

static void add_member(void *context, const struct points *point) {
    struct settling *s = context;
    const double value = point->at[0];
    if (s->members >= s->next_row && s->known > 1) {
        add_row(s);
    }
    s->members++;
    if (point->fate == FATE_FAILED || !isfinite(value)) {
        return;
    }
    bool within = true;
    for (const struct plotted_limit *limit = s->limits.of; limit < s->limits.of + s->limits.count;
         limit++) {
        within = within && (!limit->is_final ||
                            (limit->is_upper ? value <= limit->value : value >= limit->value));
    }
    const double away = value - s->mean;
    s->within += within;
    s->mean += away / ++s->known;
    s->squares += away * (value - s->mean);
}

static void include_band(struct scale *scale, const struct selection *rows, int column) {
    for (size_t i = 0; i < 2 * rows->count; i++) {
        scale_include(scale, rows->rows[i / 2].at[column + 1 + (int)(i % 2)]);
    }
    scale_pad(scale, 0.05);
}

static void draw_band(const struct axes *axes, const struct selection *rows, int column) {
    axes_begin(axes);
    fill_between(axes, rows, column + 1, column + 2, tint(distinct_colour(0), 0.25));
    draw_curve(axes, rows, column, distinct_colour(0), 1.2);
    axes_end(axes);
}

static void draw_rows(const struct plot *plot, const struct canvas *canvas, const char *name,
                      const struct selection *rows, bool with_share) {
    struct axes axes = plot_axes(plot, canvas, "members", name,
                                 with_share ? "The mean and the probability, with 95% intervals"
                                            : "The mean, with its 95% interval");
    struct axes strip = {.y = scale_start("within limit", NULL)};
    axes.x.logarithmic = !axes.x.fixed || axes.x.low > 0;
    if (!axes.x.fixed) {
        axes.x.low = rows->rows[0].at[MEMBERS];
        axes.x.high = rows->rows[rows->count - 1].at[MEMBERS];
    }
    include_band(&axes.y, rows, MEAN);
    include_band(&strip.y, rows, SHARE);
    if (with_share) {
        axes_lay_out_with_strip(&axes, &strip, 0.45, 0);
        draw_band(&strip, rows, SHARE);
    } else {
        axes_lay_out(&axes, 0);
    }
    draw_band(&axes, rows, MEAN);
}

tumble_status draw_convergence(const struct plot *plot, const struct canvas *canvas) {
    const char *const names[] = {lone_variable(plot), NULL};
    const double members = (double)plot->result->tables[TABLE_FINAL].rows;
    struct settling s = {limits_on(plot->result, names[0], false),
                         .next_row = fmax(2, fmin(members / 8, 30))};
    struct points points;
    tumble_status status = points_open(plot->result, TABLE_FINAL, names, &points);
    points.independent = points.with_failed = points.with_undefined = true;
    status = status == TUMBLE_OK ? points_each(&points, add_member, &s) : status;
    points_close(&points);
    if (status == TUMBLE_OK && s.rows.size == 0) {
        status = fail(TUMBLE_BAD_INPUT, "too few members have a finite %s to show how it converges",
                      names[0]);
    }
    if (status == TUMBLE_OK) {
        add_row(&s);
        status = text_status(&s.rows);
    }
    bool with_share = false; /* a requirement sees an angle as it is, and not as it is here */
    for (int i = 0; i < s.limits.count && circle_for(plot->result, names[0]).period == 0; i++) {
        with_share = with_share || s.limits.of[i].is_final;
    }
    if (status == TUMBLE_OK) {
        const struct selection rows = {(struct selected_row *)(void *)s.rows.data,
                                       s.rows.size / sizeof *rows.rows};
        draw_rows(plot, canvas, names[0], &rows, with_share);
    }
    text_free(&s.rows);
    return status;
}
