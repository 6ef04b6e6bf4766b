/* The sheets `requirements` and `limits`, and the verdict in words. */
#include <math.h>
#include <string.h>

#include "analysis/analysis.h"
#include "base/number.h"

/* The results of a member, and when it stopped; or else a NaN. */
struct judged {
    double results[REQUIREMENT_RESULTS];
    double member, stopped_at;
};

struct score {
    double passed, failed, unknown;
    struct judged worst; /* the lowest member with the smallest margin */
};

struct judging {
    const tumble_study *study;
    struct score scores[MAX_REQUIREMENTS];
};

/* Members that a stop has ended at the same value differ by rounding alone. The first is the worst.
 */
static bool is_worse(const struct plan *plan, const struct judged *a, const struct judged *than) {
    const double gain = a->results[REQUIREMENT_MARGIN] - than->results[REQUIREMENT_MARGIN];
    const double rounding = (plan->single ? 1e-5 : 1e-12) * fabs(a->results[REQUIREMENT_SIDES]);
    if (a->results[REQUIREMENT_HOLDS] != than->results[REQUIREMENT_HOLDS]) {
        return a->results[REQUIREMENT_HOLDS] == 0;
    }
    return fabs(gain) <= rounding && !isnan(a->stopped_at + than->stopped_at)
               ? fabs(a->stopped_at) < fabs(than->stopped_at)
               : gain < 0;
}

/* An infeasible member is no case of the study. */
static tumble_status judge_member(void *context, const double *row, const double *inputs) {
    struct judging *all = context;
    const struct outcomes *outcomes = &all->study->outcomes;
    if (row[ROW_STATUS] == STATUS_INFEASIBLE ||
        !is_independent(&all->study->ensemble, (int64_t)row[ROW_MEMBER])) {
        return TUMBLE_OK;
    }
    for (int i = 0; i < outcomes->requirement_count; i++) {
        struct score *score = &all->scores[i];
        struct judged one = {
            {0}, row[ROW_MEMBER], row[ROW_STATUS] == STATUS_STOPPED ? row[ROW_TIME] : (double)NAN};
        program_run(&outcomes->requirements[i].program, inputs, row, one.results);
        if (row[ROW_STATUS] > STATUS_STOPPED || one.results[REQUIREMENT_IS_KNOWN] == 0) {
            score->unknown++;
            continue;
        }
        if (score->passed + score->failed == 0 ||
            is_worse(&all->study->plan, &one, &score->worst)) {
            score->worst = one;
        }
        *(one.results[REQUIREMENT_HOLDS] != 0 ? &score->passed : &score->failed) += 1;
    }
    return TUMBLE_OK;
}

/* With enough digits to tell its value from the limit, and from those of the others. */
static void describe_worst(const struct analysis *analysis, const struct requirement *requirement,
                           const struct score *score, struct text *words) {
    const tumble_study *study = analysis->study;
    const double *sides = score->worst.results + REQUIREMENT_SIDES;
    const double margin = score->worst.results[REQUIREMENT_MARGIN];
    const int column = requirement->column;
    text_printf(words, "; worst member %.0f", score->worst.member);
    if (column >= 0) {
        const char *unit = study->outcomes.notes[column].unit;
        const double std =
            column < outcome_width(&study->plan) ? analysis->outcomes[column].std : 0;
        const double spread = std > 0 && (margin == 0 || std < fabs(margin)) ? std : fabs(margin);
        text_printf(words, ": %s = %s%s%s", study->final_columns[column],
                    spread_text(sides[0], spread).text, unit ? " " : "", unit ? unit : "");
    } else if (requirement->has_sides) {
        text_printf(words, ": %s against %s", spread_text(sides[0], fabs(margin)).text,
                    spread_text(sides[1], fabs(margin)).text);
    } else if (isfinite(margin)) {
        text_printf(words, ": a margin of %.5g", margin);
    }
    if (!isnan(score->worst.stopped_at)) {
        text_printf(words, ", and it stopped at t = %.5g", score->worst.stopped_at);
    }
}

static void add_verdict(struct analysis *analysis, const struct requirement *requirement,
                        const struct score *score, struct probability p) {
    const double known = score->passed + score->failed;
    struct text words = {0};
    text_printf(&words, "probability %s (95%% interval %s to %s); %.0f of %.0f passed",
                known > 0 ? probability_text(p.estimate).text : "unknown",
                probability_text(p.low).text, probability_text(p.high).text, score->passed, known);
    if (score->unknown > 0) {
        text_printf(&words, ", and the interval allows for %.0f of unknown fate", score->unknown);
    }
    if (known > 0) {
        describe_worst(analysis, requirement, score, &words);
    }
    facts_take_text(&analysis->facts, "verdict", requirement->node->key, &words);
}

tumble_status analyse_requirements(struct analysis *analysis) {
    static const char *const columns[] = {
        "requirement",  "passed",      "failed", "unknown", "probability", "low", "high",
        "worst_member", "worst_value", "margin", "formula", "infeasible",  NULL};
    const struct outcomes *outcomes = &analysis->study->outcomes;
    struct sheet *sheet = start_sheet(analysis, TABLE_REQUIREMENTS, columns);
    struct judging all = {analysis->study};
    if (outcomes->requirement_count) {
        TRY(each_member(analysis, judge_member, &all));
    }
    for (int i = 0; i < outcomes->requirement_count; i++) {
        const struct requirement *requirement = &outcomes->requirements[i];
        const struct score *score = &all.scores[i];
        const double known = score->passed + score->failed;
        const double none = NAN;
        const struct probability p = probability_of(score->passed, known, score->unknown);
        sheet_text(sheet, requirement->node->key);
        SHEET_NUMBERS(sheet, score->passed, score->failed, score->unknown, p.estimate, p.low,
                      p.high, known > 0 ? score->worst.member : none,
                      known > 0 && requirement->has_sides ? score->worst.results[REQUIREMENT_SIDES]
                                                          : none,
                      known > 0 ? score->worst.results[REQUIREMENT_MARGIN] : none);
        sheet_text(sheet, requirement->node->text);
        SHEET_NUMBERS(sheet, (double)analysis->counts[STATUS_INFEASIBLE]);
        add_verdict(analysis, requirement, score, p);
    }
    return TUMBLE_OK;
}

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
