/* What to draw of a result, and the kinds of plot. */
#ifndef TUMBLE_PLOT_PLOT_H
#define TUMBLE_PLOT_PLOT_H

#include "plot/axes.h"
#include "plot/points.h"
#include "store/selection.h"

enum plot_kind {
    PLOT_SECTION,
    PLOT_TRAJECTORY,
    PLOT_SCATTER,
    PLOT_FAN,
    PLOT_HISTOGRAM,
    PLOT_SENSITIVITY,
    PLOT_DRIFT,
    PLOT_MAP,
    PLOT_IMAGE,
    PLOT_REGRESSION,
    PLOT_CONVERGENCE,
    PLOT_AUTO
};

enum scaling { SCALING_AUTO, SCALING_LINEAR, SCALING_LOG };

/* Text that is NULL, and zeros, are left to the plot. */
struct plot {
    const tumble_result *result;
    enum plot_kind kind;
    const char *x, *y, *colour;
    const char *title, *x_label, *y_label, *colour_label;
    const char *orbits; /* the path of a result whose orbits are marked */
    double x_range[2], y_range[2], colour_range[2];
    enum scaling x_scaling, y_scaling, colour_scaling;
    enum { DIRECTION_AUTO, DIRECTION_UP, DIRECTION_DOWN } y_direction;
    bool of_input;     /* a histogram is that of an input, whatever the columns, and has no key */
    double point_size; /* the width of a dot, in points */
    unsigned given;    /* as bits, the settings of settings.c */
};

/* Takes one "name=value". */
tumble_status apply_setting(const char *setting, struct plot *plot, struct canvas *canvas);
/* Once its kind is chosen: refuses a setting that the plot would ignore. */
tumble_status check_settings(const struct plot *plot);

/* Draws the plot, and leaves the file's contents in the canvas for the caller to free. */
tumble_status render_plot(const struct plot *plot, struct canvas *canvas);

/* The first three kinds: rows of a table as dots or lines, coloured by member. */
tumble_status draw_members(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_image(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_fan(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_histogram(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_sensitivity(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_regression(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_convergence(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_drift(const struct plot *plot, const struct canvas *canvas);
tumble_status draw_map(const struct plot *plot, const struct canvas *canvas);

/* Axes that have the user's texts and ranges, where there are any, and that name the members that
 * did not simply run to the end. */
struct axes plot_axes(const struct plot *plot, const struct canvas *canvas, const char *x,
                      const char *y, const char *title);

/* ---- shades.c ---- */

/* Whether --color names one plain colour, and no column or input. */
bool is_plain_colour(const struct plot *plot, colour *plain);
/* Whether a name is that of a chaos indicator. */
bool is_indicator(const tumble_result *result, const char *name);
/* The scale of the colours: before it takes in the values, and after. */
struct scale start_shades(const struct plot *plot, const char *name);
void settle_shades(const struct plot *plot, const char *name, struct scale *shade);

/* Red is kept for requirements, and orange for stops. */
static inline colour miss_colour(void) { return distinct_colour(3); }
static inline colour stop_colour(void) { return distinct_colour(1); }
/* Whether more members have stopped than have run to the end. */
bool is_stopping_usual(const tumble_result *result);
/* The usual end is blue, whichever that is, so that the others stand out. */
colour fate_colour(const tumble_result *result, enum fate fate);
/* A ring for a member that stopped, a cross for one that failed, and a disc for one that missed. */
void mark_fate(const struct canvas *canvas, double x, double y, enum fate fate);
/* The key of those that any member has met, if it is drawn; and its width. */
double fate_key(const tumble_result *result, const struct axes *axes, const double counts[FATES],
                bool show);

/* ---- limits.c ---- */

/* The limits on one name, each value once. */
struct limits {
    int count;
    struct plotted_limit {
        double value;
        bool is_upper, is_stop, is_final; /* the last: a requirement on its final value */
    } of[8];
};

/* With `over_time`, those alone that hold at every time. */
struct limits limits_on(const tumble_result *result, const char *name, bool over_time);
/* Before the scale is padded: takes in those near its values, and remarks on the others. */
void include_limits(struct axes *axes, struct scale *scale, const struct limits *limits);
/* The first shades what a requirement forbids, and goes under the marks. */
void shade_limits(const struct axes *axes, const struct scale *scale, const struct limits *limits);
void draw_limits(const struct axes *axes, const struct scale *scale, const struct limits *limits);

/* ---- curves.c ---- */

/* Adds a column against column 0 to the path, over the rows where it has a value. */
void trace(const struct axes *axes, const struct selection *s, int column, bool backwards);
void fill_between(const struct axes *axes, const struct selection *s, int low, int high, colour c);
void draw_curve(const struct axes *axes, const struct selection *s, int column, colour c,
                double width);

/* ---- orbit_marks.c ---- */

/* Marks each orbit of plot->orbits once, at its values of these two names. */
tumble_status mark_orbits(const struct plot *plot, const struct axes *axes,
                          const char *const *names);
/* Adds their key to the remark. */
void explain_orbits(struct axes *axes);

/* ---- plot.c ---- */

/* What the study's `plot` has for "x", "y" or "color", or NULL. */
const char *study_choice(const struct plot *plot, const char *key);
/* What the study has said of a column: "down", "watches", "period" or "centre"; or its "rounding",
 * if it varies by no more. Otherwise NULL. */
const char *note_on(const tumble_result *result, const char *what, const char *name);
/* Of members that miss a requirement. It is 0 for a result that does not mark them. */
double count_misses(const tumble_result *result);
/* Its period is 0 if the column has none. */
struct circle circle_for(const tumble_result *result, const char *name);
/* Whether it is that of a vehicle's position. */
bool is_position(const tumble_result *result, const char *name);
/* Whether the study itself has added this column of `final` to the model's. */
bool is_added_column(const tumble_result *result, int column);
/* For a plot of one variable: the one asked for, the study's, its last observable, or a spin. */
const char *lone_variable(const struct plot *plot);
/* The name of grid number `index` among those that vary, or NULL. */
const char *grid_name(const tumble_result *result, int index);

#endif
