/* The table `image`: a row for each pixel of the section's image that was hit. */
#include <stdlib.h>

#include "analysis/analysis.h"

static double cell_of(const struct image_grid *grid, const struct pixel *pixels, int64_t pixel,
                      int column) {
    return column == IMAGE_COUNT    ? (double)pixels[pixel].count
           : column == IMAGE_MEMBER ? (double)~pixels[pixel].lowest
                                    : pixel_centre(grid, pixel, column - IMAGE_X);
}

static void describe(struct analysis *analysis, int64_t inside, int64_t outside) {
    const tumble_study *study = analysis->study;
    facts_text(&analysis->facts, "image", "x", "%s", study->image_axes[0]);
    facts_text(&analysis->facts, "image", "y", "%s", study->image_axes[1]);
    for (int k = 0; k < 2; k++) {
        facts_real(&analysis->facts, "image", k ? "y_low" : "x_low", study->grid.low[k]);
        facts_real(&analysis->facts, "image", k ? "y_high" : "x_high", study->grid.high[k]);
        facts_whole(&analysis->facts, "image", k ? "height" : "width", study->grid.pixels[k]);
    }
    facts_whole(&analysis->facts, "image", "inside", inside);
    facts_whole(&analysis->facts, "image", "outside", outside);
}

bool write_image(struct analysis *analysis, hid_t file) {
    static const char *const names[IMAGE_COLUMNS] = {"x", "y", "count", "member"};
    const struct image *image = analysis->gathered ? &analysis->gathered->image : NULL;
    if (!image || !image->pixels) {
        return true;
    }
    struct text hit = {0};
    int64_t inside = 0;
    for (int32_t pixel = 0; pixel < image->count - 1; pixel++) {
        if (image->pixels[pixel].count) {
            PACK(&hit, pixel);
            inside += (int64_t)image->pixels[pixel].count;
        }
    }
    describe(analysis, inside, (int64_t)image->pixels[image->count - 1].count);
    const size_t rows = hit.size / sizeof(int32_t);
    double *values = malloc((rows + 1) * sizeof *values);
    const hid_t group =
        H5Gcreate2(file, table_names[TABLE_IMAGE], H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool written = values && !hit.failed && group >= 0 &&
                   hdf5_write_texts(group, "columns", names, IMAGE_COLUMNS);
    for (int c = 0; written && c < IMAGE_COLUMNS; c++) {
        for (size_t row = 0; row < rows; row++) {
            values[row] = cell_of(&analysis->study->grid, image->pixels,
                                  ((const int32_t *)(const void *)hit.data)[row], c);
        }
        written = hdf5_write_array(group, names[c], H5T_NATIVE_DOUBLE, rows, values);
    }
    free(values);
    text_free(&hit);
    return group >= 0 && H5Gclose(group) >= 0 && written;
}
