/* The sheet `stops`: how likely each condition is to end a member, and when it does. */
#include <math.h>

#include "analysis/analysis.h"

struct passages {
    const tumble_study *study;
    int64_t counts[STATUSES];
    struct summary times[MAX_STOPS + 1]; /* of each condition, and at 0 of all */
};

static tumble_status take_passage(void *context, const double *row, const double *inputs) {
    struct passages *p = context;
    const int64_t member = (int64_t)row[ROW_MEMBER];
    const double cause = row[p->study->plan.column_at[BLOCK_STOP]];
    (void)inputs;
    if (!is_independent(&p->study->ensemble, member)) {
        return TUMBLE_OK;
    }
    p->counts[(int)row[ROW_STATUS]]++;
    if (row[ROW_STATUS] == STATUS_STOPPED && cause >= 1 && cause <= p->study->plan.stops) {
        TRY(summary_add(&p->times[(int)cause], &(double){row[ROW_TIME]}, &member, 1));
        TRY(summary_add(&p->times[0], &(double){row[ROW_TIME]}, &member, 1));
    }
    return TUMBLE_OK;
}

/* The lower (side -1) or upper end of Wilson's (1927) 95% interval, for k of n. */
static double wilson_bound(double k, double n, int side) {
    if (k == (side < 0 ? 0 : n)) {
        return side > 0;
    }
    const double centre = (k + Z_95 * Z_95 / 2) / (n + Z_95 * Z_95);
    return centre + side * (Z_95 * sqrt(k * (n - k) / n + Z_95 * Z_95 / 4) / (n + Z_95 * Z_95));
}

/* The probability is that among the members whose fate is known. The interval also covers those
 * that failed: at its low end none of them would have stopped, and at its high end all. */
static tumble_status add_condition(struct sheet *sheet, const struct passages *p, int cause) {
    const double n = (double)(p->counts[STATUS_OK] + p->counts[STATUS_STOPPED]);
    const double k = (double)p->times[cause].count;
    const double unknown = (double)(p->counts[STATUS_INVALID] + p->counts[STATUS_NOT_CONVERGED] +
                                    p->counts[STATUS_NOT_FINITE]);
    struct figures f;
    TRY(summary_figures(&p->times[cause], &f));
    SHEET_NUMBERS(sheet, cause);
    sheet_text(sheet, cause ? p->study->stop_names[cause - 1] : "any");
    SHEET_NUMBERS(sheet, k, n, k / n, wilson_bound(k, n + unknown, -1),
                  wilson_bound(k + unknown, n + unknown, 1), f.mean, f.std, f.min,
                  f.quantiles[QUANTILES / 2], f.max);
    for (int status = STATUS_INFEASIBLE; status < STATUSES; status++) {
        SHEET_NUMBERS(sheet, (double)p->counts[status]);
    }
    SHEET_NUMBERS(sheet, unknown);
    return TUMBLE_OK;
}

tumble_status analyse_stops(struct analysis *analysis) {
    static const char *const columns[] = {
        "stop",       "condition", "count",         "members",    "probability", "low",
        "high",       "t_mean",    "t_std",         "t_min",      "t_q50",       "t_max",
        "infeasible", "invalid",   "not_converged", "not_finite", "unknown",     NULL};
    const int stops = analysis->study->plan.stops;
    struct sheet *sheet = start_sheet(analysis, TABLE_STOPS, columns);
    struct passages passages = {analysis->study};
    tumble_status status = stops > 0 ? each_member(analysis, take_passage, &passages) : TUMBLE_OK;
    for (int cause = 1; status == TUMBLE_OK && cause <= stops + (stops > 1); cause++) {
        status = add_condition(sheet, &passages, cause % (stops + 1));
    }
    for (int cause = 0; cause <= stops; cause++) {
        summary_free(&passages.times[cause]);
    }
    return status;
}
