/* The section's image: how many crossings fall in each pixel, and the lowest member among them. */
#ifndef TUMBLE_KERNELS_ROWS_IMAGE_H
#define TUMBLE_KERNELS_ROWS_IMAGE_H

#include "batch.h"
#include "math/exact.h"

/* A point on the far edge belongs to the last pixel. One that misses the image gets the number
 * after the last. */
INLINE real pixel_of(const struct image_grid *grid, real x, real y) {
    real place[2];
    mask inside = every_lane();
    UNROLL for (int k = 0; k < 2; k++) {
        const real at = k ? y : x;
        const real share = (at - K(grid->low[k])) / K(grid->high[k] - grid->low[k]);
        place[k] = least_of(rounded_down(share * K(grid->pixels[k])), K(grid->pixels[k] - 1));
        inside = both(inside, both(at_most(K(grid->low[k]), at), at_most(at, K(grid->high[k]))));
    }
    return choose(inside, madd(place[1], K(grid->pixels[0]), place[0]),
                  K(grid->pixels[0] * grid->pixels[1]));
}

#endif
