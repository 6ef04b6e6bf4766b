/* The sheet `limits`: the numbers with which requirements and stops compare a column. */
#include "analysis/analysis.h"

static void add_limit_row(struct analysis *analysis, const struct limit *limit, const char *kind) {
    struct sheet *sheet = &analysis->sheets[TABLE_LIMITS];
    sheet_text(sheet, analysis->study->final_columns[limit->column]);
    SHEET_NUMBERS(sheet, limit->value);
    sheet_text(sheet, limit->is_upper ? "upper" : "lower");
    sheet_text(sheet, kind);
    sheet_text(sheet, limit->requirement ? limit->requirement : "");
}

/* One on the extreme of a column holds for that column at all times. */
static void add_limits_over_time(struct analysis *analysis, const struct measure *measure,
                                 struct limit limit) {
    if (measure->column < 0 || measure->kind != (limit.is_upper ? MEASURE_MAX : MEASURE_MIN)) {
        return;
    }
    limit.column = measure->column;
    add_limit_row(analysis, &limit, "always");
    if (measure->is_size) {
        limit.value = -limit.value;
        limit.is_upper = !limit.is_upper;
        add_limit_row(analysis, &limit, "always");
    }
}

void list_limits(struct analysis *analysis) {
    static const char *const columns[] = {"variable", "limit",       "side",
                                          "holds",    "requirement", NULL};
    const tumble_study *study = analysis->study;
    start_sheet(analysis, TABLE_LIMITS, columns);
    for (int i = 0; i < study->outcomes.limit_count; i++) {
        const struct limit *limit = &study->outcomes.limits[i];
        const int measure = limit->column - study->plan.row_width;
        add_limit_row(analysis, limit, limit->requirement ? "final" : "always");
        if (measure >= 0 && measure < study->plan.measures) {
            add_limits_over_time(analysis, &study->outcomes.measures[measure], *limit);
        }
    }
}
