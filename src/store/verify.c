/* Finding damage in a result: by its checksums or, in an older one, by its digest. */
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
    const struct hash known =
        whole ? hash_of_bytes(whole, (size_t)table->rows * sizeof *whole) : (struct hash){0};
    stored->is_verified = dataset_is_intact(stored->dataset, whole ? &known : NULL);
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
    const bool is_intact = dataset >= 0 && dataset_is_intact(dataset, NULL);
    H5Dclose(dataset);
    return is_intact ? 0 : 1;
}

tumble_status tumble_result_verify(const tumble_result *result) {
    USING_HDF5;
    for (const struct stored_table *table = result->tables; table < result->tables + TABLES;
         table++) {
        for (int c = 0; c < table->width; c++) {
            TRY(result_read(result, table, c, 0, 0, NULL));
        }
    }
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
