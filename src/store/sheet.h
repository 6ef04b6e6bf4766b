/* The small tables that sum a run up. One is built in memory, row by row, and added to a result. */
#ifndef TUMBLE_STORE_SHEET_H
#define TUMBLE_STORE_SHEET_H

#include "base/text.h"
#include "store/format.h"

/* Start with the table and its columns. As with text, a failed allocation is checked at the end. */
struct sheet {
    enum table table;
    const char *const *columns; /* ends with NULL */
    struct text cells;
};

/* Cells fill the rows in order. A column is all numbers or all text, and text must outlast the
 * sheet. */
void sheet_numbers(struct sheet *sheet, const double *numbers, int count);
void sheet_text(struct sheet *sheet, const char *text);
#define SHEET_NUMBERS(sheet, ...) \
    sheet_numbers(sheet, (const double[]){__VA_ARGS__}, COUNT(((const double[]){__VA_ARGS__})))

/* Adds its cells to a digest. */
struct hash chain_sheet(struct hash chain, const struct sheet *sheet);

/* Writes the sheet if it has rows, and frees it. */
bool sheet_write(struct sheet *sheet, hid_t file);

#endif
