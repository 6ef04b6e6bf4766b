/* What all the members of a run are gathered into, in any order. */
#ifndef TUMBLE_STATISTICS_GATHERED_H
#define TUMBLE_STATISTICS_GATHERED_H

#include "statistics/image.h"
#include "statistics/series.h"

/* Start from {0}. */
struct gathered {
    struct series series;
    struct image image;
};

static inline tumble_status gathered_init(struct gathered *gathered, const tumble_study *study) {
    TRY(series_init(&gathered->series, study));
    return image_init(&gathered->image, study);
}

static inline void gathered_free(struct gathered *gathered) {
    series_free(&gathered->series);
    image_free(&gathered->image);
}

#endif
