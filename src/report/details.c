/* The rest of a result, folded away. */
#include <string.h>

#include "base/file.h"
#include "report/page.h"
#include "study/study.h"

enum { MOST_NAMED = 20 };

/* The first row of a sheet's last time. */
static int64_t last_time(const struct report *r, enum table which) {
    const struct stored_table *table = &r->result->tables[which];
    int64_t row = table->rows - 1;
    double last = 0;
    double t = 0;
    bool read = row >= 0 && result_read(r->result, table, 0, row, 1, &last) == TUMBLE_OK;
    while (read && row > 0 && result_read(r->result, table, 0, row - 1, 1, &t) == TUMBLE_OK &&
           t == last) {
        row--;
    }
    return row > 0 ? row : 0;
}

static tumble_status name_members(struct report *r, int status) {
    struct cursor cursor;
    int named = 0;
    TRY(cursor_open(r->result, &r->result->tables[TABLE_FINAL], &cursor));
    cursor.chosen[cursor.chosen_count++] = ROW_MEMBER;
    cursor.chosen[cursor.chosen_count++] = ROW_STATUS;
    tumble_status read = TUMBLE_OK;
    while (named < MOST_NAMED && (read = cursor_next(&cursor)) == TUMBLE_OK && cursor.row) {
        if (cursor.row[ROW_STATUS] == status) {
            text_printf(&r->page, "%s%.0f", named++ ? ", " : "", cursor.row[ROW_MEMBER]);
        }
    }
    cursor_close(&cursor);
    return read;
}

static void add_members(struct report *r) {
    begin_fold(r, "Members", "The command tumble replay runs any of them again.");
    text_printf(&r->page, "<table><tr><th>status</th><th>count</th><th>members</th></tr>\n");
    for (int status = 0; status < STATUSES; status++) {
        const double count =
            facts_number(&r->result->facts, "counts", member_status_names[status], 0);
        text_printf(&r->page, "<tr><td>%s</td><td class=n>%.0f</td><td>",
                    member_status_names[status], count);
        if (status != STATUS_OK && count > 0 && r->status == TUMBLE_OK) {
            r->status = name_members(r, status);
            text_printf(&r->page, count > MOST_NAMED ? ", &hellip;" : "");
        }
        text_printf(&r->page, "</td></tr>\n");
    }
    text_printf(&r->page, "</table>\n");
    end_fold(r);
}

#define FIGURES                                                                              \
    "variable", "count", "mean", "standard_error", "std", "min", "min_member", "q05", "q50", \
        "q95", "max", "max_member", "undefined"

static const struct folded_sheet {
    enum table table;
    const char *title, *explanation;
    const char *columns[16];
} sheets[] = {
    {TABLE_OUTCOMES, "All outcomes", "Of the members that ran to the end or stopped.", {FIGURES}},
    {TABLE_STATISTICS, "Statistics at the end", "Of the members that ran to the end.", {FIGURES}},
    {TABLE_STOPS,
     "Stop conditions",
     "The probability of each, with Wilson's 95% interval, and the time of first passage. The fate "
     "of a member "
     "that failed is unknown, so the interval allows for all or none of them to have stopped.",
     {"condition", "count", "members", "probability", "low", "high", "t_mean", "t_min", "t_q50",
      "t_max", "infeasible", "invalid", "not_converged", "not_finite"}},
    {TABLE_ATTITUDE,
     "Final attitude",
     "The mean on the rotation group, and the covariance about it in body axes, in square radians.",
     {"count", "qw", "qx", "qy", "qz", "std_deg", "cov_xx", "cov_xy", "cov_xz", "cov_yy", "cov_yz",
      "cov_zz"}},
    {TABLE_SENSITIVITY,
     "Sensitivity",
     "Sobol indices of the final values: the share of the variance that an input causes alone, and "
     "with the others. A value that varies by rounding alone has none.",
     {"variable", "input", "first", "first_low", "first_high", "total", "total_low", "total_high",
      "groups", "groups_left_out"}},
    {TABLE_AXES,
     "Principal axes",
     "Of the covariance of the final states, stopped members included.",
     {"group", "axis", "std", "share", "variable", "component", "count", "left_out"}},
    {TABLE_REGRESSION,
     "Regression",
     "Standardised coefficients of the final values on the inputs. They tell the whole story only "
     "where r_squared is near 1, and may be biased where members that failed or were infeasible "
     "are left out.",
     {"variable", "input", "coefficient", "r_squared", "count", "left_out"}}};

/* The statistics at the end repeat the outcomes, or lack the members that matter most. */
static void add_sheets(struct report *r) {
    for (const struct folded_sheet *sheet = sheets; sheet < sheets + COUNT(sheets); sheet++) {
        const bool is_timed = sheet->table == TABLE_STATISTICS || sheet->table == TABLE_ATTITUDE;
        if (has(r, sheet->table) && (sheet->table != TABLE_STATISTICS || !has(r, TABLE_OUTCOMES))) {
            begin_fold(r, sheet->title, sheet->explanation);
            add_sheet(r, sheet->table, sheet->columns, is_timed ? last_time(r, sheet->table) : 0);
            end_fold(r);
        }
    }
}

static void add_accuracy(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    const double tolerance = facts_number(facts, "", "tolerance", 0);
    begin_fold(r, "Accuracy",
               tolerance > 0 ? make_path("Each member took its own steps, to a relative error of "
                                         "%g in each. These errors add up over a run.",
                                         tolerance)
                                   .text
               : tumble_facts_find(facts, "accuracy", "step_error")
                   ? "The largest relative difference between one step and two half steps. It is "
                     "local: errors of phase still add up over a run."
                   : NULL);
    html_facts(&r->page, facts, "accuracy");
    html_element(
        &r->page, "p",
        "The worst relative change of what the study conserves, over every recorded state:");
    html_facts(&r->page, facts, "drift");
    add_picture(r, (struct plot){.kind = PLOT_DRIFT}, PICTURE_USUAL, "Drift of the invariants");
    end_fold(r);
}

static void add_texts(struct report *r) {
    const tumble_facts *facts = &r->result->facts;
    const char *study = tumble_facts_find(facts, "", "study");
    begin_fold(r, "Study", NULL);
    html_element(&r->page, "pre", study ? study : "");
    for (const struct fact *fact = facts->items; fact < facts->items + facts->count; fact++) {
        if (strcmp(fact->group, "sources") == 0) {
            html_element(&r->page, "p", fact->key);
            html_element(&r->page, "pre", fact->value);
        }
    }
    end_fold(r);
    begin_fold(r, "Provenance", NULL);
    html_facts(&r->page, facts, "");
    html_facts(&r->page, facts, "provenance");
    end_fold(r);
}

void add_details(struct report *r) {
    html_element(&r->page, "h2", "Details");
    add_members(r);
    if (facts_number(&r->result->facts, "", "members", 0) > 1) {
        add_sheets(r);
    }
    add_accuracy(r);
    add_texts(r);
}
