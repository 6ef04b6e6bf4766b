/* The limits of requirements and the thresholds of stops, as lines across a plot. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "base/number.h"
#include "plot/plot.h"

static bool has_label(const struct selected_row *row, int column, const char *text) {
    return row->labels[column] && strcmp(row->labels[column], text) == 0;
}

/* A requirement's comes before a stop's of the same value. */
static void add_limit_once(struct limits *limits, struct plotted_limit limit) {
    for (int i = 0; i < limits->count; i++) {
        if (limits->of[i].value == limit.value) {
            return;
        }
    }
    if (limits->count < COUNT(limits->of) && isfinite(limit.value)) {
        limits->of[limits->count++] = limit;
    }
}

struct limits limits_on(const tumble_result *result, const char *name, bool over_time) {
    enum { VALUE, SIDE, HOLDS, REQUIREMENT };
    struct limits limits = {0};
    struct selection s;
    if (select_rows(result, TABLE_LIMITS, "variable", name,
                    NAMES("limit", "side", "holds", "requirement"), &s) != TUMBLE_OK) {
        return limits;
    }
    for (const struct selected_row *row = s.rows; row < s.rows + s.count; row++) {
        const bool is_final = has_label(row, HOLDS, "final");
        if (!over_time || !is_final) {
            add_limit_once(&limits,
                           (struct plotted_limit){row->at[VALUE], has_label(row, SIDE, "upper"),
                                                  has_label(row, REQUIREMENT, ""), is_final});
        }
    }
    free(s.rows);
    return limits;
}

static const char *word_for(const struct plotted_limit *limit) {
    return limit->is_stop ? "stop" : "limit";
}

void include_limits(struct axes *axes, struct scale *scale, const struct limits *limits) {
    enum { FURTHEST_SPANS = 4 };
    const double low = scale->low;
    const double high = scale->high;
    for (const struct plotted_limit *limit = limits->of; limit < limits->of + limits->count;
         limit++) {
        const double away = fmax(low - limit->value, limit->value - high);
        if (!scale->fixed && (low == high || away <= FURTHEST_SPANS * (high - low))) {
            const double room = 0.07 * (high - low + fmax(away, 0));
            scale_include(scale, limit->value + (limit->is_upper ? room : -room));
            scale_include(scale, limit->value);
        } else if (away > 0) {
            add_remark(axes, "the %s %s is off the scale", word_for(limit),
                       exact_text(limit->value).text);
        }
    }
}

void shade_limits(const struct axes *axes, const struct scale *scale, const struct limits *limits) {
    const colour pale = tint(miss_colour(), 0.07);
    for (const struct plotted_limit *limit = limits->of; limit < limits->of + limits->count;
         limit++) {
        const double edge =
            limit->is_upper ? fmax(scale->high, limit->value) : fmin(scale->low, limit->value);
        if (!limit->is_stop && scale == &axes->x) {
            draw_box(axes->canvas, axes_x(axes, limit->value), axes_x(axes, edge), axes->bottom,
                     axes->top, pale);
        } else if (!limit->is_stop) {
            draw_box(axes->canvas, axes->left, axes->right, axes_y(axes, limit->value),
                     axes_y(axes, edge), pale);
        }
    }
}

void draw_limits(const struct axes *axes, const struct scale *scale, const struct limits *limits) {
    const struct canvas *canvas = axes->canvas;
    for (const struct plotted_limit *limit = limits->of; limit < limits->of + limits->count;
         limit++) {
        char text[64];
        snprintf(text, sizeof text, "%s %.12g", word_for(limit), limit->value);
        set_colour(canvas, limit->is_stop ? stop_colour() : miss_colour(), 1);
        cairo_set_dash(canvas->cr, (double[]){5, 2.5}, 2, 0);
        if (scale == &axes->x) {
            const double x = axes_x(axes, limit->value);
            draw_line(canvas, x, axes->bottom, x, axes->top, 1.1);
            draw_upright_text(canvas, text, 8.5, x + (limit->is_upper ? 7 : -7),
                              axes->top + 4 + text_width(canvas, text, 8.5) / 2);
        } else {
            const double y = axes_y(axes, limit->value);
            const bool is_above = limit->is_upper != scale->points_down;
            const bool fits = is_above ? y - axes->top > 11 : axes->bottom - y > 11;
            draw_line(canvas, axes->left, y, axes->right, y, 1.1);
            draw_text(canvas, text, 8.5, axes->left + 4, y + (is_above == fits ? -6 : 6), 0);
        }
        cairo_set_dash(canvas->cr, NULL, 0, 0);
    }
}
