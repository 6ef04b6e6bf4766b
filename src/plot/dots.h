/* A layer of dots. A few are drawn as circles. Many are summed into an image, in which a pixel
 * takes the mean colour of its dots, so that no member hides another and the file stays small. */
#ifndef TUMBLE_PLOT_DOTS_H
#define TUMBLE_PLOT_DOTS_H

#include "plot/axes.h"

struct dots {
    const struct axes *axes;
    double radius;
    float (*sums)[4];             /* for each pixel: red, green, blue and cover; NULL for circles */
    int left, top, width, height; /* of the image, in pixels */
};

/* Without a width, in points, dots shrink as their count grows. */
tumble_status dots_begin(struct dots *dots, const struct axes *axes, int64_t count, double width);
void dots_add(const struct dots *dots, double x, double y, colour c);
void dots_end(struct dots *dots);

#endif
