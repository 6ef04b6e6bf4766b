/* The sheets `statistics` and `attitude`: the members that are running, at each time. */
#include <math.h>

#include "analysis/analysis.h"
#include "math/symmetric.h"
#include "target/precision.h"

#define LEFT_OUT "stopped", "infeasible", "invalid", "not_converged", "not_finite"

static void add_left_out(struct sheet *sheet, const struct snapshot *snapshot) {
    for (int status = STATUS_STOPPED; status < STATUSES; status++) {
        SHEET_NUMBERS(sheet, (double)snapshot->counts[status]);
    }
}

static tumble_status add_statistics(struct analysis *analysis, const struct snapshot *snapshot,
                                    double t) {
    const tumble_study *study = analysis->study;
    struct sheet *sheet = &analysis->sheets[TABLE_STATISTICS];
    for (int column = ROW_COLUMNS; column < study->plan.row_width; column++) {
        const struct summary *summary = &snapshot->summaries[column - ROW_COLUMNS];
        const double count = (double)summary->count;
        struct figures f;
        if (!is_outcome(study, column)) {
            continue;
        }
        TRY(summary_figures(summary, &f));
        SHEET_NUMBERS(sheet, t);
        sheet_text(sheet, study->columns[column]);
        SHEET_NUMBERS(sheet, count, f.mean, f.std, f.min);
        sheet_numbers(sheet, f.quantiles, QUANTILES);
        SHEET_NUMBERS(sheet, f.max, f.std / sqrt(count),
                      count > 0 ? (double)summary->min_member : (double)NAN,
                      count > 0 ? (double)summary->max_member : (double)NAN, f.quantile_error,
                      (double)summary->undefined);
        add_left_out(sheet, snapshot);
    }
    return TUMBLE_OK;
}

/* The mean is the rotation nearest to all in the Frobenius norm: the leading eigenvector of Σ q qᵀ
 * (Markley, Cheng, Crassidis and Oshman, 2007). The covariance is that of 2 sin(θ/2) n, for the
 * turn by θ about n from the mean, in the mean's own axes. */
static void add_attitude(struct sheet *sheet, const struct snapshot *snapshot, double t) {
    const double count = (double)snapshot->counts[STATUS_OK];
    double moments[16];
    double spent[16];
    double vectors[16];
    double values[4];
    for (int a = 0, k = 0; a < 4; a++) {
        for (int b = 0; b <= a; b++, k++) {
            moments[4 * a + b] = moments[4 * b + a] = spent[4 * a + b] = spent[4 * b + a] =
                (double)snapshot->attitude[k] * ATTITUDE_UNIT;
        }
    }
    symmetric_eigen(4, spent, vectors, values);
    const double sign = count == 0 ? (double)NAN : vectors[12] < 0 ? -1 : 1;
    const double w = sign * vectors[12];
    const double x = sign * vectors[13];
    const double y = sign * vectors[14];
    const double z = sign * vectors[15];
    /* The mean times i, j and k. */
    const double tangents[3][4] = {{-x, w, z, -y}, {-y, -z, w, x}, {-z, y, -x, w}};
    double c[3][3] = {{0}};
    for (int i = 0; i < 9 * 16 && count != 1; i++) {
        c[i / 48][i / 16 % 3] += 4 * tangents[i / 48][i % 16 / 4] * moments[i % 16] *
                                 tangents[i / 16 % 3][i % 4] / (count - 1);
    }
    const double trace = c[0][0] + c[1][1] + c[2][2];
    SHEET_NUMBERS(sheet, t, count, w, x, y, z, sqrt(trace < 0 ? 0 : trace) * (180 / PI), c[0][0],
                  c[0][1], c[0][2], c[1][1], c[1][2], c[2][2]);
    add_left_out(sheet, snapshot);
}

static tumble_status add_time(struct analysis *analysis, const struct snapshot *snapshot,
                              double t) {
    if (!analysis->study->plan.dimension) {
        add_attitude(&analysis->sheets[TABLE_ATTITUDE], snapshot, t);
    }
    return add_statistics(analysis, snapshot, t);
}

struct ending {
    struct series end;
    struct intake intake;
};

static tumble_status take_final(void *context, const double *row, const double *inputs) {
    struct ending *ending = context;
    struct intake *intake = &ending->intake;
    (void)inputs;
    if (!is_independent(&intake->study->ensemble, (int64_t)row[ROW_MEMBER])) {
        return TUMBLE_OK;
    }
    if (row[ROW_STATUS] == STATUS_OK) {
        intake_add(intake, row);
    } else {
        intake->counts[(int)row[ROW_STATUS]]++;
    }
    return intake->held == intake->capacity ? snapshot_add(ending->end.snapshots, intake)
                                            : TUMBLE_OK;
}

static tumble_status add_end(struct analysis *analysis, struct ending *ending) {
    TRY(series_init(&ending->end, analysis->study, 1));
    TRY(intake_init(&ending->intake, analysis->study, 256));
    TRY(each_member(analysis, take_final, ending));
    TRY(snapshot_add(ending->end.snapshots, &ending->intake));
    return add_time(analysis, ending->end.snapshots, analysis->study->timeline.duration);
}

tumble_status analyse_statistics(struct analysis *analysis) {
    static const char *const statistics[] = {"t",          "variable",   "count",
                                             "mean",       "std",        "min",
                                             "q01",        "q05",        "q25",
                                             "q50",        "q75",        "q95",
                                             "q99",        "max",        "standard_error",
                                             "min_member", "max_member", "quantile_error",
                                             "undefined",  LEFT_OUT,     NULL};
    static const char *const attitude[] = {"t",      "count",   "qw",     "qx",     "qy",
                                           "qz",     "std_deg", "cov_xx", "cov_xy", "cov_xz",
                                           "cov_yy", "cov_yz",  "cov_zz", LEFT_OUT, NULL};
    const tumble_study *study = analysis->study;
    start_sheet(analysis, TABLE_STATISTICS, statistics);
    start_sheet(analysis, TABLE_ATTITUDE, attitude);
    for (int64_t i = 0; analysis->gathered && i < analysis->gathered->series.count; i++) {
        const double span = (double)(i * study->statistics_stride) * study->output_every;
        TRY(add_time(analysis, &analysis->gathered->series.snapshots[i],
                     copysign(span, study->timeline.step)));
    }
    struct ending ending = {0};
    const tumble_status status = add_end(analysis, &ending);
    series_free(&ending.end);
    intake_free(&ending.intake);
    return status;
}
