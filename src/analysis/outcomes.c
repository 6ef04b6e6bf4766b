/* The sheet `outcomes`: each column of `final`, over the members that ended well. */
#include <stdlib.h>

#include "analysis/figure_rows.h"
#include "analysis/final_values.h"
#include "base/file.h"

struct summing {
    struct analysis *analysis;
    double (*intervals)[MAX_QUANTILES][2];
    double *closer; /* for each angle without a period: its deviation on the circle */
};

static tumble_status sum_up(void *context, int64_t task) {
    const struct summing *all = context;
    const struct analysis *analysis = all->analysis;
    const int column = (int)task;
    const struct column_notes *notes = &analysis->study->outcomes.notes[column];
    struct circle as_angle;
    if (!is_outcome(analysis->study, column)) {
        return TUMBLE_OK;
    }
    TRY(find_circle(analysis, column, ENDED_WELL, notes->jump, &as_angle));
    all->closer[column] = as_angle.std;
    TRY(find_circle(analysis, column, ENDED_WELL, notes->period, &analysis->circles[column]));
    return final_figures(analysis, column, ENDED_WELL, &analysis->circles[column],
                         &analysis->outcomes[column], all->intervals[column]);
}

/* Whether an angle without a period lies on both sides of its jump. */
static bool straddles_jump(const struct summing *all, int column) {
    const struct analysis *analysis = all->analysis;
    const struct figures *f = &analysis->outcomes[column];
    const double jump = analysis->study->outcomes.notes[column].jump;
    return jump > 0 && f->max - f->min > jump / 2 && all->closer[column] < f->std / 3;
}

static void advise_on_angles(const struct summing *all) {
    const tumble_study *study = all->analysis->study;
    struct text words = {0};
    for (int column = 0; column < outcome_width(&study->plan); column++) {
        if (straddles_jump(all, column)) {
            text_printf(&words,
                        "%s%s lies on both sides of its jump, so its mean and spread mislead; to "
                        "sum it up on the circle, write it as {formula: ..., period: %s}",
                        words.size ? ". " : "", study->final_columns[column],
                        study->outcomes.notes[column].jump == 360 ? "360" : "2*pi");
        }
    }
    if (words.size > 0 || words.failed) {
        facts_take_text(&all->analysis->facts, "advice", "angles", &words);
    }
}

static void add_rows(const struct summing *all) {
    struct analysis *analysis = all->analysis;
    const tumble_study *study = analysis->study;
    struct sheet *sheet = start_figure_sheet(analysis, TABLE_OUTCOMES);
    double counts[STATUSES];
    for (int status = 0; status < STATUSES; status++) {
        counts[status] = (double)analysis->counts[status];
    }
    const double taken = counts[STATUS_OK] + counts[STATUS_STOPPED];
    for (int column = 0; column < outcome_width(&study->plan); column++) {
        const char *name = study->final_columns[column];
        if (!is_outcome(study, column)) {
            continue;
        }
        add_figure_row(analysis, TABLE_OUTCOMES, study->timeline.duration, name,
                       &analysis->outcomes[column], taken, counts);
        for (int q = 0; q < study->outcomes.levels.count; q++) {
            sheet_numbers(sheet, all->intervals[column][q], 2);
        }
        if (analysis->circles[column].period > 0) {
            facts_real(&analysis->facts, "plot", make_path("centre.%s", name).text,
                       analysis->circles[column].mean);
        }
    }
}

tumble_status analyse_outcomes(struct analysis *analysis) {
    const size_t width = (size_t)outcome_width(&analysis->study->plan);
    struct summing all = {analysis, calloc(width, sizeof *all.intervals),
                          calloc(width, sizeof *all.closer)};
    analysis->outcomes = calloc(width, sizeof *analysis->outcomes);
    analysis->circles = calloc(width, sizeof *analysis->circles);
    const tumble_status status =
        all.intervals && all.closer && analysis->outcomes && analysis->circles
            ? run_tasks(analysis->helpers, (int64_t)width, sum_up, &all)
            : out_of_memory();
    if (status == TUMBLE_OK) {
        add_rows(&all);
        advise_on_angles(&all);
    }
    free(all.intervals);
    free(all.closer);
    return status;
}
