/* A picture in memory, measured in points of 1/72 inch, and text on it. */
#ifndef TUMBLE_PLOT_CANVAS_H
#define TUMBLE_PLOT_CANVAS_H

#include <cairo.h>

#include "base/text.h"

enum picture_format { FORMAT_PNG, FORMAT_SVG, FORMAT_PDF };

struct canvas {
    enum picture_format format;
    double width, height;
    double pixels; /* to a point, for PNG and for layers too dense to be vectors */
    double
        zoom; /* of text and lines; 0 for 1. Once it has begun, the sizes above are in its units */
    cairo_t *cr;
    struct text bytes;
};

typedef struct {
    double red, green, blue;
} colour;

static const colour INK = {0.1, 0.1, 0.1};
static const colour FAINT_INK = {0.4, 0.4, 0.4};

/* The canvas has its format and sizes set, and stays where it is until it is finished. */
void canvas_begin(struct canvas *canvas);
/* Leaves the file's contents in `bytes`, for the caller to free. */
tumble_status canvas_finish(struct canvas *canvas);

void set_colour(const struct canvas *canvas, colour c, double opacity);
void draw_line(const struct canvas *canvas, double x0, double y0, double x1, double y1,
               double width);

void draw_box(const struct canvas *canvas, double left, double right, double bottom, double top,
              colour c);
static const double MARK_REACH = 2.6; /* from its middle, in points */
/* A ring or a cross, with a white edge that sets it off from what is under it. */
void draw_mark(const struct canvas *canvas, double x, double y, bool is_ring, colour c);

double text_width(const struct canvas *canvas, const char *text, double size);
/* `align` is the share of the text that lies before x; y is the middle of its digits. */
void draw_text(const struct canvas *canvas, const char *text, double size, double x, double y,
               double align);
/* Centred, and reading upwards. */
void draw_upright_text(const struct canvas *canvas, const char *text, double size, double x,
                       double y);

/* One of ten colours that are easy to tell apart. */
colour distinct_colour(int index);
/* Paler: white at 0, and the colour itself at 1. */
colour tint(colour c, double strength);
/* From 0 to 1 through the hues, all dark enough for thin marks on white. */
colour spectrum_colour(double share);

/* From 0 to 1, from dark to light, for areas. */
colour heat_colour(double share);

#endif
