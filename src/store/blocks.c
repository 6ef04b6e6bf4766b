/* Reading whole chunks. HDF5 only finds each, so the reads themselves run side by side. */
#include <errno.h>
#include <string.h>

#include "layout.h"
#include "store/result.h"

#if H5_VERSION_GE(2, 0, 0) /* It is also told how many bytes there is room for. */
#define read_chunk(...) H5Dread_chunk2(__VA_ARGS__, &(size_t){BLOCK_ROWS * sizeof(double)})
#else
#define read_chunk H5Dread_chunk
#endif

static bool has_blocks(hid_t dataset) {
    const hid_t list = H5Dget_create_plist(dataset);
    hsize_t rows = 0;
    const bool has = H5Pget_layout(list) == H5D_CHUNKED && H5Pget_nfilters(list) == 0 &&
                     H5Pget_chunk(list, 1, &rows) == 1 && rows == BLOCK_ROWS;
    H5Pclose(list);
    return has;
}

/* Leaves the read's file NULL if the column must be read in the ordinary way. */
static void find_chunk(struct stored_column *stored, int64_t block, struct deferred_read *read) {
    USING_HDF5;
    if (stored->dataset > 0 && !stored->was_examined) {
        stored->is_in_blocks = has_blocks(stored->dataset);
        stored->was_examined = true;
    }
    uint32_t filters = 0;
    hdf5_defer_read(read);
    if (stored->is_in_blocks &&
        read_chunk(stored->dataset, H5P_DEFAULT, &(hsize_t){(hsize_t)block * BLOCK_ROWS}, &filters,
                   read->bytes) < 0) {
        read->file = NULL;
    }
    hdf5_defer_read(NULL);
}

tumble_status result_read_block(const tumble_result *result, const struct stored_table *table,
                                int column, int64_t block, double *values) {
    const int count = rows_in_block(table, block);
    struct deferred_read read = {values};
    find_chunk(&table->columns[column], block, &read);
    if (!read.file) {
        return result_read(result, table, column, block * BLOCK_ROWS, count, values);
    }
    if (!overlay_read(read.file, read.at, read.size, values)) {
        return fail(TUMBLE_FAILED, "%s: cannot read: %s", result->path, strerror(errno));
    }
    for (int i = count - 1; column == ROW_STATUS && table->has_status && i >= 0; i--) {
        values[i] = ((const unsigned char *)values)[i];
    }
    for (int i = 0; column == ROW_MEMBER && i < count; i++) {
        int64_t member = 0;
        memcpy(&member, values + i, sizeof member);
        values[i] = (double)member;
    }
    return TUMBLE_OK;
}
