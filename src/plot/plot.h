/* What to draw of a result, and the kinds of plot. */
#ifndef TUMBLE_PLOT_PLOT_H
#define TUMBLE_PLOT_PLOT_H

#include "plot/axes.h"
#include "store/result.h"

enum plot_kind { PLOT_SECTION, PLOT_TRAJECTORY, PLOT_SCATTER, PLOT_KINDS, PLOT_AUTO = PLOT_KINDS };

/* Text that is NULL, and a range of two zeros, are left to the plot. */
struct plot {
    const tumble_result *result;
    enum plot_kind kind;
    const char *x, *y, *colour;
    const char *title, *x_label, *y_label;
    double x_range[2], y_range[2];
};

/* The three kinds above: rows of a table as dots or lines, coloured by member. */
tumble_status draw_members(const struct plot *plot, const struct canvas *canvas);

/* Axes that have the user's texts and ranges, where there are any. */
struct axes plot_axes(const struct plot *plot, const struct canvas *canvas, const char *x,
                      const char *y, const char *title);

#endif
