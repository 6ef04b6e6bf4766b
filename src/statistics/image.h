/* The image of a section, as kernels/rows/record.h counts it. */
#ifndef TUMBLE_STATISTICS_IMAGE_H
#define TUMBLE_STATISTICS_IMAGE_H

#include "base/text.h"
#include "study/study.h"

struct image {
    struct pixel *pixels; /* NULL if the study has none */
    int64_t count;        /* with the last, which stands for all that misses the image */
};

static inline int64_t image_pixels(const tumble_study *study) {
    return study->plan.has_image ? (int64_t)study->grid.pixels[0] * study->grid.pixels[1] + 1 : 0;
}

tumble_status image_init(struct image *image, const tumble_study *study);
void image_free(struct image *image);

/* Several threads may add at once. */
void image_add(struct image *image, int64_t first, const struct pixel *pixels, int64_t count);

/* The pixel that has this point, and the centre of the pixels at one place along the axis 0 or 1.
 */
int64_t pixel_at(const struct image_grid *grid, double x, double y);
double pixel_centre(const struct image_grid *grid, int place, int axis);

/* The pixels that were hit as bytes, and from those bytes into an image. */
void image_save(const struct image *image, struct text *bytes);
void image_load(struct image *image, struct unpacker *from);

#endif
