#include "analysis/analysis.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/interruption.h"
#include "statistics/series_file.h"

struct sheet *start_sheet(struct analysis *analysis, enum table table, const char *const *columns) {
    analysis->sheets[table] = (struct sheet){table, columns};
    return &analysis->sheets[table];
}

static tumble_status visit_all(struct cursor *final, struct cursor *inputs, member_visitor *visit,
                               void *context) {
    for (;;) {
        TRY(final->next % BLOCK_ROWS ? TUMBLE_OK : check_interruption());
        TRY(cursor_next(final));
        TRY(cursor_next(inputs));
        if (!final->row || !inputs->row) {
            return TUMBLE_OK;
        }
        TRY(visit(context, final->row, inputs->row));
    }
}

tumble_status each_member(const struct analysis *analysis, member_visitor *visit, void *context) {
    const tumble_result *result = analysis->result;
    struct cursor final = {0};
    struct cursor inputs = {0};
    tumble_status status = cursor_open(result, &result->tables[TABLE_FINAL], &final);
    status =
        status == TUMBLE_OK ? cursor_open(result, &result->tables[TABLE_INPUTS], &inputs) : status;
    status = status == TUMBLE_OK ? visit_all(&final, &inputs, visit, context) : status;
    cursor_close(&final);
    cursor_close(&inputs);
    return status;
}

bool is_outcome(const tumble_study *study, int column) {
    return column == ROW_TIME
               ? may_stop(&study->plan)
               : column >= ROW_COLUMNS && column != study->plan.column_at[BLOCK_STOP];
}

double unit_for(double size) {
    int exponent = 0;
    frexp(size, &exponent);
    return ldexp(1, exponent < DBL_MAX_EXP ? exponent : DBL_MAX_EXP - 1);
}

/* A span in which no row was recorded, or none had moved, gets no row. */
static void add_drift_history(struct analysis *analysis) {
    static const char *const columns[] = {"t", "invariant", "worst", NULL};
    struct sheet *sheet = start_sheet(analysis, TABLE_DRIFT, columns);
    for (int i = 0; i < INVARIANTS; i++) {
        for (int span = 0; span < DRIFT_SPANS; span++) {
            if (analysis->drift->worst[span][i] > 0 && invariant_name(analysis->study, i)) {
                SHEET_NUMBERS(sheet, analysis->study->timeline.duration * (span + 1) / DRIFT_SPANS);
                sheet_text(sheet, invariant_name(analysis->study, i));
                SHEET_NUMBERS(sheet, analysis->drift->worst[span][i]);
            }
        }
    }
}

static bool write_bytes(hid_t group, const char *name, struct text *bytes) {
    const bool written =
        !bytes->failed && hdf5_write_array(group, name, H5T_NATIVE_UINT8, bytes->size, bytes->data);
    text_free(bytes);
    return written;
}

static bool write_series(const struct series *series, hid_t file) {
    const hid_t group = H5Gcreate2(file, "accumulators", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    struct text bytes = {0};
    binning_save(&series->binning, !series->is_borrowed, &bytes);
    bool written = write_bytes(group, "binning", &bytes);
    for (int64_t time = 0; written && time < series->count; time++) {
        snapshot_save(series, time, &bytes);
        written = write_bytes(group, make_path("%lld", (long long)time).text, &bytes);
    }
    return written;
}

/* Of the work of this process: a resumed or merged result has none. */
static void add_time_spent(struct analysis *analysis) {
    const struct time_spent *spent = analysis->helpers.spent;
    if (spent) {
        facts_real(&analysis->facts, "provenance", "seconds_in_kernels",
                   1e-9 * (double)spent->in_kernels);
        facts_real(&analysis->facts, "provenance", "seconds_in_host_tasks",
                   1e-9 * (double)spent->in_tasks);
    }
}

static tumble_status append_sheets(struct analysis *analysis, struct overlay *draft,
                                   const char *name) {
    USING_HDF5;
    const hid_t file = hdf5_open(draft, H5F_ACC_RDWR);
    bool written =
        file >= 0 && write_image(analysis, file) && hdf5_write_facts(file, &analysis->facts);
    for (int table = MEMBER_TABLES; written && table < TABLES; table++) {
        written = sheet_write(&analysis->sheets[table], file);
    }
    if (written && analysis->missed) {
        written = hdf5_write_array(file, "plot/missed", H5T_NATIVE_UINT8, analysis->missed_size,
                                   analysis->missed);
    }
    if (written && analysis->keeps_series && analysis->gathered) {
        written = write_series(&analysis->gathered->series, file);
    }
    written = file >= 0 && H5Fclose(file) >= 0 && written;
    return hdf5_written(written, draft, name);
}

bool advise_on_body(const tumble_study *study, const double *inputs, tumble_facts *facts) {
    const char *advice = added_mass_advice(&study->body, inputs);
    if (advice) {
        facts_text(facts, "advice", "added_mass",
                   "the added_mass is suspect, first in member %.0f: %s", inputs[0], advice);
    }
    return advice != NULL;
}

static tumble_status take_body(void *context, const double *row, const double *inputs) {
    struct analysis *analysis = context;
    (void)row;
    return advise_on_body(analysis->study, inputs, &analysis->facts) ? TUMBLE_INTERRUPTED
                                                                     : TUMBLE_OK;
}

/* A constant added mass has had its warning when the study was read. */
static tumble_status check_bodies(struct analysis *analysis) {
    if (all_constant(analysis->study->body.numbers + BODY_ADDED, 36)) {
        return TUMBLE_OK;
    }
    const tumble_status status = each_member(analysis, take_body, analysis);
    return status == TUMBLE_INTERRUPTED ? TUMBLE_OK : status;
}

static tumble_status make_sheets(struct analysis *analysis) {
    add_drift_history(analysis);
    list_limits(analysis);
    if (!analysis->dense) {
        return TUMBLE_OK;
    }
    TRY(count_independent(analysis));
    TRY(check_bodies(analysis));
    TRY(analyse_outcomes(analysis));
    TRY(name_undefined(analysis));
    TRY(analyse_requirements(analysis));
    TRY(analyse_statistics(analysis));
    TRY(analyse_stops(analysis));
    TRY(estimate_noise(analysis));
    TRY(analyse_sensitivity(analysis));
    /* The members are safe without the linear algebra, so its failure costs only its own sheets. */
    tumble_status status = analyse_covariance(analysis);
    while (status != TUMBLE_OK && status != TUMBLE_INTERRUPTED && analysis->dense != &plain_dense) {
        analysis->dense = analysis->dense == &cuda_dense ? &blas_dense : &plain_dense;
        notify(analysis->options, "the covariance falls back on %s: %s",
               analysis->dense == &blas_dense ? "the CPU" : "plain C", tumble_error());
        status = analyse_covariance(analysis);
    }
    TRY(known_interruption());
    if (status != TUMBLE_OK) {
        facts_text(&analysis->facts, "advice", "covariance",
                   "the result has no covariance or regression: %s", tumble_error());
    }
    return TUMBLE_OK;
}

tumble_status analyse(struct analysis *analysis, struct overlay *draft, const char *name) {
    tumble_result *result = NULL;
    tumble_status status =
        result_open(draft, name, false, &result) == TUMBLE_OK ? TUMBLE_OK : TUMBLE_FAILED;
    analysis->result = result;
    status = status == TUMBLE_OK ? make_sheets(analysis) : status;
    tumble_result_free(result);
    add_time_spent(analysis);
    status = status == TUMBLE_OK ? append_sheets(analysis, draft, name) : status;
    for (int table = 0; table < TABLES; table++) {
        text_free(&analysis->sheets[table].cells);
    }
    facts_clear(&analysis->facts);
    for (char **column = analysis->requirement_columns; column && *column; column++) {
        free(*column);
    }
    free(analysis->requirement_columns);
    free(analysis->missed);
    free(analysis->noise);
    free(analysis->outcomes);
    free(analysis->circles);
    return status;
}
