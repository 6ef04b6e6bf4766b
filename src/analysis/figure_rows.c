#include "analysis/figure_rows.h"

#include <math.h>

#include "base/names.h"

static const char **add_names(const char **to, const char *const *names) {
    while (*names) {
        *to++ = *names++;
    }
    return to;
}

static const char **add_levels(const char **to, const struct quantile_levels *levels, int first,
                               int end) {
    for (int q = first; q < end; q++) {
        *to++ = levels->of[q].name;
    }
    return to;
}

struct sheet *start_figure_sheet(struct analysis *analysis, enum table table) {
    const struct quantile_levels *levels = &analysis->study->outcomes.levels;
    struct figure_columns *columns =
        table == TABLE_OUTCOMES ? &analysis->outcome_columns : &analysis->statistics_columns;
    const char **to =
        add_names(columns->names, NAMES("t", "variable", "count", "mean", "std", "min"));
    to = add_levels(to, levels, 0, USUAL_QUANTILES);
    to = add_names(to, NAMES("max", "standard_error", "min_member", "max_member", "quantile_error",
                             "undefined", LEFT_OUT));
    to = add_levels(to, levels, USUAL_QUANTILES, levels->count);
    for (int i = 0; table == TABLE_OUTCOMES && i < 2 * levels->count; i++) {
        char *name = columns->intervals[i / 2][i % 2];
        snprintf(name, sizeof columns->intervals[0][0], "%s_%s", levels->of[i / 2].name,
                 i % 2 ? "high" : "low");
        *to++ = name;
    }
    *to = NULL;
    return start_sheet(analysis, table, columns->names);
}

void add_figure_row(struct analysis *analysis, enum table table, double t, const char *variable,
                    const struct figures *f, double taken, const double counts[STATUSES]) {
    struct sheet *sheet = &analysis->sheets[table];
    SHEET_NUMBERS(sheet, t);
    sheet_text(sheet, variable);
    SHEET_NUMBERS(sheet, f->count, f->mean, f->std, f->min);
    sheet_numbers(sheet, f->quantiles, USUAL_QUANTILES);
    SHEET_NUMBERS(sheet, f->max, f->std / sqrt(f->count), f->min_member, f->max_member,
                  f->quantile_error, taken - f->count);
    sheet_numbers(sheet, counts + STATUS_STOPPED, STATUSES - STATUS_STOPPED);
    sheet_numbers(sheet, f->quantiles + USUAL_QUANTILES,
                  analysis->study->outcomes.levels.count - USUAL_QUANTILES);
}
