#include "conform/difference.h"

#include <math.h>
#include <string.h>

#include "schedule/record.h"

/* Places the numbers of a precision on the integers, in order. */
static long double rank_of(bool single, double value) {
    const float narrow = single ? fabsf((float)value) : 0;
    const double wide = fabs(value);
    uint32_t narrow_bits = 0;
    uint64_t wide_bits = 0;
    memcpy(&narrow_bits, &narrow, sizeof narrow);
    memcpy(&wide_bits, &wide, sizeof wide);
    return copysignl(single ? (long double)narrow_bits : (long double)wide_bits, value);
}

double ulps_apart(const tumble_study *study, double a, double b) {
    return isnan(a) || isnan(b)
               ? (double)INFINITY
               : (double)fabsl(rank_of(study->plan.single, a) - rank_of(study->plan.single, b));
}

/* NaNs are compared by class, since their bits differ between processors. */
static bool same_bits(double a, double b) {
    return (isnan(a) && isnan(b)) || (a == b && !signbit(a) == !signbit(b));
}

/* BLAS rounds as it likes, so a body-n's numbers need only agree beside the largest of their row.
 */
static int first_unequal(const tumble_study *study, const double *a, const double *b, int count) {
    double largest = 0;
    for (int c = ROW_COLUMNS;
         study->plan.dimension && c < ROW_COLUMNS + study->plan.model_columns && c < count; c++) {
        largest = fmax(largest, fabs(a[c]));
    }
    for (int c = 0; c < count; c++) {
        const double size = c < study->plan.row_width ? largest : 1; /* step_error is relative */
        const bool near = study->plan.dimension && c >= ROW_COLUMNS &&
                          fabs(a[c] - b[c]) <= DENSE_TOLERANCE * fmax(size, fabs(a[c]));
        if (!same_bits(a[c], b[c]) && !near) {
            return c;
        }
    }
    return -1;
}

static tumble_status compare_rows(const tumble_study *study, enum table table,
                                  struct cursor cursors[2], struct difference *difference) {
    for (;;) {
        TRY(cursor_next(&cursors[0]));
        TRY(cursor_next(&cursors[1]));
        const double *a = cursors[0].row;
        const double *b = cursors[1].row;
        if (!a && !b) {
            return TUMBLE_OK;
        }
        const int c = a && b ? first_unequal(study, a, b, cursors->table->width) : ROW_MEMBER;
        if (c < 0) {
            continue;
        }
        /* Where the members differ, the lower one has a row that the other result lacks. */
        const double *row = !b || (a && a[ROW_MEMBER] <= b[ROW_MEMBER]) ? a : b;
        if (!difference->found || (int64_t)row[ROW_MEMBER] < difference->member) {
            double rest = 0;
            const int64_t step = isfinite(row[ROW_TIME])
                                     ? steps_before(study->timeline.step, row[ROW_TIME], &rest)
                                     : 0;
            *difference = (struct difference){
                true,
                (int64_t)row[ROW_MEMBER],
                step + (rest != 0),
                table_names[table],
                (table == TABLE_CROSSINGS ? study->crossing_columns : study->final_columns)[c],
                a ? a[c] : (double)NAN,
                b ? b[c] : (double)NAN};
        }
        return TUMBLE_OK;
    }
}

/* Of a table that sums members up. Its rows belong to no member. */
static tumble_status compare_sums(const tumble_study *study, enum table table,
                                  struct cursor cursors[2], struct difference *difference) {
    const struct stored_table *stored = cursors->table;
    for (int64_t row = 0; !difference->found && !study->plan.dimension; row++) {
        TRY(cursor_next(&cursors[0]));
        TRY(cursor_next(&cursors[1]));
        const double *a = cursors[0].row;
        const double *b = stored->width == cursors[1].table->width ? cursors[1].row : NULL;
        if (!a && !b) {
            break;
        }
        const int c = a && b ? first_unequal(study, a, b, stored->width) : 0;
        if (c >= 0) {
            *difference = (struct difference){true,
                                              -1,
                                              row,
                                              table_names[table],
                                              stored->width ? stored->names[c] : "t",
                                              a ? a[c] : (double)NAN,
                                              b ? b[c] : (double)NAN};
        }
    }
    return TUMBLE_OK;
}

tumble_status compare_results(const tumble_study *study, const tumble_result *expected,
                              const tumble_result *result, struct difference *difference) {
    static const enum table tables[] = {TABLE_CROSSINGS,  TABLE_TRAJECTORY, TABLE_FINAL,
                                        TABLE_STATISTICS, TABLE_ATTITUDE,   TABLE_IMAGE,
                                        TABLE_DRIFT};
    tumble_status status = TUMBLE_OK;
    *difference = (struct difference){0};
    for (int t = 0; status == TUMBLE_OK && t < COUNT(tables); t++) {
        struct cursor cursors[2] = {{0}};
        status = cursor_open(expected, &expected->tables[tables[t]], &cursors[0]);
        if (status == TUMBLE_OK) {
            status = cursor_open(result, &result->tables[tables[t]], &cursors[1]);
        }
        if (status == TUMBLE_OK) {
            status = (tables[t] < MEMBER_TABLES ? compare_rows : compare_sums)(study, tables[t],
                                                                               cursors, difference);
        }
        cursor_close(&cursors[0]);
        cursor_close(&cursors[1]);
    }
    return status;
}

/* One member on one back end. */
struct solo {
    struct engine *engine;
    struct batch_buffers *buffers;
    struct gathered gathered;
    struct control control;
    struct batch_output output;
    struct worker worker;
};

static tumble_status solo_load(struct solo *solo, const tumble_study *study,
                               const tumble_options *options, int64_t member) {
    TRY(engine_open(&study->plan, options, &(struct workload){0}, &solo->engine));
    TRY(image_init(&solo->gathered.image, study));
    TRY(solo->engine->backend->acquire(solo->engine, 0, 1, &solo->gathered, &solo->buffers));
    TRY(worker_init(&solo->worker, study, solo->buffers, &solo->control));
    TRY(output_restart(&solo->output, member, 1));
    return worker_load(&solo->worker, &solo->output);
}

/* Gives the status and then the columns, as a row of a result has them. */
static tumble_status solo_step(struct solo *solo, long long step, double *values) {
    const tumble_study *study = solo->worker.study;
    const struct timeline *line = &study->timeline;
    double rest = 0;
    TRY(worker_advance(&solo->worker,
                       step < line->steps ? (double)step * line->step : line->duration, &rest));
    const struct batch *batch = &solo->buffers->batch;
    const struct launch job = launch_for(&solo->worker, FROM_END);
    TRY(solo->engine->backend->launch(solo->buffers, ENTRY_sample, &job));
    TRY(fetch_now(&solo->worker, batch->sample,
                  used_bytes(batch, study->plan.record_rows, number_size(&study->plan))));
    values[0] =
        has_ended(&solo->output, 0) ? output_final(&solo->output, 0)[ROW_STATUS] : STATUS_OK;
    batch_get(&study->plan, batch->sample, study->plan.record_rows, 0, RECORD_COLUMNS,
              study->plan.model_columns, values + 1);
    return TUMBLE_OK;
}

static tumble_status walk_together(const tumble_study *study, struct solo solos[2],
                                   const tumble_options *options, struct difference *difference) {
    for (long long step = 0; step <= difference->step; step++) {
        double values[2][1 + COLUMNS];
        TRY(solo_step(&solos[0], step, values[0]));
        TRY(solo_step(&solos[1], step, values[1]));
        const int c = first_unequal(study, values[0], values[1], 1 + study->plan.model_columns);
        if (c >= 0) {
            *difference = (struct difference){
                true,         difference->member, step, "orbit", study->columns[ROW_STATUS + c],
                values[0][c], values[1][c]};
            break;
        }
        if (step % 4096 == 4095 && options->progress &&
            !options->progress(options->progress_context, (double)step, (double)difference->step)) {
            return fail(TUMBLE_INTERRUPTED, "interrupted");
        }
    }
    return TUMBLE_OK;
}

tumble_status trace_difference(const tumble_study *study, const tumble_options *other,
                               const char *scratch, struct difference *difference) {
    const tumble_options options[2] = {{.backend = BACKEND_REFERENCE}, *other};
    struct solo solos[2] = {{0}};
    tumble_status status = TUMBLE_OK;
    for (int i = 0; i < 2; i++) {
        output_init(&solos[i].output, study, scratch);
        status = status == TUMBLE_OK ? solo_load(&solos[i], study, &options[i], difference->member)
                                     : status;
    }
    if (status == TUMBLE_OK) {
        status = walk_together(study, solos, other, difference);
    }
    for (int i = 0; i < 2; i++) {
        worker_free(&solos[i].worker);
        output_free(&solos[i].output);
        const tumble_status released =
            solos[i].buffers ? solos[i].engine->backend->release(solos[i].buffers) : TUMBLE_OK;
        status = status == TUMBLE_OK ? released : status;
        gathered_free(&solos[i].gathered);
        engine_close(solos[i].engine, &options[i]);
    }
    return status;
}
