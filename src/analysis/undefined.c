/* The figures of a column cover its finite values, so the advice names each column that has others.
 */
#include <math.h>
#include <stdlib.h>

#include "analysis/final_values.h"

enum { MOST_NAMED = MAX_MEASURES };

struct naming {
    const struct analysis *analysis;
    double members; /* that ran to the end or stopped */
    struct block_members block;
    double values[BLOCK_ROWS];
};

/* Counts the members that have -inf, and those that have +inf. */
static tumble_status count_infinite(struct naming *n, int column, double infinite[2]) {
    for (int64_t block = 0; block < count_blocks(&n->analysis->result->tables[TABLE_FINAL]);
         block++) {
        TRY(read_members(n->analysis, ENDED_WELL, block, &n->block));
        TRY(read_values(n->analysis, TABLE_FINAL, column, block, &n->block, n->values));
        for (int i = 0; i < n->block.count; i++) {
            infinite[n->values[i] > 0] += isinf(n->values[i]) != 0;
        }
    }
    return TUMBLE_OK;
}

/* As "wait is +inf for 3 and has no value for 1 of 10 members". */
static tumble_status describe_column(struct naming *n, int column, struct text *words) {
    static const char *const kinds[] = {"is -inf", "is +inf", "has no value"};
    double counts[3] = {0};
    TRY(count_infinite(n, column, counts));
    counts[2] = n->members - n->analysis->outcomes[column].count - counts[0] - counts[1];
    text_printf(words, "%s%s", words->size ? "; " : "", n->analysis->study->final_columns[column]);
    for (int kind = 0, said = 0; kind < COUNT(kinds); kind++) {
        if (counts[kind] > 0) {
            text_printf(words, "%s %s for %.0f", said++ ? " and" : "", kinds[kind], counts[kind]);
        }
    }
    text_printf(words, " of %.0f members", n->members);
    return TUMBLE_OK;
}

/* Of the columns from `first` to before `end`. It leaves the text empty if all are finite. */
static tumble_status describe_columns(struct naming *n, int first, int end, struct text *words) {
    int found = 0;
    for (int column = first; column < end; column++) {
        if (should_be_finite(n->analysis->study, column) &&
            n->analysis->outcomes[column].count < n->members && found++ < MOST_NAMED) {
            TRY(describe_column(n, column, words));
        }
    }
    if (found > MOST_NAMED) {
        text_printf(words,
                    "; the column undefined of the table outcomes counts such members for %d more",
                    found - MOST_NAMED);
    }
    return text_status(words);
}

bool should_be_finite(const tumble_study *study, int column) {
    const struct plan *plan = &study->plan;
    const int indicator = column - plan->column_at[BLOCK_CHAOS];
    return is_outcome(study, column) &&
           !(plan->chaos && indicator >= 0 && indicator < 2 + SPECTRUM_COLUMNS(plan));
}

tumble_status name_undefined(struct analysis *analysis) {
    const struct plan *plan = &analysis->study->plan;
    const struct {
        const char *topic;
        int first, end;
        const char *cause;
    } parts[] = {{"observables", ROW_COLUMNS, plan->row_width, ""},
                 {"measures", plan->row_width, outcome_width(plan),
                  ". A measure has no value if its member ended before `after` or stopped during a "
                  "smooth mean, or if its formula was not finite or could not be resolved"}};
    struct naming *n = malloc(sizeof *n);
    if (!n) {
        return out_of_memory();
    }
    n->analysis = analysis;
    n->members = (double)(analysis->counts[STATUS_OK] + analysis->counts[STATUS_STOPPED]);
    tumble_status status = TUMBLE_OK;
    for (int i = 0; status == TUMBLE_OK && i < COUNT(parts); i++) {
        struct text words = {0};
        status = describe_columns(n, parts[i].first, parts[i].end, &words);
        if (words.size > 0) {
            facts_text(&analysis->facts, "advice", parts[i].topic,
                       "%s. Means, extremes and quantiles leave those members out%s", words.data,
                       parts[i].cause);
        }
        text_free(&words);
    }
    free(n);
    return status;
}
