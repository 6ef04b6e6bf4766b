/* The table `image`: a row for each pixel of the section's image that was hit. */
#include <stdlib.h>

#include "analysis/analysis.h"

/* Fills the columns, which lie `room` apart. */
static void list_hits(const struct image_grid *grid, const struct pixel *pixel, double *cells,
                      size_t room) {
    size_t rows = 0;
    for (int j = 0; j < grid->pixels[1]; j++) {
        const double y = pixel_centre(grid, j, 1);
        for (int i = 0; i < grid->pixels[0]; i++, pixel++) {
            if (pixel->count) {
                cells[IMAGE_X * room + rows] = pixel_centre(grid, i, 0);
                cells[IMAGE_Y * room + rows] = y;
                cells[IMAGE_COUNT * room + rows] = (double)pixel->count;
                cells[IMAGE_MEMBER * room + rows++] = (double)~pixel->lowest;
            }
        }
    }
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
    size_t rows = 0;
    int64_t inside = 0;
    for (int64_t pixel = 0; pixel < image->count - 1; pixel++) {
        rows += image->pixels[pixel].count > 0;
        inside += (int64_t)image->pixels[pixel].count;
    }
    describe(analysis, inside, (int64_t)image->pixels[image->count - 1].count);
    double *cells = malloc((IMAGE_COLUMNS * rows + 1) * sizeof *cells);
    if (!cells) {
        return false;
    }
    list_hits(&analysis->study->grid, image->pixels, cells, rows);
    const hid_t group =
        H5Gcreate2(file, table_names[TABLE_IMAGE], H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool written = group >= 0 && hdf5_write_texts(group, "columns", names, IMAGE_COLUMNS);
    for (size_t c = 0; written && c < IMAGE_COLUMNS; c++) {
        written = hdf5_write_array(group, names[c], H5T_NATIVE_DOUBLE, rows, cells + c * rows);
    }
    free(cells);
    return group >= 0 && H5Gclose(group) >= 0 && written;
}
