/* The sheet `stops`: how likely each condition is to end a member, and when it does. */
#include "analysis/final_values.h"

struct passages {
    const struct analysis *analysis;
    struct figures times[MAX_STOPS + 2]; /* of each condition, and then of all */
};

/* Beside others, the section's count is one too. */
static int conditions_of(const struct plan *plan) {
    return plan->stops + (plan->stops && HAS_COUNT(plan));
}

static tumble_status sum_up_times(void *context, int64_t stop) {
    struct passages *p = context;
    const int cause = ((int)stop + 1) % (conditions_of(&p->analysis->study->plan) + 1);
    return final_figures(p->analysis, ROW_TIME,
                         (struct member_choice){STATUS_STOPPED, STATUS_STOPPED, cause},
                         &(struct circle){0}, &p->times[stop], NULL);
}

static void add_condition(struct sheet *sheet, const struct analysis *analysis, int cause,
                          struct figures f) {
    const int64_t *counts = analysis->counts;
    const double n = (double)(counts[STATUS_OK] + counts[STATUS_STOPPED]);
    const double unknown = count_failed(analysis);
    const struct probability p = probability_of(f.count, n, unknown);
    SHEET_NUMBERS(sheet, cause);
    sheet_text(sheet, cause ? analysis->study->stop_names[cause - 1] : "any");
    SHEET_NUMBERS(sheet, f.count, n, p.estimate, p.low, p.high, f.mean, f.std, f.min,
                  f.quantiles[MEDIAN], f.max);
    for (int status = STATUS_INFEASIBLE; status < STATUSES; status++) {
        SHEET_NUMBERS(sheet, (double)counts[status]);
    }
    SHEET_NUMBERS(sheet, unknown);
}

tumble_status analyse_stops(struct analysis *analysis) {
    static const char *const columns[] = {
        "stop",       "condition", "count",         "members",    "probability", "low",
        "high",       "t_mean",    "t_std",         "t_min",      "t_q50",       "t_max",
        "infeasible", "invalid",   "not_converged", "not_finite", "unknown",     NULL};
    const int stops = conditions_of(&analysis->study->plan);
    struct sheet *sheet = start_sheet(analysis, TABLE_STOPS, columns);
    const int rows = stops + (stops > 1);
    struct passages passages = {analysis};
    TRY(run_tasks(analysis->helpers, rows, sum_up_times, &passages));
    for (int row = 0; row < rows; row++) {
        add_condition(sheet, analysis, (row + 1) % (stops + 1), passages.times[row]);
    }
    return TUMBLE_OK;
}
