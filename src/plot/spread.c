#include "plot/spread.h"

#include <math.h>

#include "statistics/sorting.h"

/* The circles are those of the first so many members. */
enum { MOST_DISTANCES = 1 << 23 };

void spread_add(struct spread *s, const double at[2]) {
    const double dx = at[0] - s->mean[0];
    const double dy = at[1] - s->mean[1];
    s->mean[0] += dx / ++s->count;
    s->mean[1] += dy / s->count;
    s->moments[0] += dx * (at[0] - s->mean[0]);
    s->moments[1] += dx * (at[1] - s->mean[1]);
    s->moments[2] += dy * (at[1] - s->mean[1]);
}

struct distances {
    const double *from;
    struct text values;
};

static void add_distance(void *context, const struct points *point) {
    struct distances *d = context;
    const double distance = hypot(point->at[0] - d->from[0], point->at[1] - d->from[1]);
    if (point->fate != FATE_FAILED && !isnan(distance) &&
        d->values.size < MOST_DISTANCES * sizeof distance) {
        PACK(&d->values, distance);
    }
}

tumble_status find_circles(struct spread *spread, struct points *points, struct axes *axes) {
    struct distances d = {spread->mean};
    tumble_status status = points_each(points, add_distance, &d);
    status = status == TUMBLE_OK ? text_status(&d.values) : status;
    double *values = (double *)(void *)d.values.data;
    const int64_t count = (int64_t)(d.values.size / sizeof *values);
    if (status == TUMBLE_OK && count > 0) {
        const int64_t ranks[] = {(count - 1) / 2, (95 * count - 1) / 100};
        const char *unit = axes->x.unit ? axes->x.unit : axes->y.unit;
        place_ranks(values, count, ranks, 2);
        spread->radii[0] = values[ranks[0]];
        spread->radii[1] = values[ranks[1]];
        add_remark(axes, "dashed: 50%% lie within %.4g of the mean, and 95%% within %.4g%s%s",
                   spread->radii[0], spread->radii[1], unit ? " " : "", unit ? unit : "");
    }
    text_free(&d.values);
    return status;
}

/* The points mean + (a cos θ, b cos θ + c sin θ). */
static void add_outline(const struct spread *s, struct axes *axes, const double abc[3], bool show) {
    enum { CORNERS = 180 };
    for (int i = 0; i <= CORNERS; i++) {
        const double angle = 2 * M_PI * i / CORNERS;
        const double x = s->mean[0] + abc[0] * cos(angle);
        const double y = s->mean[1] + abc[1] * cos(angle) + abc[2] * sin(angle);
        if (show) {
            cairo_line_to(axes->canvas->cr, axes_x(axes, x), axes_y(axes, y));
        } else {
            scale_include(&axes->x, x);
            scale_include(&axes->y, y);
        }
    }
    cairo_stroke(axes->canvas->cr);
}

/* The ellipse holds 95% of a normal distribution with the points' mean and covariance. */
void add_outlines(const struct spread *s, struct axes *axes, bool show) {
    cairo_t *cr = axes->canvas->cr;
    const double reach = sqrt(-2 * log(0.05) / (s->count - 1));
    const double along = s->moments[0] > 0 ? s->moments[1] / sqrt(s->moments[0]) : 0;
    const double across = sqrt(fmax(s->moments[2] - along * along, 0));
    set_colour(axes->canvas, INK, 1);
    cairo_set_line_width(cr, 1.2);
    add_outline(s, axes, (double[]){reach * sqrt(s->moments[0]), reach * along, reach * across},
                show);
    cairo_set_line_width(cr, 0.9);
    cairo_set_dash(cr, (double[]){3.5, 2.5}, 2, 0);
    for (int k = 0; k < 2 && s->radii[1] > 0; k++) {
        add_outline(s, axes, (double[]){s->radii[k], 0, s->radii[k]}, show);
    }
    cairo_set_dash(cr, NULL, 0, 0);
}
