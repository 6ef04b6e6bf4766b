#include "store/sheet.h"

#include <stdlib.h>
#include <string.h>

struct entry {
    double number;
    const char *text;
};

void sheet_numbers(struct sheet *sheet, const double *numbers, int count) {
    for (int i = 0; i < count; i++) {
        text_add(&sheet->cells, &(struct entry){with_one_nan(numbers[i] + 0.0), NULL},
                 sizeof(struct entry));
    }
}

void sheet_text(struct sheet *sheet, const char *text) {
    text_add(&sheet->cells, &(struct entry){0, text}, sizeof(struct entry));
}

struct hash chain_sheet(struct hash chain, const struct sheet *sheet) {
    const struct entry *entries = (const struct entry *)(const void *)sheet->cells.data;
    for (size_t i = 0; i < sheet->cells.size / sizeof *entries; i++) {
        const char *text = entries[i].text;
        chain = chain_hash(chain, text ? hash_of_bytes(text, strlen(text))
                                       : hash_of_bytes(&entries[i].number, sizeof(double)));
    }
    return chain;
}

static bool write_column(hid_t group, const char *name, const struct entry *entries, size_t width,
                         hsize_t rows) {
    size_t size = entries->text ? 1 : sizeof(double);
    for (size_t row = 0; entries->text && row < rows; row++) {
        const size_t length = strlen(entries[row * width].text);
        size = length > size ? length : size;
    }
    char *values = calloc(rows, size);
    for (size_t row = 0; values && row < rows; row++) {
        const struct entry *entry = &entries[row * width];
        memcpy(values + row * size, entry->text ? (const void *)entry->text : &entry->number,
               entry->text ? strlen(entry->text) : size);
    }
    const hid_t type = H5Tcopy(entries->text ? H5T_C_S1 : H5T_NATIVE_DOUBLE);
    if (entries->text) {
        H5Tset_size(type, size);
        H5Tset_strpad(type, H5T_STR_NULLPAD);
        H5Tset_cset(type, H5T_CSET_UTF8);
    }
    const bool written = values && hdf5_write_array(group, name, type, rows, values);
    H5Tclose(type);
    free(values);
    return written;
}

bool sheet_write(struct sheet *sheet, hid_t file) {
    size_t width = 0;
    while (sheet->columns && sheet->columns[width]) {
        width++;
    }
    const struct entry *entries = (const struct entry *)(const void *)sheet->cells.data;
    const hsize_t rows = width ? sheet->cells.size / sizeof *entries / width : 0;
    bool written = !sheet->cells.failed;
    if (written && rows > 0) {
        const hid_t group =
            H5Gcreate2(file, table_names[sheet->table], H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        written = group >= 0 && hdf5_write_texts(group, "columns", sheet->columns, (int)width);
        for (size_t c = 0; written && c < width; c++) {
            written = write_column(group, sheet->columns[c], entries + c, width, rows);
        }
        written = group >= 0 && H5Gclose(group) >= 0 && written;
    }
    text_free(&sheet->cells);
    return written;
}
