/* The spread that rounding errors alone give each final value. An outcome that varies by no more is
 * the same in every member, and nothing drives it.
 *
 * Each step adds an error of about one rounding of the whole vector that a column belongs to, and
 * these add up as a random walk. Observables inherit them through their formulas. The estimate is
 * the median over the first members that ended well. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "target/scalar.h"

#include "analysis/analysis.h"
#include "base/file.h"
#include "rows/mass_matrix.h"
#include "sample/member.h"

/* Splitting of order 8, with the most operations in a step, reaches a sixth of this margin. The
 * rest is for steady motion, whose errors repeat. */
enum { SAMPLE = 15, MARGIN = 8 };

struct sampling {
    const tumble_study *study;
    double *workspace;
    double *errors; /* a row for each member so far */
    int count;
};

static double steps_taken(const tumble_study *study, const double *row) {
    return HAS_CLOCKS(&study->plan) ? row[study->plan.column_at[BLOCK_CLOCK]]
                                    : row[ROW_TIME] / study->timeline.step;
}

static double length_of(const double *values, int count) {
    double length = 0;
    for (int i = 0; i < count; i++) {
        length = sqrt(length * length + values[i] * values[i]);
    }
    return length;
}

static void fill(double *sizes, int count, double size) {
    for (int i = 0; i < count; i++) {
        sizes[i] = size;
    }
}

static void size_body_n(const tumble_study *study, const double *columns, double *sizes) {
    const int n = study->plan.dimension;
    fill(sizes, n * n, 1);
    fill(sizes + n * n, n * (n - 1) / 2, length_of(columns + n * n, n * (n - 1) / 2));
}

/* A vehicle's speed gives its spin errors, through p × v; a full mass matrix also the reverse. */
static void size_rigid(const struct sampling *s, const double *inputs, const double *row,
                       double *sizes) {
    const double *columns = row + ROW_COLUMNS;
    const struct plan *plan = &s->study->plan;
    make_member(s->study, inputs, s->workspace);
    const struct body_sizes body = sizes_of_body(plan, s->workspace);
    const double radius = sqrt(body.radius_squared);
    double l = length_of(columns + COLUMN_L, 3);
    double p = 0;
    double v = 0;
    if (plan->vehicle) {
        const double *x = columns + COLUMN_X;
        const double *start = s->workspace + plan->parameters + STATE_X;
        const double way =
            length_of((double[]){x[0] - start[0], x[1] - start[1], x[2] - start[2]}, 3);
        p = fmax(length_of(columns + COLUMN_P, 3), plan->full_mass ? l / radius : 0);
        v = fmax(length_of(columns + COLUMN_V, 3), p / body.mass);
        const double share = s->workspace[inverse_mass_size(plan) + MOVING_ANISOTROPY];
        l = fmax(l, p * (radius +
                         share * v * fabs(row[ROW_TIME]) / fmax(steps_taken(s->study, row), 1)));
        fill(sizes + COLUMN_P, 3, p);
        fill(sizes + COLUMN_V, 3, v);
        for (int i = 0; i < 3; i++) {
            sizes[COLUMN_X + i] += way;
        }
    }
    const double w = length_of(columns + COLUMN_W, 3);
    fill(sizes + COLUMN_Q, 4, 1);
    fill(sizes + COLUMN_L, 3, l);
    fill(sizes + COLUMN_W, 3, fmax(w, l / body.inertia));
    sizes[COLUMN_ENERGY] += l * w + p * v;
}

/* Each is taken to be as sure as its formula is at the end. */
static void size_measures(const tumble_study *study, const double *inputs, const double *row,
                          double walk, double *errors) {
    const int first = study->plan.row_width;
    program_errors(&study->outcomes.watched, inputs, row, errors, errors + first);
    for (int i = 0; i < study->plan.measures; i++) {
        const bool is_integral = study->outcomes.measures[i].kind == MEASURE_INTEGRAL;
        errors[first + i] = errors[first + i] * (is_integral ? fabs(row[ROW_TIME]) : 1) +
                            walk * fabs(row[first + i]);
    }
}

static tumble_status take_errors(void *context, const double *row, const double *inputs) {
    struct sampling *s = context;
    const tumble_study *study = s->study;
    if (row[ROW_STATUS] > STATUS_STOPPED) {
        return TUMBLE_OK;
    }
    double *errors = s->errors + (size_t)s->count++ * (size_t)outcome_width(&study->plan);
    for (int c = ROW_COLUMNS; c < study->plan.first_observable; c++) {
        errors[c] = c == study->plan.column_at[BLOCK_STOP] ? 0 : fabs(row[c]);
    }
    errors[ROW_TIME] = row[ROW_STATUS] == STATUS_STOPPED ? fabs(row[ROW_TIME]) : 0;
    if (study->plan.dimension) {
        size_body_n(study, row + ROW_COLUMNS, errors + ROW_COLUMNS);
    } else {
        size_rigid(s, inputs, row, errors + ROW_COLUMNS);
    }
    const double walk = (study->plan.single ? (double)FLT_EPSILON : DBL_EPSILON) *
                        sqrt(1 + steps_taken(study, row));
    for (int c = 0; c < study->plan.first_observable; c++) {
        errors[c] *= walk;
    }
    program_errors(&study->plan.programs[PROGRAM_OBSERVABLES], inputs, row, errors,
                   errors + study->plan.first_observable);
    size_measures(study, inputs, row, walk, errors);
    return s->count == SAMPLE ? TUMBLE_INTERRUPTED : TUMBLE_OK;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_error(const struct sampling *s, int column) {
    double sorted[SAMPLE] = {0};
    size_t count = 0;
    for (size_t i = 0; i < (size_t)s->count; i++) {
        const double error = s->errors[i * (size_t)outcome_width(&s->study->plan) + (size_t)column];
        if (isfinite(error)) {
            sorted[count++] = error;
        }
    }
    qsort(sorted, count, sizeof *sorted, ascending);
    return sorted[count / 2];
}

/* Tells the report of those that it might otherwise draw. */
static void note_if_rounding(struct analysis *analysis, int column) {
    const tumble_study *study = analysis->study;
    const struct column_notes *notes = &study->outcomes.notes[column];
    if (is_outcome(study, column) && analysis->outcomes[column].std <= analysis->noise[column] &&
        (column == ROW_TIME || column >= study->plan.first_observable || notes->required_by ||
         notes->stops_member)) {
        facts_real(&analysis->facts, "plot",
                   make_path("rounding.%s", study->final_columns[column]).text,
                   analysis->noise[column]);
    }
}

tumble_status estimate_noise(struct analysis *analysis) {
    const tumble_study *study = analysis->study;
    const size_t width = (size_t)outcome_width(&study->plan);
    struct sampling s = {study, calloc(member_workspace(study), sizeof(double)),
                         calloc(SAMPLE * width, sizeof(double))};
    analysis->noise = calloc(width, sizeof *analysis->noise);
    const tumble_status status = s.workspace && s.errors && analysis->noise
                                     ? each_member(analysis, take_errors, &s)
                                     : out_of_memory();
    for (int c = 0; analysis->noise && c < outcome_width(&study->plan); c++) {
        analysis->noise[c] = MARGIN * median_error(&s, c);
        note_if_rounding(analysis, c);
    }
    free(s.workspace);
    free(s.errors);
    return status == TUMBLE_INTERRUPTED ? TUMBLE_OK : status;
}
