#include "statistics/image.h"

#include <sys/mman.h>

#include "target/scalar.h"

#include "rows/image.h"

static size_t bytes_of(const struct image *image) {
    return (size_t)image->count * sizeof *image->pixels;
}

/* Crossings fall all over the image, so small pages would cost more than the counting. */
tumble_status image_init(struct image *image, const tumble_study *study) {
    *image = (struct image){NULL, image_pixels(study)};
    if (image->count == 0) {
        return TUMBLE_OK;
    }
    void *zeros =
        mmap(NULL, bytes_of(image), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (zeros == MAP_FAILED) {
        return out_of_memory();
    }
    madvise(zeros, bytes_of(image), MADV_HUGEPAGE);
    image->pixels = zeros;
    return TUMBLE_OK;
}

void image_free(struct image *image) {
    if (image->pixels) {
        munmap(image->pixels, bytes_of(image));
    }
    *image = (struct image){0};
}

void image_add(struct image *image, int64_t first, const struct pixel *pixels, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        if (pixels[i].count) {
            add_shared(&image->pixels[first + i].count, pixels[i].count);
            raise_shared(&image->pixels[first + i].lowest, pixels[i].lowest);
        }
    }
}

int64_t pixel_at(const struct image_grid *grid, double x, double y) {
    return (int64_t)pixel_of(grid, x, y);
}

double pixel_centre(const struct image_grid *grid, int place, int axis) {
    const double width = (grid->high[axis] - grid->low[axis]) / grid->pixels[axis];
    return grid->low[axis] + (place + 0.5) * width;
}

/* Each pixel follows its distance from the last. A distance of 0 ends them. */
void image_save(const struct image *image, struct text *bytes) {
    for (int64_t i = 0, last = -1; i < image->count; i++) {
        const struct pixel *pixel = &image->pixels[i];
        if (pixel->count) {
            pack_wholes(bytes,
                        (long long[]){i - last, (long long)pixel->count, (long long)pixel->lowest},
                        3);
            last = i;
        }
    }
    pack_wholes(bytes, (long long[3]){0}, 3);
}

void image_load(struct image *image, struct unpacker *from) {
    long long entry[3];
    for (int64_t at = -1; unpack_wholes(from, entry, 3), entry[0] != 0;) {
        if (entry[0] < 0 || entry[0] >= image->count - at) {
            from->failed = true;
            return;
        }
        at += entry[0];
        image_add(image, at,
                  &(struct pixel){(unsigned long long)entry[1], (unsigned long long)entry[2]}, 1);
    }
}
