/* The settings of a plot, and the kinds of plot that take each. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "base/number.h"
#include "plot/plot.h"

static const char *const kind_names[] = {
    "section", "trajectory", "scatter",    "fan",         "histogram", "sensitivity", "drift",
    "map",     "image",      "regression", "convergence", "auto",      NULL};

#define KIND(name) (1 << PLOT_##name)
enum {
    SECTIONS = KIND(SECTION) | KIND(IMAGE),
    DOTTED = SECTIONS | KIND(SCATTER),
    COLOURED = DOTTED | KIND(TRAJECTORY) | KIND(MAP),
    CURVED = KIND(TRAJECTORY) | KIND(FAN) | KIND(DRIFT),
    BY_INPUT = KIND(SENSITIVITY) | KIND(REGRESSION),
    OF_ONE_NAME = KIND(FAN) | KIND(HISTOGRAM) | KIND(CONVERGENCE) | BY_INPUT,
    EVERY_KIND = KIND(AUTO) - 1,
    NAMED = EVERY_KIND & ~(KIND(DRIFT) | KIND(IMAGE))
};

// clang-format off
#define SETTINGS(ROW) \
    ROW(X, "x", NAMED) \
    ROW(Y, "y", NAMED) \
    ROW(COLOUR, "color", COLOURED) \
    ROW(TITLE, "title", EVERY_KIND) \
    ROW(X_LABEL, "xlabel", EVERY_KIND) \
    ROW(Y_LABEL, "ylabel", EVERY_KIND & ~BY_INPUT) \
    ROW(COLOUR_LABEL, "clabel", COLOURED) \
    ROW(ORBITS, "orbits", SECTIONS) \
    ROW(X_RANGE, "xrange", EVERY_KIND) \
    ROW(Y_RANGE, "yrange", EVERY_KIND & ~BY_INPUT) \
    ROW(COLOUR_RANGE, "crange", COLOURED) \
    ROW(X_SCALE, "xscale", DOTTED | CURVED | KIND(HISTOGRAM)) \
    ROW(Y_SCALE, "yscale", DOTTED | CURVED) \
    ROW(COLOUR_SCALE, "cscale", COLOURED) \
    ROW(POINT_SIZE, "point-size", DOTTED) \
    ROW(Y_DIRECTION, "ydirection", DOTTED | CURVED | KIND(CONVERGENCE)) \
    ROW(FONT_SIZE, "font-size", EVERY_KIND) \
    ROW(PLOT_KIND, "kind", EVERY_KIND) \
    ROW(SIZE, "size", EVERY_KIND) \
    ROW(DPI, "dpi", EVERY_KIND)
// clang-format on

#define SETTING_ID(id, name, kinds) id,
#define SETTING_NAME(id, name, kinds) name,
#define SETTING_KINDS(id, name, kinds) kinds,
enum setting { SETTINGS(SETTING_ID) SETTING_COUNT };
static const char *const setting_names[] = {SETTINGS(SETTING_NAME) NULL};
static const int setting_kinds[] = {SETTINGS(SETTING_KINDS)};

static bool read_pair(const char *text, double pair[2]) {
    const char *middle = NULL;
    const char *end = NULL;
    pair[0] = read_number(text, &middle);
    if (middle == text || *middle != ':') {
        return false;
    }
    pair[1] = read_number(middle + 1, &end);
    return end != middle + 1 && !*end && fabs(pair[0]) < 1e300 && fabs(pair[1]) < 1e300;
}

static tumble_status read_range(const char *name, const char *text, double range[2]) {
    if (!read_pair(text, range) || range[1] - range[0] <= 1e-14 * fabs(range[0]) + 1e-290) {
        return fail(TUMBLE_BAD_INPUT, "%s must be LOW:HIGH, as in -1:2.5, not '%.80s'", name, text);
    }
    return TUMBLE_OK;
}

static tumble_status read_size(const char *text, struct canvas *canvas) {
    double inches[2];
    if (!read_pair(text, inches) || fmin(inches[0], inches[1]) < 2.5 ||
        fmax(inches[0], inches[1]) > 40) {
        return fail(TUMBLE_BAD_INPUT,
                    "size must be WIDTH:HEIGHT, from 2.5 to 40 inches, not '%.80s'", text);
    }
    canvas->width = 72 * inches[0];
    canvas->height = 72 * inches[1];
    return TUMBLE_OK;
}

static tumble_status read_points(const char *name, const char *text, double low, double high,
                                 double *points) {
    const char *end = NULL;
    *points = read_number(text, &end);
    return end != text && !*end && *points >= low && *points <= high
               ? TUMBLE_OK
               : fail(TUMBLE_BAD_INPUT, "%s must be from %g to %g points, not '%.80s'", name, low,
                      high, text);
}

static tumble_status apply_to_canvas(int index, const char *value, struct canvas *canvas) {
    int64_t dpi = 0;
    if (index == SIZE) {
        return read_size(value, canvas);
    }
    if (index == FONT_SIZE) {
        TRY(read_points(setting_names[index], value, 4, 60, &canvas->zoom));
        canvas->zoom /= LABEL_TEXT;
        return TUMBLE_OK;
    }
    if (!read_whole(value, 30, 1200, &dpi)) {
        return fail(TUMBLE_BAD_INPUT, "dpi must be a whole number from 30 to 1200, not '%.80s'",
                    value);
    }
    canvas->pixels = (double)dpi / 72;
    return TUMBLE_OK;
}

/* An underscore may stand for a hyphen, as it must in Python. */
tumble_status apply_setting(const char *setting, struct plot *plot, struct canvas *canvas) {
    const char **texts[] = {&plot->x,       &plot->y,       &plot->colour,       &plot->title,
                            &plot->x_label, &plot->y_label, &plot->colour_label, &plot->orbits};
    double *ranges[] = {plot->x_range, plot->y_range, plot->colour_range};
    enum scaling *scalings[] = {&plot->x_scaling, &plot->y_scaling, &plot->colour_scaling};
    const size_t length = strcspn(setting, "=");
    const char *value = setting + length + (setting[length] == '=');
    char name[40];
    int index = 0;
    int choice = 0;
    snprintf(name, sizeof name, "%.*s", (int)length, setting);
    if (strchr(name, '_')) {
        *strchr(name, '_') = '-';
    }
    TRY(choose_name(setting_names, name, "plot setting", &index));
    plot->given |= 1U << index;
    if (index < X_RANGE) {
        *texts[index] = value;
    } else if (index < X_SCALE) {
        TRY(read_range(name, value, ranges[index - X_RANGE]));
    } else if (index < POINT_SIZE) {
        TRY(choose_name((const char *const[]){"linear", "log", NULL}, value, "scale", &choice));
        *scalings[index - X_SCALE] = choice ? SCALING_LOG : SCALING_LINEAR;
    } else if (index == POINT_SIZE) {
        TRY(read_points(name, value, 0.05, 20, &plot->point_size));
    } else if (index == Y_DIRECTION) {
        TRY(choose_name(NAMES("up", "down"), value, "direction", &choice));
        plot->y_direction = choice ? DIRECTION_DOWN : DIRECTION_UP;
    } else if (index == PLOT_KIND) {
        TRY(choose_name(kind_names, value, "kind of plot", &choice));
        plot->kind = (enum plot_kind)choice;
    } else {
        TRY(apply_to_canvas(index, value, canvas));
    }
    return TUMBLE_OK;
}

tumble_status check_settings(const struct plot *plot) {
    const double *ranges[] = {plot->x_range, plot->y_range, plot->colour_range};
    const enum scaling scalings[] = {plot->x_scaling, plot->y_scaling, plot->colour_scaling};
    colour plain;
    for (int i = 0; i < SETTING_COUNT; i++) {
        const bool is_given = plot->given >> i & 1;
        if (is_given && !(setting_kinds[i] >> plot->kind & 1)) {
            return fail(
                TUMBLE_BAD_INPUT,
                "a plot of the kind %s would ignore --%s; leave that out, or choose another --kind",
                kind_names[plot->kind], setting_names[i]);
        }
        if (is_given && (i == COLOUR_LABEL || i == COLOUR_RANGE || i == COLOUR_SCALE) &&
            is_plain_colour(plot, &plain)) {
            return fail(TUMBLE_BAD_INPUT, "one plain colour has no bar, so --%s would be ignored",
                        setting_names[i]);
        }
    }
    if (plot->x && plot->y && (OF_ONE_NAME >> plot->kind & 1) &&
        !(plot->kind == PLOT_FAN && strcmp(plot->x, "t") == 0)) {
        return fail(TUMBLE_BAD_INPUT, "a plot of the kind %s shows one name, and would ignore --x",
                    kind_names[plot->kind]);
    }
    for (int i = 0; i < COUNT(ranges); i++) {
        if (scalings[i] == SCALING_LOG && (plot->given >> (X_RANGE + i) & 1) && ranges[i][0] <= 0) {
            return fail(TUMBLE_BAD_INPUT, "on a log scale, %s must be above zero",
                        setting_names[X_RANGE + i]);
        }
    }
    return TUMBLE_OK;
}
