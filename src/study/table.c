/* The key ensemble.table: members from the rows of a CSV file. */
#include <string.h>
#include <xxhash.h>

#include "base/file.h"
#include "base/names.h"
#include "study/fields.h"
#include "study/inputs.h"
#include "study/limits.h"
#include "study/spreadsheet.h"

/* Row by row, in the study's memory. */
static const double *load(struct reader *r, const struct node *table, const char *const *wanted,
                          size_t *numbers) {
    const char *path = path_named(r, table);
    struct text bytes = {0};
    struct text values = {0};
    struct text warnings = {0};
    tumble_status status = read_file(path, MAX_TABLE_BYTES, &bytes);
    if (status == TUMBLE_OK) {
        status = csv_columns(text_string(&bytes), bytes.size, path, wanted, &values, &warnings);
    }
    text_free(&bytes);
    for (size_t at = 0; status == TUMBLE_OK && at < warnings.size;
         at += strlen(warnings.data + at) + 1) {
        warn(r, table, "%s", warnings.data + at);
    }
    text_free(&warnings);
    if (status != TUMBLE_OK) {
        text_free(&values);
        if (status != TUMBLE_BAD_INPUT) {
            give_up(r, status);
        }
        reject(r, table, "%s", tumble_error());
    }
    *numbers = values.size / sizeof(double);
    const double *copy = memcpy(NEW(r, double, *numbers), text_string(&values), values.size);
    text_free(&values);
    return copy;
}

static const double *take_given(struct reader *r, const struct node *at, const char *const *wanted,
                                size_t count, size_t *numbers) {
    const struct given_table *given = &r->given;
    size_t width = 0;
    while (given->names[width]) {
        width++;
    }
    if (given->rows < 1 || given->rows > MAX_TABLE_BYTES) {
        reject(r, at, "the members that were given have %lld rows", (long long)given->rows);
    }
    *numbers = (size_t)given->rows * count;
    double *values = NEW(r, double, *numbers);
    for (size_t k = 0; k < count; k++) {
        const int column = find_name(given->names, wanted[k]);
        if (column < 0) {
            reject(r, at, "the members that were given have no column '%.80s'", wanted[k]);
        }
        for (size_t row = 0; row < (size_t)given->rows; row++) {
            values[row * count + k] = given->values[row * width + (size_t)column];
        }
    }
    return values;
}

int64_t read_table(struct reader *r, const struct node *table, struct ensemble *ensemble) {
    const char **wanted = NEW(r, const char *, ensemble->count + 1);
    int count = 0;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_COLUMN && !table && !r->given.names && !r->detached) {
            reject(r, input->node, "a column needs ensemble.table, the CSV file that has it");
        }
        if (input->kind == INPUT_COLUMN) {
            wanted[count++] = field(input->node, "column")->text;
        }
    }
    if (table && count == 0) {
        reject(r, table, "no input reads the table; add one, such as mass: {column: mass}");
    }
    if (count == 0 || r->detached) {
        return count ? r->given.rows : 0;
    }
    size_t numbers = 0;
    const double *values = r->given.names ? take_given(r, ensemble->inputs->node->parent, wanted,
                                                       (size_t)count, &numbers)
                                          : load(r, table, wanted, &numbers);
    ensemble->table_digest = XXH3_64bits(values, numbers * sizeof *values);
    for (struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_COLUMN) {
            input->values = values++;
            input->stride = count;
        }
    }
    return (int64_t)numbers / count;
}
