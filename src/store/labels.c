/* Columns of text. Each reads as numbers, and a number stands for a label. */
#include <stdlib.h>
#include <string.h>

#include "store/result.h"
#include "study/study.h"

/* Labels mostly come round in the same order, so the search starts at the last one found. */
static double number_for(struct labels *labels, const char *text, int *last) {
    for (int tried = 0; tried < labels->count; tried++) {
        const int at = (*last + tried) % labels->count;
        if (strcmp(labels->texts[at], text) == 0) {
            return *last = at;
        }
    }
    labels->texts[labels->count] = text;
    return *last = labels->count++;
}

bool labels_read(hid_t dataset, int64_t rows, struct labels *labels) {
    const hid_t stored = H5Dget_type(dataset);
    const size_t size = H5Tget_size(stored) + 1;
    const bool fixed = H5Tis_variable_str(stored) == 0 && size <= 8192 && rows < 1 << 26;
    const hid_t type = H5Tcopy(stored);
    *labels = (struct labels){.bytes = fixed ? calloc((size_t)rows + 1, size) : NULL,
                              .texts = fixed ? calloc((size_t)rows + 1, sizeof(char *)) : NULL,
                              .numbers = fixed ? calloc((size_t)rows + 1, sizeof(double)) : NULL};
    const bool read = labels->bytes && labels->texts && labels->numbers &&
                      H5Tset_size(type, size) >= 0 && H5Tset_strpad(type, H5T_STR_NULLTERM) >= 0 &&
                      H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, labels->bytes) >= 0;
    int last = 0;
    for (int64_t row = 0; read && row < rows; row++) {
        labels->numbers[row] = number_for(labels, labels->bytes + (size_t)row * size, &last);
    }
    H5Tclose(type);
    H5Tclose(stored);
    if (!read) {
        labels_free(labels);
    }
    return read;
}

void labels_free(struct labels *labels) {
    free(labels->bytes);
    free(labels->texts);
    free(labels->numbers);
    *labels = (struct labels){0};
}

const char *table_label(const struct stored_table *table, int column, double value) {
    const struct labels *labels = &table->columns[column].labels;
    if (column == ROW_STATUS && table->has_status) {
        return value >= 0 && value < STATUSES ? member_status_names[(int)value] : NULL;
    }
    return value >= 0 && value < labels->count ? labels->texts[(int)value] : NULL;
}

const char *tumble_result_label(const tumble_result *result, const char *name, const char *column,
                                double value) {
    const struct stored_table *table = NULL;
    const int index =
        result_table(result, name, &table) == TUMBLE_OK ? table_column(table, column) : -1;
    return index >= 0 && result_read(result, table, index, 0, 0, NULL) == TUMBLE_OK
               ? table_label(table, index, value)
               : NULL;
}
