/* The sheets `statistics` and `attitude`: the members that are running, at each time. */
#include <math.h>
#include <stdlib.h>

#include "analysis/figure_rows.h"
#include "analysis/final_values.h"
#include "math/symmetric.h"
#include "target/precision.h"

/* A bin has 0.2% of the values if the pilot was like the rest. One with this share shows that it
 * was not. */
static const double MOST_UNRESOLVED = 0.02;

static const struct member_choice running = {STATUS_OK, STATUS_OK};

/* The figures of every time. The end is the last. */
struct summing {
    struct analysis *analysis;
    int64_t earlier; /* times */
    struct figures *figures;
    double (*attitudes)[ATTITUDE_PRODUCTS];
};

static double time_of(const struct summing *all, int64_t time) {
    const tumble_study *study = all->analysis->study;
    const double span = multiple_of(study->output_every, (double)(time * study->statistics_stride));
    return time < all->earlier ? copysign(span, study->timeline.step) : study->timeline.duration;
}

static double count_of(const struct summing *all, int64_t time, int status) {
    return time < all->earlier
               ? (double)all->analysis->gathered->series.snapshots[time].counts[status]
               : (double)all->analysis->counts[status];
}

static void add_left_out(struct sheet *sheet, const struct summing *all, int64_t time) {
    for (int status = STATUS_STOPPED; status < STATUSES; status++) {
        SHEET_NUMBERS(sheet, count_of(all, time, status));
    }
}

static void add_statistics(const struct summing *all, int64_t time) {
    struct analysis *analysis = all->analysis;
    const tumble_study *study = analysis->study;
    const struct figures *of_time = &all->figures[time * study->variable_count];
    const struct figures *added = of_time + study->shown_variables;
    double counts[STATUSES];
    for (int status = 0; status < STATUSES; status++) {
        counts[status] = count_of(all, time, status);
    }
    for (int v = 0; v < study->shown_variables; v++) {
        const double period = study->outcomes.notes[study->variables[v]].period;
        struct figures f = of_time[v];
        if (period > 0 && time < all->earlier) {
            f = figures_on_circle(period, &f, added);
            added += CIRCLE_VARIABLES;
        }
        add_figure_row(analysis, TABLE_STATISTICS, time_of(all, time),
                       study->columns[study->variables[v]], &f, counts[STATUS_OK], counts);
        if (f.unresolved > MOST_UNRESOLVED &&
            !tumble_facts_find(&analysis->facts, "advice", "quantiles")) {
            facts_text(&analysis->facts, "advice", "quantiles",
                       "some quantiles before the end may be off by more than 0.5%% in rank, first "
                       "those of %s "
                       "at t = %g by up to %.0f%%; the column quantile_error bounds their values",
                       study->columns[study->variables[v]], time_of(all, time) + 0.0,
                       100 * f.unresolved);
        }
    }
}

/* The first time at which the figures of a variable cover only some of the running members, or -1.
 * Where they cover none, they are no numbers and mislead nobody. */
static int64_t first_gap(const struct summing *all, int variable) {
    for (int64_t time = 0; time < all->earlier; time++) {
        const double count =
            all->figures[time * all->analysis->study->variable_count + variable].count;
        if (count > 0 && count < count_of(all, time, STATUS_OK)) {
            return time;
        }
    }
    return -1;
}

/* A variable that is not finite at the end has been named already. */
static void name_earlier_gaps(const struct summing *all) {
    struct analysis *analysis = all->analysis;
    const tumble_study *study = analysis->study;
    const double ended = (double)(analysis->counts[STATUS_OK] + analysis->counts[STATUS_STOPPED]);
    struct text words = {0};
    for (int v = 0; v < study->shown_variables; v++) {
        const int column = study->variables[v];
        const int64_t time = first_gap(all, v);
        if (time >= 0 && should_be_finite(study, column) &&
            analysis->outcomes[column].count == ended) {
            text_printf(&words, "%s %s at t = %g",
                        words.size ? ","
                                   : "the statistics before the end leave out values that are not "
                                     "finite, first those of",
                        study->columns[column], time_of(all, time) + 0.0);
        }
    }
    if (words.size > 0 || words.failed) {
        text_printf(&words, "; their column undefined counts them");
        facts_take_text(&analysis->facts, "advice", "statistics", &words);
    }
}

/* The mean is the rotation nearest to all in the Frobenius norm: the leading eigenvector of Σ q qᵀ
 * (Markley, Cheng, Crassidis and Oshman, 2007). The covariance is that of 2 sin(θ/2) n, for the
 * turn by θ about n from the mean, in the mean's own axes. */
static void add_attitude(const struct summing *all, int64_t time) {
    struct sheet *sheet = &all->analysis->sheets[TABLE_ATTITUDE];
    const double count = count_of(all, time, STATUS_OK);
    double moments[16];
    double spent[16];
    double vectors[16];
    double values[4];
    for (int a = 0, k = 0; a < 4; a++) {
        for (int b = 0; b <= a; b++, k++) {
            moments[4 * a + b] = moments[4 * b + a] = spent[4 * a + b] = spent[4 * b + a] =
                all->attitudes[time][k];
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
    SHEET_NUMBERS(sheet, time_of(all, time), count, w, x, y, z,
                  sqrt(trace < 0 ? 0 : trace) * (180 / PI), c[0][0], c[0][1], c[0][2], c[1][1],
                  c[1][2], c[2][2]);
    add_left_out(sheet, all, time);
}

struct attitude_block {
    struct block_members members;
    double q[4][BLOCK_ROWS];
    struct accumulator sums;
};

static tumble_status add_attitude_block(const struct analysis *analysis, int64_t block,
                                        struct attitude_block *b) {
    TRY(read_members(analysis, running, block, &b->members));
    for (int k = 0; k < 4; k++) {
        TRY(read_values(analysis, TABLE_FINAL, ROW_COLUMNS + COLUMN_Q + k, block, &b->members,
                        b->q[k]));
    }
    reducer_for(ISA_AUTO)(&(struct reduction){NULL, b->q[0], TILE, BLOCK_ROWS, b->members.count,
                                              .accumulators = &b->sums});
    return TUMBLE_OK;
}

static tumble_status sum_final_attitudes(const struct analysis *analysis, double *products) {
    struct attitude_block *b = calloc(1, sizeof *b);
    tumble_status status = b ? TUMBLE_OK : out_of_memory();
    for (int64_t block = 0;
         status == TUMBLE_OK && block < count_blocks(&analysis->result->tables[TABLE_FINAL]);
         block++) {
        status = add_attitude_block(analysis, block, b);
    }
    for (int k = 0; b && k < ATTITUDE_PRODUCTS; k++) {
        products[k] = attitude_sum(&b->sums, k);
    }
    free(b);
    return status;
}

/* Unless members have stopped, they are the outcomes. */
static tumble_status sum_up_end(const struct analysis *analysis, int column,
                                struct figures *figures) {
    struct circle circle;
    if (analysis->counts[STATUS_STOPPED] == 0) {
        *figures = analysis->outcomes[column];
        return TUMBLE_OK;
    }
    TRY(find_circle(analysis, column, running, analysis->circles[column].period, &circle));
    return final_figures(analysis, column, running, &circle, figures, NULL);
}

/* The tasks are the final attitude, each final variable, and each earlier time. */
static tumble_status sum_up(void *context, int64_t task) {
    const struct summing *all = context;
    const struct analysis *analysis = all->analysis;
    const int variables = analysis->study->variable_count;
    if (task == 0) {
        return analysis->study->plan.dimension
                   ? TUMBLE_OK
                   : sum_final_attitudes(analysis, all->attitudes[all->earlier]);
    }
    if (task <= analysis->study->shown_variables) {
        return sum_up_end(analysis, analysis->study->variables[task - 1],
                          &all->figures[all->earlier * variables + task - 1]);
    }
    const int64_t time = task - 1 - analysis->study->shown_variables;
    return series_figures(&analysis->gathered->series, time, &all->figures[time * variables],
                          all->attitudes[time]);
}

tumble_status analyse_statistics(struct analysis *analysis) {
    static const char *const attitude[] = {"t",      "count",   "qw",     "qx",     "qy",
                                           "qz",     "std_deg", "cov_xx", "cov_xy", "cov_xz",
                                           "cov_yy", "cov_yz",  "cov_zz", LEFT_OUT, NULL};
    const tumble_study *study = analysis->study;
    start_figure_sheet(analysis, TABLE_STATISTICS);
    start_sheet(analysis, TABLE_ATTITUDE, attitude);
    struct summing all = {analysis, analysis->gathered ? analysis->gathered->series.count : 0};
    all.figures =
        calloc((size_t)(all.earlier + 1) * (size_t)study->variable_count, sizeof *all.figures);
    all.attitudes = calloc((size_t)all.earlier + 1, sizeof *all.attitudes);
    const tumble_status status =
        all.figures && all.attitudes
            ? run_tasks(analysis->helpers, 1 + study->shown_variables + all.earlier, sum_up, &all)
            : out_of_memory();
    for (int64_t time = 0; status == TUMBLE_OK && time <= all.earlier; time++) {
        if (!study->plan.dimension) {
            add_attitude(&all, time);
        }
        add_statistics(&all, time);
    }
    if (status == TUMBLE_OK) {
        name_earlier_gaps(&all);
    }
    free(all.figures);
    free(all.attitudes);
    return status;
}
