#include "store/writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* A chunk has BLOCK_ROWS rows, or fewer in a wide table. The padding keeps the columns of a row
 * from sharing cache sets. */
enum { CHUNK_NUMBERS = 1 << 20, PADDING = 8 };

struct column_writer {
    hid_t dataset;
    XXH3_state_t *hash;
};

struct table_writer {
    const char *const *names;
    int width, older_width; /* the second without the columns that older versions lack */
    hid_t group;
    struct column_writer *columns;
    double *buffer; /* chunk + PADDING numbers a column */
    hsize_t chunk, buffered, written;
};

struct writer {
    const tumble_study *study;
    const char *name;
    struct overlay *draft;
    hid_t file, status_type;
    struct table_writer tables[MEMBER_TABLES];
};

static double *buffer_of(const struct table_writer *table, int column) {
    return table->buffer + (size_t)column * (size_t)(table->chunk + PADDING);
}

static tumble_status check_written(const struct writer *writer, bool written) {
    return hdf5_written(written, writer->draft, writer->name);
}

static struct hash hash_of_column(const struct column_writer *column) {
    const XXH128_hash_t hash = XXH3_128bits_digest(column->hash);
    return (struct hash){hash.low64, hash.high64};
}

static tumble_status make_buffers(struct writer *writer, enum table which) {
    const tumble_study *study = writer->study;
    struct table_writer *table = &writer->tables[which];
    int width = 1;
    table->names = which == TABLE_INPUTS      ? study->ensemble.names
                   : which == TABLE_CROSSINGS ? study->crossing_columns
                   : which == TABLE_FINAL     ? study->final_columns
                                              : study->columns;
    while (table->names[width]) {
        width++;
    }
    table->older_width = which == TABLE_FINAL ? study->plan.row_width : width;
    const int fitting = CHUNK_NUMBERS / table->older_width;
    table->chunk = fitting < BLOCK_ROWS ? (hsize_t)fitting : BLOCK_ROWS;
    table->columns = calloc((size_t)width, sizeof *table->columns);
    table->buffer =
        malloc((size_t)width * (size_t)(table->chunk + PADDING) * sizeof *table->buffer);
    if (!table->columns || !table->buffer) {
        return out_of_memory();
    }
    table->width = width;
    for (int c = 0; c < width; c++) {
        table->columns[c].hash = XXH3_createState();
        if (XXH3_128bits_reset(table->columns[c].hash) != XXH_OK) {
            return out_of_memory();
        }
    }
    return TUMBLE_OK;
}

tumble_status writer_new(const tumble_study *study, struct overlay *draft, const char *name,
                         struct writer **out) {
    struct writer *writer = *out = calloc(1, sizeof *writer);
    if (!writer) {
        return out_of_memory();
    }
    USING_HDF5;
    *writer = (struct writer){study, name, draft, H5I_INVALID_HID, hdf5_status_type()};
    for (int table = 0; table < MEMBER_TABLES; table++) {
        TRY(make_buffers(writer, (enum table)table));
    }
    return TUMBLE_OK;
}

tumble_status writer_start(struct writer *writer) {
    USING_HDF5;
    writer->file = hdf5_open(writer->draft, H5F_ACC_TRUNC);
    bool written = writer->file >= 0;
    for (int t = 0; written && t < MEMBER_TABLES; t++) {
        struct table_writer *table = &writer->tables[t];
        table->group =
            H5Gcreate2(writer->file, table_names[t], H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        written = table->group >= 0 &&
                  hdf5_write_texts(table->group, "columns", table->names, table->width);
    }
    return check_written(writer, written);
}

/* Turns the doubles of `member` and `status` into their stored type, in place. */
static hid_t narrow(const struct writer *writer, enum table table, int column, double *values,
                    hsize_t count) {
    if (column == ROW_MEMBER) {
        for (hsize_t i = 0; i < count; i++) {
            memcpy(values + i, &(int64_t){(int64_t)values[i]}, sizeof(int64_t));
        }
        return H5T_NATIVE_INT64;
    }
    if (column == ROW_STATUS && table != TABLE_INPUTS) {
        for (hsize_t i = 0; i < count; i++) {
            ((unsigned char *)values)[i] = (unsigned char)values[i];
        }
        return writer->status_type;
    }
    return H5T_NATIVE_DOUBLE;
}

static hid_t create_column(const struct table_writer *table, int column, hid_t type) {
    const hsize_t most = H5S_UNLIMITED;
    const hid_t space = H5Screate_simple(1, &table->written, &most);
    const hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(layout, 1, &table->chunk);
    const hid_t dataset = H5Dcreate2(table->group, table->names[column], type, space, H5P_DEFAULT,
                                     layout, H5P_DEFAULT);
    H5Pclose(layout);
    H5Sclose(space);
    return dataset;
}

static bool write_column(const struct writer *writer, enum table which, int c) {
    const struct table_writer *table = &writer->tables[which];
    struct column_writer *column = &table->columns[c];
    double *values = buffer_of(table, c);
    XXH3_128bits_update(column->hash, values, table->buffered * sizeof *values);
    const hid_t type = narrow(writer, which, c, values, table->buffered);
    /* A table that ends within its first chunk takes only the room that it needs. */
    if (!column->dataset && table->buffered < table->chunk) {
        return hdf5_write_hashed(table->group, table->names[c], type, table->buffered, values,
                                 hash_of_column(column));
    }
    if (!column->dataset) {
        column->dataset = create_column(table, c, type);
    }
    const hsize_t rows = table->written + table->buffered;
    return H5Dset_extent(column->dataset, &rows) >= 0 &&
           H5Dwrite_chunk(column->dataset, H5P_DEFAULT, 0, &table->written,
                          table->chunk * H5Tget_size(type), values) >= 0;
}

static tumble_status flush(struct writer *writer, enum table which) {
    struct table_writer *table = &writer->tables[which];
    USING_HDF5;
    for (int c = 0; c < table->width && (table->buffered > 0 || !table->columns[c].dataset); c++) {
        TRY(check_written(writer, write_column(writer, which, c)));
    }
    table->written += table->buffered;
    table->buffered = 0;
    return TUMBLE_OK;
}

tumble_status writer_add(struct writer *writer, enum table which, const double *row) {
    struct table_writer *table = &writer->tables[which];
    double *to = table->buffer + table->buffered;
    for (int c = 0; c < table->width; c++, to += (table->chunk + PADDING)) {
        *to = with_one_nan(row[c]);
    }
    return ++table->buffered == table->chunk ? flush(writer, which) : TUMBLE_OK;
}

static bool has_columns_of(const struct table_writer *table, const struct stored_table *stored) {
    return stored->width == table->width || stored->width == table->older_width;
}

/* Fills so many rows after the buffered ones, in the columns from `first` on. */
static void leave_unknown(const struct table_writer *table, int first, hsize_t rows) {
    for (int c = first; c < table->width; c++) {
        for (hsize_t row = 0; row < rows; row++) {
            buffer_of(table, c)[table->buffered + row] = NAN;
        }
    }
}

tumble_status writer_copy(struct writer *writer, enum table which, const tumble_result *from,
                          int64_t rows) {
    struct table_writer *table = &writer->tables[which];
    const struct stored_table *stored = &from->tables[which];
    if (!has_columns_of(table, stored)) {
        return fail(TUMBLE_BAD_INPUT, "%s: the table %s does not have the study's columns",
                    from->path, table_names[which]);
    }
    for (int64_t done = 0, count = 0; done < rows; done += count) {
        count = (int64_t)(table->chunk - table->buffered) < rows - done
                    ? (int64_t)(table->chunk - table->buffered)
                    : rows - done;
        for (int c = 0; c < stored->width; c++) {
            TRY(result_read(from, stored, c, done, count, buffer_of(table, c) + table->buffered));
        }
        leave_unknown(table, stored->width, (hsize_t)count);
        table->buffered += (hsize_t)count;
        if (table->buffered == table->chunk) {
            TRY(flush(writer, which));
        }
    }
    return TUMBLE_OK;
}

/* A checksum of the rows in the file, by which a damaged draft is known. */
static uint64_t written_sum(const struct table_writer *table, int width) {
    uint64_t sum = 0;
    for (int c = 0; c < width; c++) {
        sum = 31 * sum + hash_of_column(&table->columns[c]).low;
    }
    return sum;
}

tumble_status writer_flush(struct writer *writer) {
    USING_HDF5;
    return check_written(writer, H5Fflush(writer->file, H5F_SCOPE_LOCAL) >= 0);
}

void writer_save(const struct writer *writer, struct text *bytes) {
    for (const struct table_writer *table = writer->tables; table < writer->tables + MEMBER_TABLES;
         table++) {
        const uint64_t head[] = {table->written, table->buffered, written_sum(table, table->width)};
        PACK(bytes, head);
        for (int c = 0; c < table->width; c++) {
            text_add(bytes, buffer_of(table, c), table->buffered * sizeof(double));
        }
    }
}

/* Counts the draft's own rows as written. */
static tumble_status take_rows(struct table_writer *table, const tumble_result *draft,
                               const struct stored_table *stored, hsize_t rows) {
    for (; table->written < rows; table->written += table->chunk) {
        for (int c = 0; c < table->width; c++) {
            double *values = buffer_of(table, c);
            TRY(result_read(draft, stored, c, (int64_t)table->written, (int64_t)table->chunk,
                            values));
            XXH3_128bits_update(table->columns[c].hash, values, table->chunk * sizeof *values);
        }
    }
    return TUMBLE_OK;
}

static tumble_status restore_table(struct writer *writer, enum table which,
                                   const tumble_result *old, struct unpacker *from) {
    struct table_writer *table = &writer->tables[which];
    uint64_t head[3];
    UNPACK(from, head);
    const int width = writer->file >= 0 ? table->older_width : table->width;
    const bool fits = old->tables[which].width == width && head[1] < table->chunk &&
                      (head[0] == 0 || (int64_t)head[0] <= old->tables[which].rows);
    if (fits) {
        TRY(writer->file >= 0 ? writer_copy(writer, which, old, (int64_t)head[0])
                              : take_rows(table, old, &old->tables[which], head[0]));
    }
    if (!fits || table->buffered != 0 || written_sum(table, width) != head[2]) {
        return fail(TUMBLE_BAD_INPUT, "%s is damaged", old->path);
    }
    leave_unknown(table, width, head[1]);
    table->buffered = head[1];
    for (int c = 0; c < width; c++) {
        unpack_bytes(from, buffer_of(table, c), table->buffered * sizeof(double));
    }
    return TUMBLE_OK;
}

static tumble_status reopen(struct writer *writer) {
    USING_HDF5;
    writer->file = hdf5_open(writer->draft, H5F_ACC_RDWR);
    bool opened = writer->file >= 0;
    for (int t = 0; opened && t < MEMBER_TABLES; t++) {
        struct table_writer *table = &writer->tables[t];
        table->group = H5Gopen2(writer->file, table_names[t], H5P_DEFAULT);
        opened = table->group >= 0;
        for (int c = 0; opened && table->written > 0 && c < table->width; c++) {
            table->columns[c].dataset = H5Dopen2(table->group, table->names[c], H5P_DEFAULT);
            opened = table->columns[c].dataset >= 0;
        }
    }
    return check_written(writer, opened);
}

tumble_status writer_restore(struct writer *writer, struct overlay *older_draft,
                             struct unpacker *from) {
    tumble_result *old = NULL;
    if (older_draft) {
        TRY(writer_start(writer));
    }
    tumble_status status =
        result_open(older_draft ? older_draft : writer->draft, "its draft", true, &old);
    for (int table = 0; status == TUMBLE_OK && table < MEMBER_TABLES; table++) {
        status = restore_table(writer, (enum table)table, old, from);
    }
    tumble_result_free(old);
    return status == TUMBLE_OK && !older_draft ? reopen(writer) : status;
}

/* The hash of the hashes of all the members' columns, each hashed as doubles. */
static digest_text digest_of(const struct writer *writer, const struct sheet *orbits) {
    struct hash chain = {0};
    for (int t = 0; t < MEMBER_TABLES; t++) {
        for (int c = 0; c < writer->tables[t].width; c++) {
            chain = chain_hash(chain, hash_of_column(&writer->tables[t].columns[c]));
        }
    }
    return text_of_digest(chain_sheet(chain, orbits));
}

/* A column that ends within its first chunk has got its checksum with its values. */
static tumble_status finish_table(struct writer *writer, enum table which) {
    const struct table_writer *table = &writer->tables[which];
    TRY(flush(writer, which));
    USING_HDF5;
    for (const struct column_writer *column = table->columns;
         column < table->columns + table->width; column++) {
        TRY(check_written(writer, !column->dataset ||
                                      write_checksum(column->dataset, hash_of_column(column))));
    }
    return TUMBLE_OK;
}

tumble_status writer_finish(struct writer *writer, const struct sheet *orbits,
                            const tumble_facts *facts) {
    for (int table = 0; table < MEMBER_TABLES; table++) {
        TRY(finish_table(writer, (enum table)table));
    }
    USING_HDF5;
    tumble_facts own = {0};
    facts_text(&own, "", "format", "tumble result");
    facts_whole(&own, "", "format_version", FORMAT_VERSION);
    facts_text(&own, "", "digest", "%s", digest_of(writer, orbits).text);
    facts_text(&own, "", "study", "%s", writer->study->text);
    for (const struct kept_file *file = writer->study->kept_files; file; file = file->next) {
        facts_set(&own, file->group, file->name, FACT_TEXT, file->text);
    }
    const bool written =
        hdf5_write_facts(writer->file, &own) && hdf5_write_facts(writer->file, facts);
    facts_clear(&own);
    const bool closed = H5Fclose(writer->file) >= 0;
    writer->file = H5I_INVALID_HID;
    return check_written(writer, written && closed);
}

void writer_free(struct writer *writer) {
    if (!writer) {
        return;
    }
    for (int t = 0; t < MEMBER_TABLES; t++) {
        for (int c = 0; c < writer->tables[t].width; c++) {
            XXH3_freeState(writer->tables[t].columns[c].hash);
        }
        free(writer->tables[t].columns);
        free(writer->tables[t].buffer);
    }
    USING_HDF5;
    if (writer->file >= 0) {
        H5Fclose(writer->file);
    }
    H5Tclose(writer->status_type);
    free(writer);
}
