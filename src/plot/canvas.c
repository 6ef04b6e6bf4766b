#include "plot/canvas.h"

#include <cairo-ft.h>
#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>

#include "base/unicode.h"
#include "base/wheel.h"

static cairo_status_t collect(void *bytes, const unsigned char *data, unsigned size) {
    text_add(bytes, data, size);
    return ((struct text *)bytes)->failed ? CAIRO_STATUS_NO_MEMORY : CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *make_surface(struct canvas *canvas) {
    switch (canvas->format) {
    case FORMAT_SVG:
        return cairo_svg_surface_create_for_stream(collect, &canvas->bytes, canvas->width,
                                                   canvas->height);
    case FORMAT_PDF:
        return cairo_pdf_surface_create_for_stream(collect, &canvas->bytes, canvas->width,
                                                   canvas->height);
    default:
        return cairo_image_surface_create(CAIRO_FORMAT_RGB24,
                                          (int)lround(canvas->width * canvas->pixels),
                                          (int)lround(canvas->height * canvas->pixels));
    }
}

/* A wheel carries the font, since its machine may have none. A pattern that names a file needs no
 * configuration of fonts. */
static void choose_font(cairo_t *cr) {
    path_text file;
    FcPattern *pattern = find_installed("tumble/share/DejaVuSans.ttf", &file)
                             ? FcPatternBuild(NULL, FC_FILE, FcTypeString, file.text, FC_INDEX,
                                              FcTypeInteger, 0, NULL)
                             : NULL;
    if (!pattern) {
        cairo_select_font_face(cr, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                               CAIRO_FONT_WEIGHT_NORMAL);
        return;
    }
    cairo_font_face_t *face = cairo_ft_font_face_create_for_pattern(pattern);
    cairo_set_font_face(cr, face);
    cairo_font_face_destroy(face);
    FcPatternDestroy(pattern);
}

void canvas_begin(struct canvas *canvas) {
    cairo_surface_t *surface = make_surface(canvas);
    cairo_t *cr = canvas->cr = cairo_create(surface);
    cairo_surface_destroy(surface);
    canvas->zoom = canvas->zoom > 0 ? canvas->zoom : 1;
    canvas->width /= canvas->zoom;
    canvas->height /= canvas->zoom;
    canvas->pixels *= canvas->zoom;
    const double unit = canvas->format == FORMAT_PNG ? canvas->pixels : canvas->zoom;
    cairo_scale(cr, unit, unit);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cr, options);
    cairo_font_options_destroy(options);
    choose_font(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
}

tumble_status canvas_finish(struct canvas *canvas) {
    cairo_surface_t *surface = cairo_get_target(canvas->cr);
    cairo_status_t status = cairo_status(canvas->cr);
    if (status == CAIRO_STATUS_SUCCESS && canvas->format == FORMAT_PNG) {
        status = cairo_surface_write_to_png_stream(surface, collect, &canvas->bytes);
    }
    cairo_surface_finish(surface);
    cairo_destroy(canvas->cr);
    canvas->cr = NULL;
    if (status != CAIRO_STATUS_SUCCESS) {
        return fail(TUMBLE_FAILED, "cannot draw: %s", cairo_status_to_string(status));
    }
    return text_status(&canvas->bytes);
}

void set_colour(const struct canvas *canvas, colour c, double opacity) {
    cairo_set_source_rgba(canvas->cr, c.red, c.green, c.blue, opacity);
}

void draw_line(const struct canvas *canvas, double x0, double y0, double x1, double y1,
               double width) {
    cairo_set_line_width(canvas->cr, width);
    cairo_move_to(canvas->cr, x0, y0);
    cairo_line_to(canvas->cr, x1, y1);
    cairo_stroke(canvas->cr);
}

void draw_box(const struct canvas *canvas, double left, double right, double bottom, double top,
              colour c) {
    set_colour(canvas, c, 1);
    cairo_rectangle(canvas->cr, left, top, right - left, bottom - top);
    cairo_fill(canvas->cr);
}

void draw_mark(const struct canvas *canvas, double x, double y, bool is_ring, colour c) {
    const double reach = MARK_REACH;
    cairo_t *cr = canvas->cr;
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    if (is_ring) {
        cairo_arc(cr, x, y, reach, 0, 2 * M_PI);
    }
    for (int side = -1; side <= 1 && !is_ring; side += 2) {
        cairo_move_to(cr, x - reach, y - side * reach);
        cairo_line_to(cr, x + reach, y + side * reach);
    }
    set_colour(canvas, (colour){1, 1, 1}, 1);
    cairo_fill_preserve(cr);
    cairo_set_line_width(cr, 2.6);
    cairo_stroke_preserve(cr);
    set_colour(canvas, c, 1);
    cairo_set_line_width(cr, 1.1);
    cairo_stroke(cr);
}

double text_width(const struct canvas *canvas, const char *text, double size) {
    cairo_text_extents_t extents;
    struct text valid = {0};
    add_valid_utf8(&valid, text);
    cairo_set_font_size(canvas->cr, size);
    cairo_text_extents(canvas->cr, text_string(&valid), &extents);
    text_free(&valid);
    return extents.x_advance;
}

void draw_text(const struct canvas *canvas, const char *text, double size, double x, double y,
               double align) {
    struct text valid = {0};
    add_valid_utf8(&valid, text);
    cairo_move_to(canvas->cr, x - align * text_width(canvas, text, size), y + 0.365 * size);
    cairo_show_text(canvas->cr, text_string(&valid));
    cairo_new_path(canvas->cr);
    text_free(&valid);
}

void draw_upright_text(const struct canvas *canvas, const char *text, double size, double x,
                       double y) {
    cairo_save(canvas->cr);
    cairo_translate(canvas->cr, x, y);
    cairo_rotate(canvas->cr, -M_PI / 2);
    draw_text(canvas, text, size, 0, 0, 0.5);
    cairo_restore(canvas->cr);
}

static double to_srgb(double linear) {
    linear = fmin(fmax(linear, 0), 1);
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

/* From lightness, chroma and hue in the Oklab space (Ottosson, 2020), whose equal steps look equal.
 */
static colour perceived(double lightness, double chroma, double degrees) {
    const double a = chroma * cos(degrees * M_PI / 180);
    const double b = chroma * sin(degrees * M_PI / 180);
    const double l = pow(lightness + 0.39633778 * a + 0.21580376 * b, 3);
    const double m = pow(lightness - 0.10556135 * a - 0.06385417 * b, 3);
    const double s = pow(lightness - 0.08948418 * a - 1.29148555 * b, 3);
    return (colour){to_srgb(4.07674166 * l - 3.30771159 * m + 0.23096993 * s),
                    to_srgb(-1.26843800 * l + 2.60975740 * m - 0.34131940 * s),
                    to_srgb(-0.00419609 * l - 0.70341861 * m + 1.70761470 * s)};
}

colour distinct_colour(int index) {
    static const double shades[][3] = {{0.50, 0.15, 255}, {0.68, 0.17, 55},  {0.58, 0.15, 150},
                                       {0.53, 0.20, 25},  {0.52, 0.17, 310}, {0.70, 0.12, 210},
                                       {0.70, 0.16, 350}, {0.72, 0.15, 105}, {0.42, 0.07, 60},
                                       {0.35, 0.02, 260}};
    const double *shade = shades[index % COUNT(shades)];
    return perceived(shade[0], shade[1], shade[2]);
}

colour tint(colour c, double strength) {
    return (colour){1 - strength * (1 - c.red), 1 - strength * (1 - c.green),
                    1 - strength * (1 - c.blue)};
}

colour spectrum_colour(double share) {
    return perceived(0.40 + 0.30 * sin(2.4 * share), 0.17, 300 - 285 * share);
}

colour heat_colour(double share) {
    return perceived(0.25 + 0.69 * share, 0.09 + 0.09 * sin(2.6 * share), 275 + 185 * share);
}
