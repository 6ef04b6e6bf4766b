/* Finding damage in a result: by its checksums, by its digest, and where its parts disagree. */
#include <string.h>

#include "base/locale.h"
#include "base/names.h"
#include "store/stored_study.h"

/* Up to format 5 the digest has the member, the time, the status and the state of each final row
 * and crossing. */
static bool is_in_older_digest(const tumble_study *study, const char *name) {
    const int column = find_name(study->columns, name);
    return column >= 0 && (column < ROW_COLUMNS || is_state_column(&study->plan, column));
}

static tumble_status compare_older_digest(const tumble_result *result, const tumble_study *study) {
    struct hash chain = {0};
    for (int t = TABLE_FINAL; t <= TABLE_CROSSINGS; t++) {
        const struct stored_table *table = &result->tables[t];
        for (int c = 0; c < table->width; c++) {
            struct hash hash;
            if (is_in_older_digest(study, table->names[c])) {
                TRY(result_open_column(result, table, c));
                if (!hash_of_dataset(table->columns[c].dataset, &hash)) {
                    return result_damaged(result);
                }
                chain = chain_hash(chain, hash);
            }
        }
    }
    const char *digest = tumble_facts_find(&result->facts, "", "digest");
    if (!digest || strcmp(digest, text_of_digest(chain).text) != 0) {
        hdf5_set_cause("the states in final and crossings do not match its digest");
        return result_damaged(result);
    }
    return TUMBLE_OK;
}

/* Only the study tells which columns are states. If this version cannot read it, the numbers can
 * still be had. */
static tumble_status verify_older_states(const tumble_result *result) {
    IN_C_LOCALE;
    tumble_study *study = NULL;
    const tumble_status status = study_of_result(result, NULL, &study) == TUMBLE_OK
                                     ? compare_older_digest(result, study)
                                     : TUMBLE_OK;
    tumble_study_free(study);
    return status;
}

static bool relies_on_digest(const tumble_result *result, const struct stored_table *table) {
    return whole_fact(result, "format_version") < FIRST_WITH_CHECKSUMS &&
           (table == &result->tables[TABLE_FINAL] || table == &result->tables[TABLE_CROSSINGS]);
}

tumble_status verify_column(const tumble_result *result, const struct stored_table *table,
                            int column, const double *whole) {
    struct stored_column *stored = &table->columns[column];
    if (!result->may_be_damaged || stored->is_verified) {
        return TUMBLE_OK;
    }
    if (relies_on_digest(result, table)) {
        TRY(verify_older_states(result));
        for (int t = TABLE_FINAL; t <= TABLE_CROSSINGS; t++) {
            for (int c = 0; c < result->tables[t].width; c++) {
                result->tables[t].columns[c].is_verified = true;
            }
        }
        return TUMBLE_OK;
    }
    stored->hash =
        whole ? hash_of_bytes(whole, (size_t)table->rows * sizeof *whole) : (struct hash){0};
    stored->is_verified = dataset_is_intact(stored->dataset, whole != NULL, &stored->hash);
    if (!stored->is_verified) {
        hdf5_set_cause("the column %.100s of %s does not match its checksum", table->names[column],
                       table_names[table - result->tables]);
        return result_damaged(result);
    }
    return TUMBLE_OK;
}

static herr_t verify_accumulator(hid_t group, const char *name, const H5L_info_t *about,
                                 void *context) {
    (void)about, (void)context;
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    const bool is_intact = dataset >= 0 && dataset_is_intact(dataset, false, &(struct hash){0});
    H5Dclose(dataset);
    return is_intact ? 0 : 1;
}

/* A user who changes a column on purpose deletes its checksum. */
static bool has_checksums(const struct stored_table *table) {
    for (int c = 0; c < table->width; c++) {
        if (!has_checksum(table->columns[c].dataset)) {
            return false;
        }
    }
    return true;
}

/* A column that has got another name keeps its checksum, but changes the digest. That of a search
 * for orbits covers their table row by row, and is not worked out here. */
static tumble_status compare_digest(const tumble_result *result) {
    const char *digest = tumble_facts_find(&result->facts, "", "digest");
    if (!digest || !result->may_be_damaged || result->tables[TABLE_ORBITS].width > 0) {
        return TUMBLE_OK;
    }
    struct hash chain = {0};
    for (const struct stored_table *table = result->tables; table < result->tables + MEMBER_TABLES;
         table++) {
        if (!has_checksums(table)) {
            return TUMBLE_OK;
        }
        for (int c = 0; c < table->width; c++) {
            chain = chain_hash(chain, table->columns[c].hash);
        }
    }
    if (strcmp(digest, text_of_digest(chain).text) != 0) {
        hdf5_set_cause("the members' columns do not match its digest; some may have been swapped");
        return result_damaged(result);
    }
    return TUMBLE_OK;
}

static tumble_status compare_counts(const tumble_result *result) {
    enum { ROWS = 1024 };
    const struct stored_table *final = &result->tables[TABLE_FINAL];
    double counts[STATUSES] = {0};
    if (!has_checksums(final)) {
        return TUMBLE_OK;
    }
    for (int64_t first = 0; first < final->rows; first += ROWS) {
        double statuses[ROWS];
        const int64_t rows = final->rows - first < ROWS ? final->rows - first : ROWS;
        TRY(result_read(result, final, ROW_STATUS, first, rows, statuses));
        for (int64_t i = 0; i < rows; i++) {
            if (statuses[i] >= 0 && statuses[i] < STATUSES) {
                counts[(int)statuses[i]]++;
            }
        }
    }
    for (int status = 0; status < STATUSES; status++) {
        const double told = facts_number(&result->facts, "counts", member_status_names[status], 0);
        if (told != counts[status]) {
            hdf5_set_cause("it counts %.0f members as %s, and final has %.0f", told,
                           member_status_names[status], counts[status]);
            return result_damaged(result);
        }
    }
    return TUMBLE_OK;
}

/* The lower bound decides whether a requirement is met. */
static tumble_status compare_bounds(const tumble_result *result) {
    const struct stored_table *table = &result->tables[TABLE_REQUIREMENTS];
    const int low = table_column(table, "low");
    const int high = table_column(table, "high");
    for (int64_t row = 0; low >= 0 && high >= 0 && row < table->rows; row++) {
        double bounds[2];
        TRY(result_read(result, table, low, row, 1, &bounds[0]));
        TRY(result_read(result, table, high, row, 1, &bounds[1]));
        if (bounds[0] > bounds[1]) {
            hdf5_set_cause("the column low of requirements is above high");
            return result_damaged(result);
        }
    }
    return TUMBLE_OK;
}

tumble_status tumble_result_verify(const tumble_result *result) {
    USING_HDF5;
    for (const struct stored_table *table = result->tables; table < result->tables + TABLES;
         table++) {
        for (int c = 0; c < table->width; c++) {
            TRY(result_read(result, table, c, 0, 0, NULL));
        }
    }
    TRY(compare_digest(result));
    TRY(compare_counts(result));
    TRY(compare_bounds(result));
    if (H5Lexists(result->file, "accumulators", H5P_DEFAULT) != 0 &&
        H5Literate_by_name(result->file, "accumulators", H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                           verify_accumulator, NULL, H5P_DEFAULT) != 0) {
        hdf5_set_cause("the sums behind its statistics do not match their checksums");
        return result_damaged(result);
    }
    tumble_facts files = {0};
    const tumble_status status = read_kept_files(result, &files);
    facts_clear(&files);
    return status;
}
