#include "plot/axes.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

static const double TICK_TEXT = 9;
static const double TICK = 4;
static const double RULE = 0.7;
static const double REMARK_LINE = 10;

static double widest_tick(const struct canvas *canvas, const struct scale *scale) {
    double widest = 0;
    for (int i = 0; i < scale->tick_count; i++) {
        widest = fmax(widest, text_width(canvas, scale->texts[i], TICK_TEXT));
    }
    return widest;
}

static void choose_y_ticks(struct axes *axes, double apart) {
    scale_choose_ticks(&axes->y, (int)fmax((axes->bottom - axes->top) / apart, 3));
}

/* No more than their texts have room for. */
static void choose_x_ticks(struct axes *axes) {
    const double width = axes->right - axes->left;
    struct scale *x = &axes->x;
    for (int about = (int)fmin(fmax(width / 60, 3), 10); about > 0; about--) {
        scale_choose_ticks(x, about);
        if (x->tick_count < 2 || axes_x(axes, x->ticks[1]) - axes_x(axes, x->ticks[0]) >
                                     widest_tick(axes->canvas, x) + 5) {
            return;
        }
    }
}

void axes_lay_out(struct axes *axes, double beside) {
    const struct canvas *canvas = axes->canvas;
    axes->top = axes->title && *axes->title ? 26 : 10;
    for (const char *line = axes->remark; line && *line; line = strchr(line + 1, '\n')) {
        axes->top += REMARK_LINE;
    }
    axes->bottom = canvas->height - 39;
    choose_y_ticks(axes, 45);
    axes->left = 32 + widest_tick(canvas, &axes->y);
    axes->right = canvas->width - 14 - beside;
    choose_x_ticks(axes);
}

static void widen(struct scale *scale, double span) {
    const double more = (span - (scale->high - scale->low)) / 2;
    scale->low -= more;
    scale->high += more;
}

/* The ticks of the wider range may move the frame, so it is done twice. */
void axes_lay_out_equal(struct axes *axes, double beside) {
    const bool is_free =
        !axes->x.fixed && !axes->y.fixed && !axes->x.logarithmic && !axes->y.logarithmic;
    const struct scale x = axes->x;
    const struct scale y = axes->y;
    for (int round = 0; round < (is_free ? 2 : 1); round++) {
        axes_lay_out(axes, beside);
        const double width = axes->right - axes->left;
        const double height = axes->bottom - axes->top;
        const double unit = fmax((x.high - x.low) / width, (y.high - y.low) / height);
        if (is_free) {
            widen(&axes->x, unit * width);
            widen(&axes->y, unit * height);
            choose_x_ticks(axes);
            choose_y_ticks(axes, 45);
        }
    }
}

void axes_lay_out_with_strip(struct axes *axes, struct axes *strip, double share, double beside) {
    enum { GAP = 8 };
    axes_lay_out(axes, beside);
    const struct scale own = strip->y;
    *strip =
        (struct axes){axes->canvas, axes->x, own, .right = axes->right, .bottom = axes->bottom};
    strip->top = axes->bottom - share * (axes->bottom - axes->top);
    axes->bottom = strip->top - GAP;
    axes->shares_x = true;
    choose_y_ticks(axes, 35);
    scale_choose_ticks(&strip->y, 3);
    axes->left = strip->left =
        32 + fmax(widest_tick(axes->canvas, &axes->y), widest_tick(axes->canvas, &strip->y));
}

void add_remark(struct axes *axes, const char *format, ...) {
    size_t used = strlen(axes->remark);
    if (used > 0 && used + 1 < sizeof axes->remark) {
        axes->remark[used++] = '\n';
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(axes->remark + used, sizeof axes->remark - used, format, arguments);
    va_end(arguments);
}

static double near_frame(double share) { return fmin(fmax(share, -100), 100); }

double axes_x(const struct axes *axes, double value) {
    return axes->left + (axes->right - axes->left) * near_frame(scale_share(&axes->x, value));
}

double axes_y(const struct axes *axes, double value) {
    const double share = near_frame(scale_share(&axes->y, value));
    return axes->bottom + (axes->top - axes->bottom) * (axes->y.points_down ? 1 - share : share);
}

static void outline(const struct axes *axes) {
    cairo_rectangle(axes->canvas->cr, axes->left, axes->top, axes->right - axes->left,
                    axes->bottom - axes->top);
}

void axes_begin(const struct axes *axes) {
    cairo_save(axes->canvas->cr);
    outline(axes);
    cairo_clip(axes->canvas->cr);
    cairo_set_line_join(axes->canvas->cr, CAIRO_LINE_JOIN_ROUND);
}

/* A tick, with its text if it has one. */
static void draw_tick(const struct axes *axes, const struct scale *scale, double value,
                      const char *text) {
    const double length = text ? TICK : TICK / 2;
    const double share = scale_share(scale, value);
    if (share < -1e-6 || share > 1 + 1e-6) {
        return;
    }
    if (scale == &axes->x) {
        const double x = axes_x(axes, value);
        draw_line(axes->canvas, x, axes->bottom, x, axes->bottom + length, text ? RULE : 0.5);
        draw_text(axes->canvas, text && !axes->shares_x ? text : "", TICK_TEXT, x,
                  axes->bottom + TICK + 7, 0.5);
    } else {
        const double y = axes_y(axes, value);
        draw_line(axes->canvas, axes->left, y, axes->left - length, y, text ? RULE : 0.5);
        draw_text(axes->canvas, text ? text : "", TICK_TEXT, axes->left - TICK - 3, y, 1);
    }
}

static void draw_ticks(const struct axes *axes, const struct scale *scale) {
    for (int i = 0; i < scale->tick_count; i++) {
        draw_tick(axes, scale, scale->ticks[i], scale->texts[i]);
    }
    const int parts = scale->tick_count > 0 && !scale->whole ? scale->minor_parts : 0;
    for (int i = -parts; i < scale->tick_count * parts; i++) {
        draw_tick(axes, scale, scale->ticks[0] + scale->spacing * i / parts, NULL);
    }
}

/* Text that is too long for its place is set smaller. */
static double fitting_size(const struct canvas *canvas, const char *text, double size,
                           double room) {
    return size * fmin(1, room / fmax(text_width(canvas, text, size), 1));
}

enum { LABEL_BYTES = 512 };

static void compose_label(const struct scale *scale, char label[LABEL_BYTES]) {
    snprintf(label, LABEL_BYTES, scale->unit ? "%s%s (%s)" : "%s%s", scale->label, scale->note,
             scale->unit);
}

static void draw_upright_label(const struct axes *axes, const struct scale *scale, double x) {
    char label[LABEL_BYTES];
    compose_label(scale, label);
    draw_upright_text(axes->canvas, label,
                      fitting_size(axes->canvas, label, LABEL_TEXT, axes->bottom - axes->top), x,
                      (axes->top + axes->bottom) / 2);
}

/* Over the middle of the frame, as far as the canvas has room. */
static void draw_heading(const struct axes *axes, const char *text, double size, double y) {
    enum { MARGIN = 4 };
    const struct canvas *canvas = axes->canvas;
    size = fitting_size(canvas, text, size, canvas->width - 2 * MARGIN);
    const double reach = text_width(canvas, text, size) / 2 + MARGIN;
    draw_text(canvas, text, size,
              fmin(fmax((axes->left + axes->right) / 2, reach), canvas->width - reach), y, 0.5);
}

static void draw_remark(const struct axes *axes) {
    char lines[sizeof axes->remark];
    memcpy(lines, axes->remark, sizeof lines);
    for (int up = 0; *lines; up++) {
        char *end = strrchr(lines, '\n');
        draw_heading(axes, end ? end + 1 : lines, 8, axes->top - 8 - up * REMARK_LINE);
        *(end ? end : lines) = '\0';
    }
}

void axes_end(const struct axes *axes) {
    const struct canvas *canvas = axes->canvas;
    const double middle = (axes->left + axes->right) / 2;
    const double width = axes->right - axes->left;
    cairo_restore(canvas->cr);
    set_colour(canvas, INK, 1);
    cairo_set_line_width(canvas->cr, RULE);
    outline(axes);
    cairo_stroke(canvas->cr);
    draw_ticks(axes, &axes->x);
    draw_ticks(axes, &axes->y);

    char label[LABEL_BYTES];
    compose_label(&axes->x, label);
    if (!axes->shares_x) {
        draw_text(canvas, label, fitting_size(canvas, label, LABEL_TEXT, width), middle,
                  axes->bottom + 27, 0.5);
    }
    draw_upright_label(axes, &axes->y, 12);
    set_colour(canvas, FAINT_INK, 1);
    draw_remark(axes);
    set_colour(canvas, INK, 1);
    if (axes->title) {
        draw_heading(axes, axes->title, 10, 14);
    }
}

void draw_colour_bar(const struct axes *axes, struct scale *scale, colour (*shade)(double share)) {
    const struct canvas *canvas = axes->canvas;
    const double left = axes->right + 9;
    const double right = left + 9;
    cairo_pattern_t *ramp = cairo_pattern_create_linear(0, axes->bottom, 0, axes->top);
    for (int i = 0; i <= 64; i++) {
        const colour c = shade(i / 64.0);
        cairo_pattern_add_color_stop_rgb(ramp, i / 64.0, c.red, c.green, c.blue);
    }
    cairo_set_source(canvas->cr, ramp);
    cairo_pattern_destroy(ramp);
    cairo_rectangle(canvas->cr, left, axes->top, right - left, axes->bottom - axes->top);
    cairo_fill_preserve(canvas->cr);
    set_colour(canvas, INK, 1);
    cairo_set_line_width(canvas->cr, RULE);
    cairo_stroke(canvas->cr);

    scale_choose_ticks(scale, 5);
    const double size = TICK_TEXT * fmin(1, 34 / fmax(widest_tick(canvas, scale), 1));
    for (int i = 0; i < scale->tick_count; i++) {
        const double y =
            axes->bottom + (axes->top - axes->bottom) * scale_share(scale, scale->ticks[i]);
        draw_line(canvas, right, y, right + 3, y, RULE);
        draw_text(canvas, scale->texts[i], size, right + 5, y, 0);
    }
    draw_upright_label(axes, scale, right + 15 + fmin(widest_tick(canvas, scale), 34));
}

double key_width(const struct canvas *canvas, const char *text) {
    return 16 + text_width(canvas, text, TICK_TEXT);
}

void draw_key_entry(const struct axes *axes, int line, colour c, double opacity, const char *text) {
    const double y = axes->top + 6 + 14 * line;
    set_colour(axes->canvas, c, opacity);
    cairo_rectangle(axes->canvas->cr, axes->right + 9, y - 4, 8, 8);
    cairo_fill(axes->canvas->cr);
    set_colour(axes->canvas, INK, 1);
    draw_text(axes->canvas, text, TICK_TEXT, axes->right + 22, y, 0);
}
