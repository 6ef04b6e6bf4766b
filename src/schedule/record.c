#include "schedule/record.h"

#include <math.h>
#include <string.h>

static void record_numbers(const struct flight *flight, const void *records, int lane, int first,
                           int count, double *values) {
    batch_get(&flight->study->plan, records, flight->study->plan.record_rows, lane, first, count,
              values);
}

static double record_number(const struct flight *flight, const void *records, int lane,
                            enum record_row row) {
    double value = 0;
    record_numbers(flight, records, lane, (int)row, 1, &value);
    return value;
}

static struct passenger *passenger_in(const struct flight *flight, int lane) {
    return &flight->passengers[flight->seated[lane]];
}
static int64_t member_in(const struct flight *flight, int lane) {
    return flight->harvest->first + flight->seated[lane];
}

static double time_of_step(const struct flight *flight, long long step) {
    const struct launch job = launch_for(&flight->study->timeline, 0, 0);
    return TIME_AT(&job, step);
}

/* The sign and payload of a NaN differ between processors. */
static double tidied(double value) { return isnan(value) ? (double)NAN : value; }

static void fill_row(struct flight *flight, const void *records, int lane, double t, int status,
                     double *row) {
    const tumble_study *study = flight->study;
    const struct batch *batch = &flight->station->batch;
    double *columns = row + ROW_COLUMNS;
    row[ROW_MEMBER] = (double)member_in(flight, lane);
    row[ROW_TIME] = t + 0.0; /* never -0 */
    row[ROW_STATUS] = status;
    record_numbers(flight, records, lane, RECORD_COLUMNS, study->model_columns, columns);
    if (status <= STATUS_STOPPED) {
        drift_add(&flight->harvest->tally.drift, study, &passenger_in(flight, lane)->baseline,
                  &flight->sizes[flight->seated[lane]], row);
    }
    for (int c = 0; status > STATUS_STOPPED && c < study->model_columns; c++) {
        columns[c] = status == STATUS_INVALID ? (double)NAN : tidied(columns[c]);
    }
    for (int i = 0; study->chaos_column && i < 2; i++) {
        const bool known = (records == batch->sample || status == STATUS_STOPPED) &&
                           (status == STATUS_OK || batch->step[lane] > 0);
        row[study->chaos_column + i] =
            known ? tidied(record_number(flight, records, lane, i ? RECORD_MEGNO : RECORD_LYAPUNOV))
                  : (double)NAN;
    }
    if (study->stop_column) {
        row[study->stop_column] =
            status == STATUS_STOPPED ? record_number(flight, records, lane, RECORD_CAUSE) : 0;
    }
    for (int k = 0; k < study->observable_count; k++) {
        row[study->first_observable + k] =
            formula_run(&study->observables[k].formula,
                        harvest_inputs(flight->harvest, flight->seated[lane]), row);
    }
}

static bool is_traced(const struct flight *flight, int lane) {
    return member_in(flight, lane) < flight->study->trajectories;
}

/* A member's final row also ends its trajectory. */
static tumble_status land(struct flight *flight, const void *records, int lane, double t) {
    const struct batch *batch = &flight->station->batch;
    struct harvest *harvest = flight->harvest;
    struct passenger *passenger = passenger_in(flight, lane);
    double *row = harvest_final(harvest, flight->seated[lane]);
    fill_row(flight, records, lane, t, batch->status[lane], row);
    passenger->landed = true;
    harvest->tally.member_steps += (double)batch->step[lane];
    if (is_traced(flight, lane) && !(fabs(t) <= fabs(passenger->traced_until) * (1 + 1e-15) &&
                                     batch->status[lane] != STATUS_STOPPED)) {
        double *last = NULL;
        TRY(spool_row(&harvest->trajectory, &last));
        memcpy(last, row, (size_t)flight->study->row_width * sizeof *row);
    }
    return TUMBLE_OK;
}

tumble_status record_events(struct flight *flight) {
    const struct batch *batch = &flight->station->batch;
    for (int lane = 0; lane < batch->count; lane++) {
        const bool stopped =
            batch->status[lane] == STATUS_STOPPED && !passenger_in(flight, lane)->landed;
        const double end = stopped ? time_of_step(flight, batch->step[lane]) +
                                         record_number(flight, batch->stops, lane, RECORD_OFFSET)
                                   : (double)INFINITY;
        for (int slot = 0; slot < batch->queued[lane]; slot++) {
            const void *records = crossing_slot(&flight->study->plan, batch, slot);
            const double t =
                time_of_step(flight,
                             batch->crossing_step[(long long)slot * batch->capacity + lane]) +
                record_number(flight, records, lane, RECORD_OFFSET);
            const int status = (int)record_number(flight, records, lane, RECORD_STATUS);
            double *row = NULL;
            if (status != STATUS_JUMP && fabs(t) <= fabs(end)) {
                TRY(spool_row(&flight->harvest->crossings, &row));
                fill_row(flight, records, lane, t, status, row);
            }
        }
        TRY(stopped ? land(flight, batch->stops, lane, end) : TUMBLE_OK);
    }
    return TUMBLE_OK;
}

void record_baselines(struct flight *flight) {
    const struct batch *batch = &flight->station->batch;
    for (int lane = 0; lane < batch->count; lane++) {
        record_numbers(flight, batch->sample, lane, RECORD_COLUMNS, flight->study->model_columns,
                       flight->row);
        baseline_measure(flight->study, flight->row, &passenger_in(flight, lane)->baseline);
    }
}

/* A member may stop, or its side step fail, between its last step and the sample. */
static int sampled_status(const struct flight *flight, int lane) {
    const struct batch *batch = &flight->station->batch;
    return batch->status[lane] != STATUS_OK
               ? batch->status[lane]
               : (int)record_number(flight, batch->sample, lane, RECORD_STATUS);
}

tumble_status record_sample(struct flight *flight, enum table table, double t) {
    const struct batch *batch = &flight->station->batch;
    const bool tracing = table == TABLE_TRAJECTORY;
    for (int lane = 0; lane < batch->count && (!tracing || is_traced(flight, lane)); lane++) {
        double *row = NULL;
        if (sampled_status(flight, lane) == STATUS_OK) {
            TRY(spool_row(tracing ? &flight->harvest->trajectory : &flight->harvest->crossings,
                          &row));
            fill_row(flight, batch->sample, lane, t, STATUS_OK, row);
            passenger_in(flight, lane)->traced_until =
                tracing ? t : passenger_in(flight, lane)->traced_until;
        }
    }
    return TUMBLE_OK;
}

tumble_status record_statistics(struct flight *flight, struct snapshot *snapshot, double t) {
    const struct batch *batch = &flight->station->batch;
    const struct ensemble *ensemble = &flight->study->ensemble;
    const struct harvest *harvest = flight->harvest;
    for (int i = 0; i < harvest->count; i++) {
        if (flight->passengers[i].landed && is_independent(ensemble, harvest->first + i)) {
            flight->intake.counts[(int)harvest_final(harvest, i)[ROW_STATUS]]++;
        }
    }
    for (int lane = 0; lane < batch->count; lane++) {
        if (passenger_in(flight, lane)->landed ||
            !is_independent(ensemble, member_in(flight, lane))) {
            continue;
        }
        const int status = sampled_status(flight, lane);
        if (status == STATUS_OK) {
            fill_row(flight, batch->sample, lane, t, status, flight->row);
            intake_add(&flight->intake, flight->row);
        } else {
            flight->intake.counts[status]++;
        }
    }
    return snapshot_add(snapshot, &flight->intake);
}

tumble_status record_landings(struct flight *flight, bool all) {
    const struct batch *batch = &flight->station->batch;
    struct harvest *harvest = flight->harvest;
    for (int lane = 0; lane < batch->count; lane++) {
        if (!passenger_in(flight, lane)->landed && (all || batch->status[lane] != STATUS_OK)) {
            TRY(land(flight, batch->sample, lane, time_of_step(flight, batch->step[lane])));
        }
    }
    for (int i = 0; all && i < harvest->count; i++) {
        tally_member(&harvest->tally, harvest->first + i,
                     (enum member_status)harvest_final(harvest, i)[ROW_STATUS]);
    }
    return TUMBLE_OK;
}
