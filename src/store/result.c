#include "store/result.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/names.h"

enum { MOST_COLUMNS = 1 << 16 };

static tumble_status damaged(const tumble_result *result) {
    return fail(TUMBLE_BAD_INPUT, "%s: the result is damaged: %s", result->path, hdf5_cause());
}

static bool read_names(hid_t group, struct stored_table *table) {
    const hid_t attribute = H5Aopen(group, "columns", H5P_DEFAULT);
    if (attribute < 0) {
        return false;
    }
    const hid_t space = H5Aget_space(attribute);
    const hid_t type = hdf5_text_type();
    const hssize_t width = H5Sget_simple_extent_npoints(space);
    bool read = width > 0 && width <= MOST_COLUMNS;
    if (read) {
        table->names = calloc((size_t)width + 1, sizeof *table->names);
        table->columns = calloc((size_t)width, sizeof *table->columns);
        read = table->names && table->columns && H5Aread(attribute, type, table->names) >= 0;
        table->width = read ? (int)width : 0;
    }
    H5Tclose(type);
    H5Sclose(space);
    H5Aclose(attribute);
    return read;
}

/* The rows of a column, or -1. The file closes its groups and datasets with it. */
static int64_t open_column(const struct stored_table *table, int c) {
    const hid_t dataset = table->columns[c].dataset =
        H5Dopen2(table->group, table->names[c], H5P_DEFAULT);
    if (dataset < 0) {
        return -1;
    }
    const hid_t space = H5Dget_space(dataset);
    const hid_t type = H5Dget_type(dataset);
    const int64_t rows =
        H5Sget_simple_extent_ndims(space) == 1 ? H5Sget_simple_extent_npoints(space) : -1;
    const bool is_text = H5Tget_class(type) == H5T_STRING;
    H5Tclose(type);
    H5Sclose(space);
    return rows >= 0 && (!is_text || labels_read(dataset, rows, &table->columns[c].labels)) ? rows
                                                                                            : -1;
}

static bool open_table(hid_t file, enum table which, struct stored_table *table) {
    if (which >= MEMBER_TABLES && H5Lexists(file, table_names[which], H5P_DEFAULT) == 0) {
        return true;
    }
    table->group = H5Gopen2(file, table_names[which], H5P_DEFAULT);
    table->has_status = which != TABLE_INPUTS && which < MEMBER_TABLES;
    bool named = table->group >= 0 && read_names(table->group, table) &&
                 table->width > (table->has_status ? 2 : 0);
    for (int c = 0; named && c < table->width; c++) {
        named = table->names[c] != NULL;
    }
    table->rows = named ? open_column(table, 0) : -1;
    return table->rows >= 0;
}

static tumble_status open_file(tumble_result *result) {
    if (access(result->path, R_OK) != 0) {
        return fail(TUMBLE_BAD_INPUT, "%s: cannot read: %s", result->path, strerror(errno));
    }
    if (H5Fis_hdf5(result->path) <= 0) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: not a result, nor any HDF5 file; `tumble run` makes a result from a study",
                    result->path);
    }
    const hid_t list = hdf5_access_list();
    result->file =
        H5Fopen(result->path, H5F_ACC_RDONLY | (result->is_draft ? H5F_ACC_SWMR_READ : 0), list);
    H5Pclose(list);
    return result->file >= 0 && hdf5_read_facts(result->file, "", &result->facts) ? TUMBLE_OK
                                                                                  : damaged(result);
}

static tumble_status read_contents(tumble_result *result) {
    static const char *const groups[] = {"counts", "advice", "warnings",  "drift",
                                         "plot",   "grids",  "provenance"};
    TRY(open_file(result));
    for (int t = 0; result->is_draft && t < MEMBER_TABLES; t++) {
        TRY(open_table(result->file, (enum table)t, &result->tables[t]) ? TUMBLE_OK
                                                                        : damaged(result));
    }
    if (result->is_draft) {
        return TUMBLE_OK;
    }
    const char *format = tumble_facts_find(&result->facts, "", "format");
    const double version = facts_number(&result->facts, "", "format_version", 0);
    if (!format || strcmp(format, "tumble result") != 0 || !(version >= 1)) {
        return fail(TUMBLE_BAD_INPUT, "%s: an HDF5 file, but not a result of tumble", result->path);
    }
    if (version > FORMAT_VERSION) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s: has format version %g, and this tumble reads up to %d; upgrade it",
                    result->path, version, FORMAT_VERSION);
    }
    for (int t = 0; t < TABLES; t++) {
        if (!open_table(result->file, (enum table)t, &result->tables[t])) {
            return damaged(result);
        }
        if (result->tables[t].width > 0) {
            facts_whole(&result->facts, "rows", table_names[t], result->tables[t].rows);
        }
    }
    for (int g = 0; g < COUNT(groups); g++) {
        if (!hdf5_read_facts(result->file, groups[g], &result->facts)) {
            return damaged(result);
        }
    }
    return result->facts.failed ? out_of_memory() : TUMBLE_OK;
}

static tumble_status open_result(const char *path, bool is_draft, tumble_result **out) {
    tumble_result *result = *out = calloc(1, sizeof *result);
    if (!result) {
        return out_of_memory();
    }
    hdf5_quiet();
    result->is_draft = is_draft;
    result->path = strdup(path);
    const tumble_status status = result->path ? read_contents(result) : out_of_memory();
    if (status != TUMBLE_OK) {
        tumble_result_free(result);
        *out = NULL;
    }
    return status;
}

tumble_status tumble_result_open(const char *path, tumble_result **result) {
    return open_result(path, false, result);
}
tumble_status draft_open(const char *path, tumble_result **result) {
    return open_result(path, true, result);
}

void tumble_result_free(tumble_result *result) {
    if (!result) {
        return;
    }
    for (int t = 0; t < TABLES; t++) {
        for (int c = 0; c < result->tables[t].width; c++) {
            H5free_memory(result->tables[t].names[c]);
            labels_free(&result->tables[t].columns[c].labels);
        }
        free(result->tables[t].names);
        free(result->tables[t].columns);
    }
    if (result->file > 0) {
        H5Fclose(result->file);
    }
    facts_clear(&result->facts);
    free(result->path);
    free(result);
}

const tumble_facts *tumble_result_facts(const tumble_result *result) { return &result->facts; }

tumble_status result_table(const tumble_result *result, const char *name,
                           const struct stored_table **table) {
    static const char *const needs[TABLES] = {[TABLE_ATTITUDE] = "a body or a vehicle",
                                              [TABLE_STOPS] = "`stop` in the study",
                                              [TABLE_SENSITIVITY] =
                                                  "`sensitivity: true` under `ensemble`",
                                              [TABLE_COVARIANCE] = "members that differ",
                                              [TABLE_AXES] = "members that differ",
                                              [TABLE_REGRESSION] = "more members than inputs"};
    int index = 0;
    TRY(choose_name(table_names, name, "table", &index));
    *table = &result->tables[index];
    if ((*table)->width == 0) {
        return fail(TUMBLE_BAD_INPUT, "%s has no table %s, which needs %s", result->path,
                    table_names[index], needs[index] ? needs[index] : "a whole run");
    }
    return TUMBLE_OK;
}

int table_column(const struct stored_table *table, const char *name) {
    return table->width ? find_name((const char *const *)table->names, name) : -1;
}

tumble_status result_read(const tumble_result *result, const struct stored_table *table, int column,
                          int64_t first, int64_t count, double *values) {
    if (first < 0 || count < 0 || count > table->rows - first) {
        return fail(TUMBLE_BAD_INPUT, "cannot read %lld rows from row %lld of a table of %lld",
                    (long long)count, (long long)first, (long long)table->rows);
    }
    struct stored_column *stored = &table->columns[column];
    hdf5_quiet();
    if (stored->dataset <= 0 && open_column(table, column) != table->rows &&
        !(result->is_draft && stored->dataset > 0)) {
        labels_free(&stored->labels);
        stored->dataset = 0;
        return damaged(result);
    }
    if (count == 0) {
        return TUMBLE_OK;
    }
    if (stored->labels.numbers) {
        memcpy(values, stored->labels.numbers + first, (size_t)count * sizeof *values);
        return TUMBLE_OK;
    }
    const hsize_t start = (hsize_t)first;
    const hsize_t size = (hsize_t)count;
    const hid_t memory = H5Screate_simple(1, &size, NULL);
    const hid_t space = H5Dget_space(stored->dataset);
    const bool read =
        H5Sselect_hyperslab(space, H5S_SELECT_SET, &start, NULL, &size, NULL) >= 0 &&
        H5Dread(stored->dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values) >= 0;
    H5Sclose(space);
    H5Sclose(memory);
    return read ? TUMBLE_OK : damaged(result);
}

tumble_status tumble_result_shape(const tumble_result *result, const char *name, int64_t *rows,
                                  size_t *columns) {
    const struct stored_table *table = NULL;
    TRY(result_table(result, name, &table));
    *rows = table->rows;
    *columns = (size_t)table->width;
    return TUMBLE_OK;
}

const char *tumble_result_column(const tumble_result *result, const char *name, size_t index) {
    const struct stored_table *table = NULL;
    return result_table(result, name, &table) == TUMBLE_OK && index < (size_t)table->width
               ? table->names[index]
               : NULL;
}

tumble_status tumble_result_read(const tumble_result *result, const char *name, const char *column,
                                 int64_t first, int64_t count, double *values) {
    const struct stored_table *table = NULL;
    TRY(result_table(result, name, &table));
    const int index = table_column(table, column);
    if (index < 0) {
        return fail(TUMBLE_BAD_INPUT, "the table %s has no column '%.80s'; %s", name, column,
                    suggest((const char *const *)table->names, column).text);
    }
    return result_read(result, table, index, first, count, values);
}
