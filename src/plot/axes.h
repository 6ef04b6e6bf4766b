/* Scales with their ticks, and the frame that they make on a canvas. */
#ifndef TUMBLE_PLOT_AXES_H
#define TUMBLE_PLOT_AXES_H

#include "plot/canvas.h"

enum { MAX_TICKS = 24 };

static const double LABEL_TEXT = 11; /* points */

struct scale {
    const char *label, *unit; /* the second may be NULL */
    double low, high;
    bool fixed; /* by the user; otherwise it grows to take the data in */
    bool logarithmic;
    bool named;       /* its ticks and their texts are given */
    bool points_down; /* of the y axis */
    bool whole;       /* ticks only at whole numbers */

    int tick_count, minor_parts;
    double spacing; /* of ticks, in decades if logarithmic */
    double ticks[MAX_TICKS];
    char texts[MAX_TICKS][40];
    char note[96]; /* the factor and the offset that the texts leave out */
};

/* An empty scale, or a fixed one if `range` holds two numbers in order. */
struct scale scale_start(const char *label, const double range[2]);
void scale_include(struct scale *scale, double value);
/* Adds a margin, as a share of the span, unless it is fixed. */
void scale_pad(struct scale *scale, double margin);
void scale_choose_ticks(struct scale *scale, int about);
/* From 0 at the low end to 1 at the high one. */
double scale_share(const struct scale *scale, double value);

struct axes {
    const struct canvas *canvas;
    struct scale x, y;
    const char *title;
    char remark[256]; /* lines in small print, under the title */
    double left, right, top, bottom;
    bool shares_x; /* with a strip below, which has the texts */
};

/* Chooses the ticks, and places the frame so as to leave `beside` points on its right. */
void axes_lay_out(struct axes *axes, double beside);
/* The same, with one unit as long on both axes, unless a range is fixed. */
void axes_lay_out_equal(struct axes *axes, double beside);
/* The same for two frames with one x axis. The strip has its y, and takes this share of the height.
 */
void axes_lay_out_with_strip(struct axes *axes, struct axes *strip, double share, double beside);
void add_remark(struct axes *axes, const char *format, ...) PRINTF_LIKE(2);
/* Points far outside the frame are brought near enough for cairo's fixed-point numbers. */
double axes_x(const struct axes *axes, double value);
double axes_y(const struct axes *axes, double value);

/* Marks go between these two. */
void axes_begin(const struct axes *axes);
void axes_end(const struct axes *axes);

/* Keys, on the right of the frame. */
enum { COLOUR_BAR_WIDTH = 62 };
void draw_colour_bar(const struct axes *axes, struct scale *scale, colour (*shade)(double share));
void draw_key_entry(const struct axes *axes, int line, colour c, double opacity, const char *text);
double key_width(const struct canvas *canvas, const char *text);

#endif
