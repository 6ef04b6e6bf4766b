/* What colours stand for: nothing, or a value on a scale. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "plot/plot.h"

bool is_plain_colour(const struct plot *plot, colour *plain) {
    static const char *const names[] = {"blue",  "orange", "green", "red", "purple",
                                        "black", "gray",   "grey",  NULL};
    const char *text = plot->colour;
    if (!text || table_column(&plot->result->tables[TABLE_FINAL], text) >= 0 ||
        table_column(&plot->result->tables[TABLE_INPUTS], text) >= 0) {
        return false;
    }
    if (*text == '#' && strlen(text) == 7 && strspn(text + 1, "0123456789abcdefABCDEF") == 6) {
        const long rgb = strtol(text + 1, NULL, 16);
        *plain = (colour){(double)(rgb >> 16) / 255, (double)(rgb >> 8 & 255) / 255,
                          (double)(rgb & 255) / 255};
        return true;
    }
    const int index = find_name(names, text);
    *plain = index > 5                 ? FAINT_INK
             : index == 5 || index < 0 ? (colour){0, 0, 0}
                                       : distinct_colour(index);
    return index >= 0;
}

/* An older result has no count of them, and its columns tell. */
bool is_indicator(const tumble_result *result, const char *name) {
    const struct stored_table *final = &result->tables[TABLE_FINAL];
    const int first = table_column(final, "lyapunov");
    const int column = table_column(final, name);
    return first >= 0 && table_column(final, "megno") == first + 1 && column >= first &&
           column < first + facts_number(&result->facts, "plot", "indicators", 2);
}

struct scale start_shades(const struct plot *plot, const char *name) {
    struct scale shade =
        scale_start(plot->colour_label ? plot->colour_label : name, plot->colour_range);
    shade.logarithmic = plot->colour_scaling == SCALING_LOG;
    shade.unit = plot->colour_label ? NULL : tumble_facts_find(&plot->result->facts, "units", name);
    return shade;
}

/* The scale of an indicator always reaches well into chaos, so that regular orbits share one end of
 * it even if there are no others. On those MEGNO is 2, an exponent is near log(t)/t, and SALI stays
 * far above rounding. */
static void reach_chaos(const struct plot *plot, const char *name, struct scale *shade) {
    const bool may_change = plot->colour_scaling == SCALING_AUTO;
    if (strcmp(name, "megno") == 0) {
        shade->logarithmic = may_change ? shade->high > 20 : shade->logarithmic;
        shade->low = shade->logarithmic ? 1 : fmin(shade->low, 0);
        shade->high = fmax(shade->high, 10);
    } else if (strcmp(name, "sali") == 0) {
        shade->logarithmic = may_change || shade->logarithmic;
        shade->low = 1e-16;
        shade->high = sqrt(2);
    } else {
        const double duration = facts_number(&plot->result->facts, "plot", "duration", 0);
        scale_include(shade, 0);
        scale_include(shade, 40 / fabs(duration));
    }
    shade->fixed = shade->low < shade->high;
}

void settle_shades(const struct plot *plot, const char *name, struct scale *shade) {
    if (!shade->fixed && is_indicator(plot->result, name)) {
        reach_chaos(plot, name, shade);
    }
    scale_pad(shade, 0);
}

bool is_stopping_usual(const tumble_result *result) {
    return facts_number(&result->facts, "counts", "stopped", 0) >
           facts_number(&result->facts, "counts", "ok", 0);
}

colour fate_colour(const tumble_result *result, enum fate fate) {
    const colour blue = distinct_colour(0);
    switch (fate) {
    case FATE_OK:
        return is_stopping_usual(result) ? distinct_colour(5) : blue;
    case FATE_STOPPED:
        return is_stopping_usual(result) ? blue : stop_colour();
    case FATE_MISSED:
        return miss_colour();
    default:
        return INK;
    }
}

void mark_fate(const struct canvas *canvas, double x, double y, enum fate fate) {
    const colour c = fate == FATE_MISSED   ? miss_colour()
                     : fate == FATE_FAILED ? INK
                                           : stop_colour();
    draw_mark(canvas, x, y, fate != FATE_FAILED, c);
    if (fate == FATE_MISSED) {
        cairo_arc(canvas->cr, x, y, MARK_REACH, 0, 2 * M_PI);
        cairo_fill(canvas->cr);
    }
}

double fate_key(const tumble_result *result, const struct axes *axes, const double counts[FATES],
                bool show) {
    static const char *const names[FATES] = {"ok", "stopped", "failed", "missed"};
    const double others = counts[FATE_STOPPED] + counts[FATE_FAILED] + counts[FATE_MISSED];
    double width = 0;
    for (int fate = 0, line = 0; fate < FATES && others > 0; fate++) {
        width = counts[fate] > 0 ? fmax(width, key_width(axes->canvas, names[fate])) : width;
        if (show && counts[fate] > 0) {
            draw_key_entry(axes, line++, fate_colour(result, (enum fate)fate), 1, names[fate]);
        }
    }
    return width;
}
