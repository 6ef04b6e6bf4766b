#include "plot/dots.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_CIRCLES = 10000 };

tumble_status dots_begin(struct dots *dots, const struct axes *axes, int64_t count, double width) {
    const double pixels = axes->canvas->pixels;
    const double area = (axes->right - axes->left) * (axes->bottom - axes->top);
    const double radius = sqrt(0.3 * area / (M_PI * (double)(count + 1)));
    *dots = (struct dots){.axes = axes,
                          .radius = width > 0 ? width / 2 / axes->canvas->zoom
                                              : fmin(radius, count > 300 ? 1.1 : 2)};
    if (count <= MOST_CIRCLES) {
        return TUMBLE_OK;
    }
    dots->left = (int)floor(axes->left * pixels);
    dots->top = (int)floor(axes->top * pixels);
    dots->width = (int)ceil(axes->right * pixels) - dots->left;
    dots->height = (int)ceil(axes->bottom * pixels) - dots->top;
    dots->sums = calloc((size_t)dots->width * (size_t)dots->height, sizeof *dots->sums);
    return dots->sums ? TUMBLE_OK : out_of_memory();
}

/* A dot smaller than a pixel becomes fainter, not smaller. */
static void splat(const struct dots *dots, double x, double y, colour c) {
    const double wanted = dots->radius * dots->axes->canvas->pixels;
    const double radius = fmax(wanted, 0.6);
    const double strength = fmax(wanted * wanted / (radius * radius), 0.25);
    for (int j = (int)fmax(y - radius - 0.5, 0); j < dots->height && j <= y + radius; j++) {
        for (int i = (int)fmax(x - radius - 0.5, 0); i < dots->width && i <= x + radius; i++) {
            const double distance =
                sqrt((i + 0.5 - x) * (i + 0.5 - x) + (j + 0.5 - y) * (j + 0.5 - y));
            const double cover = strength * fmin(fmax(radius + 0.5 - distance, 0), 1);
            float *sum = dots->sums[(size_t)j * (size_t)dots->width + (size_t)i];
            sum[0] += (float)(cover * c.red);
            sum[1] += (float)(cover * c.green);
            sum[2] += (float)(cover * c.blue);
            sum[3] += (float)cover;
        }
    }
}

void dots_add(const struct dots *dots, double x, double y, colour c) {
    const struct canvas *canvas = dots->axes->canvas;
    x = axes_x(dots->axes, x);
    y = axes_y(dots->axes, y);
    if (dots->sums) {
        splat(dots, x * canvas->pixels - dots->left, y * canvas->pixels - dots->top, c);
        return;
    }
    set_colour(canvas, c, 1);
    cairo_arc(canvas->cr, x, y, dots->radius, 0, 2 * M_PI);
    cairo_fill(canvas->cr);
}

/* Premultiplied, as cairo holds it. */
static uint32_t pixel_of(const float sum[4]) {
    const float opacity = 255 * fminf(sum[3], 1);
    uint32_t pixel = (uint32_t)opacity;
    for (int i = 0; i < 3; i++) {
        pixel = pixel << 8 | (sum[3] > 0 ? (uint32_t)(opacity * fminf(sum[i] / sum[3], 1)) : 0);
    }
    return pixel;
}

void dots_end(struct dots *dots) {
    if (!dots->sums) {
        return;
    }
    const struct canvas *canvas = dots->axes->canvas;
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, dots->width, dots->height);
    uint32_t *pixels = (uint32_t *)(void *)cairo_image_surface_get_data(image);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image) / sizeof *pixels;
    for (size_t j = 0; pixels && j < (size_t)dots->height; j++) {
        for (size_t i = 0; i < (size_t)dots->width; i++) {
            pixels[j * stride + i] = pixel_of(dots->sums[j * (size_t)dots->width + i]);
        }
    }
    cairo_surface_mark_dirty(image);
    cairo_save(canvas->cr);
    cairo_scale(canvas->cr, 1 / canvas->pixels, 1 / canvas->pixels);
    cairo_set_source_surface(canvas->cr, image, dots->left, dots->top);
    cairo_paint(canvas->cr);
    cairo_restore(canvas->cr);
    cairo_surface_destroy(image);
    free(dots->sums);
    dots->sums = NULL;
}
