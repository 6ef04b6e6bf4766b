/* The tables that a study names: logs, and under ensemble.table the rows of its members. */
#include <string.h>
#include <xxhash.h>

#include "base/file.h"
#include "base/names.h"
#include "study/fields.h"
#include "study/inputs.h"
#include "study/limits.h"
#include "study/log.h"

static const void *kept(struct reader *r, const struct text *text) {
    return memcpy(NEW(r, char, text->size), text_string(text), text->size);
}

/* Frees the table, with which reading the file ended in this status. */
static struct csv_numbers settle_table(struct reader *r, const struct node *file,
                                       tumble_status status, struct csv_table *table) {
    if (status != TUMBLE_OK) {
        csv_table_free(table);
        if (status != TUMBLE_BAD_INPUT) {
            give_up(r, status);
        }
        reject(r, file, "%s", tumble_error());
    }
    for (size_t at = 0; at < table->warnings.size; at += strlen(table->warnings.data + at) + 1) {
        warn(r, file, "%s", table->warnings.data + at);
    }
    const struct csv_numbers found = {kept(r, &table->values), table->values.size / sizeof(double),
                                      kept(r, &table->rows)};
    csv_table_free(table);
    return found;
}

static struct csv_numbers read_members(struct reader *r, const struct node *file,
                                       const char *const *wanted) {
    const char *path = path_named(r, file);
    struct text bytes = {0};
    struct csv_table table = {"run as a member"};
    tumble_status status = read_file(path, MAX_TABLE_BYTES, &bytes);
    if (status == TUMBLE_OK) {
        status = csv_columns(text_string(&bytes), bytes.size, path, wanted, &table);
    }
    text_free(&bytes);
    return settle_table(r, file, status, &table);
}

struct csv_numbers read_log(struct reader *r, const struct node *file, const char *const *wanted,
                            struct log_column *columns) {
    const char *path = path_named(r, file);
    struct text bytes = {0};
    struct csv_table table = {"taken as a point"};
    tumble_status status = read_file(path, MAX_TABLE_BYTES, &bytes);
    if (status == TUMBLE_OK) {
        status = log_columns(text_string(&bytes), bytes.size, path, wanted, columns, &table);
    }
    text_free(&bytes);
    return settle_table(r, file, status, &table);
}

static struct csv_numbers take_given(struct reader *r, const struct node *at,
                                     const char *const *wanted, size_t count) {
    const struct given_table *given = &r->given;
    size_t width = 0;
    while (given->names[width]) {
        width++;
    }
    if (given->rows < 1 || given->rows > MAX_TABLE_BYTES) {
        reject(r, at, "the members that were given have %lld rows", (long long)given->rows);
    }
    double *values = NEW(r, double, (size_t)given->rows *count);
    for (size_t k = 0; k < count; k++) {
        const int column = find_name(given->names, wanted[k]);
        if (column < 0) {
            reject(r, at, "the members that were given have no column '%.80s'", wanted[k]);
        }
        for (size_t row = 0; row < (size_t)given->rows; row++) {
            values[row * count + k] = given->values[row * width + (size_t)column];
        }
    }
    return (struct csv_numbers){values, (size_t)given->rows * count};
}

int64_t read_table(struct reader *r, const struct node *table, struct ensemble *ensemble) {
    if (table && r->detached) {
        path_named(r, table); /* so that no output replaces the table beside a result */
    }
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
    const struct csv_numbers found =
        r->given.names ? take_given(r, ensemble->inputs->node->parent, wanted, (size_t)count)
                       : read_members(r, table, wanted);
    const double *values = found.values;
    for (struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_COLUMN) {
            input->values = values++;
            input->stride = count;
        }
    }
    ensemble->table_rows = (int64_t)found.count / count;
    ensemble->table_digest = table_digest(ensemble, ensemble->table_rows);
    return ensemble->table_rows;
}

uint64_t table_digest(const struct ensemble *ensemble, int64_t rows) {
    for (const struct input *input = ensemble->inputs;
         input < ensemble->inputs + ensemble->count && rows <= ensemble->table_rows; input++) {
        if (input->kind == INPUT_COLUMN) {
            return XXH3_64bits(input->values, (size_t)(rows * input->stride) * sizeof(double));
        }
    }
    return 0;
}
