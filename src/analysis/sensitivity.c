/* The sheet `sensitivity`: Sobol indices of the final outcomes. With f_A, f_B and f_i the outcomes
 * of a group's members, less their mean, and v = (f_A² + f_B²)/2:
 *
 *     first = mean(f_B (f_i - f_A)) / mean(v)          total = mean((f_i - f_A)² / 2) / mean(v)
 *
 * (Saltelli and others, 2010). Each is a ratio of means, whose interval follows from the variance
 * of (numerator - index × v). That treats groups as independent, and so is wide for Sobol samples.
 * An outcome that varies by rounding alone has no indices.
 */
#include <math.h>
#include <stdlib.h>

#include "analysis/analysis.h"

/* Sums of a numerator u, over groups. */
struct ratio {
    double u, uu, uv;
};

struct outcome_sums {
    double groups, origin, mean, reach; /* from the first pass; the reach is from the origin */
    double v, vv;                       /* in the unit for that reach */
};

struct survey {
    const tumble_study *study;
    const struct circle *circles;
    int inputs;
    bool started;  /* a part of an ensemble may begin within a group */
    bool centred;  /* in the second pass */
    double *group; /* the rows of the group so far */
    int held;
    double whole_groups; /* that the result has, however their members ended */
    struct outcome_sums *outcomes;
    struct ratio (*ratios)[2]; /* first and total, for each outcome and input */
};

static void add_ratio(struct ratio *ratio, double u, double v) {
    ratio->u += u;
    ratio->uu += u * u;
    ratio->uv += u * v;
}

static void add_group(struct survey *s, int column) {
    const size_t width = (size_t)outcome_width(&s->study->plan);
    const double *f = s->group + column;
    struct outcome_sums *sums = &s->outcomes[column];
    for (size_t i = 0; i < (size_t)s->held; i++) {
        if (!isfinite(f[i * width])) {
            return;
        }
    }
    if (!s->centred) {
        sums->origin = sums->groups++ == 0 ? f[0] : sums->origin;
        sums->mean += ((f[0] - sums->origin) + (f[width] - sums->origin)) / 2;
        sums->reach =
            fmax(sums->reach, fmax(fabs(f[0] - sums->origin), fabs(f[width] - sums->origin)));
        return;
    }
    const double unit = unit_for(sums->reach);
    const double a = (f[0] - sums->origin - sums->mean / sums->groups) / unit;
    const double b = (f[width] - sums->origin - sums->mean / sums->groups) / unit;
    const double v = (a * a + b * b) / 2;
    sums->v += v;
    sums->vv += v * v;
    for (int i = 0; i < s->inputs; i++) {
        const double change = (f[(size_t)(2 + i) * width] - f[0]) / unit;
        add_ratio(&s->ratios[column * s->inputs + i][0], b * change, v);
        add_ratio(&s->ratios[column * s->inputs + i][1], change * change / 2, v);
    }
}

/* A group counts only if all its members are there and ended well. */
static tumble_status take_member(void *context, const double *row, const double *inputs) {
    struct survey *s = context;
    const int width = outcome_width(&s->study->plan);
    const int role = (int)((int64_t)row[ROW_MEMBER] % s->study->ensemble.group);
    (void)inputs;
    s->held = role == 0 ? 0 : s->held;
    s->started = s->started || role == 0;
    s->whole_groups += !s->centred && s->started && role == s->inputs + 1;
    if (role == s->held && row[ROW_STATUS] <= STATUS_STOPPED &&
        (role == 0 || row[ROW_MEMBER] == s->group[ROW_MEMBER] + role)) {
        double *kept = s->group + (size_t)s->held++ * (size_t)width;
        for (int column = 0; column < width; column++) {
            kept[column] = unwrapped(&s->circles[column], row[column]);
        }
        for (int column = 0; s->held == s->inputs + 2 && column < width; column++) {
            add_group(s, column);
        }
    }
    return TUMBLE_OK;
}

static void add_rows(struct sheet *sheet, const struct survey *s, int column, double noise) {
    const struct ensemble *ensemble = &s->study->ensemble;
    const struct outcome_sums *sums = &s->outcomes[column];
    struct ratio(*ratios)[2] = s->ratios + (ptrdiff_t)column * s->inputs;
    const bool varies = sqrt(sums->v / sums->groups) * unit_for(sums->reach) > noise;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        double index[2];
        double reach[2];
        if (input->dimensions == 0) {
            continue;
        }
        for (int k = 0; k < 2; k++) {
            const struct ratio *ratio = &(*ratios)[k];
            index[k] = varies ? ratio->u / sums->v : (double)NAN;
            const double spread =
                ratio->uu - 2 * index[k] * ratio->uv + index[k] * index[k] * sums->vv;
            reach[k] = Z_95 * sqrt(fmax(spread, 0) * sums->groups / (sums->groups - 1)) / sums->v;
        }
        ratios++;
        sheet_text(sheet, s->study->final_columns[column]);
        sheet_text(sheet, input->name);
        SHEET_NUMBERS(sheet, index[0], index[1], index[0] - reach[0], index[0] + reach[0],
                      index[1] - reach[1], index[1] + reach[1], sums->groups,
                      (double)ensemble->base - sums->groups);
    }
}

tumble_status analyse_sensitivity(struct analysis *analysis) {
    static const char *const columns[] = {"variable",  "input",           "first",     "total",
                                          "first_low", "first_high",      "total_low", "total_high",
                                          "groups",    "groups_left_out", NULL};
    const tumble_study *study = analysis->study;
    const size_t width = (size_t)outcome_width(&study->plan);
    if (study->ensemble.group == 1) {
        return TUMBLE_OK;
    }
    struct survey s = {study, analysis->circles, study->ensemble.group - 2};
    s.group = calloc(width * (size_t)study->ensemble.group, sizeof *s.group);
    s.outcomes = calloc(width, sizeof *s.outcomes);
    s.ratios = calloc(width * (size_t)s.inputs, sizeof *s.ratios);
    tumble_status status = s.group && s.outcomes && s.ratios ? TUMBLE_OK : out_of_memory();
    for (int pass = 0; status == TUMBLE_OK && pass < 2; pass++) {
        s.centred = pass == 1;
        s.held = 0;
        status = each_member(analysis, take_member, &s);
    }
    const double groups = s.whole_groups;
    double fewest = groups;
    struct sheet *sheet = start_sheet(analysis, TABLE_SENSITIVITY, columns);
    for (int column = 0; status == TUMBLE_OK && column < outcome_width(&study->plan); column++) {
        if (is_outcome(study, column) && s.outcomes[column].groups > 1 &&
            s.outcomes[column].v > 0) {
            add_rows(sheet, &s, column, analysis->noise[column]);
            fewest = fmin(fewest, s.outcomes[column].groups);
        }
    }
    if (fewest < groups) {
        facts_text(&analysis->facts, "advice", "sensitivity",
                   "for sensitivity, the indices may be biased: they leave out up to %.0f of %.0f "
                   "groups, in which a "
                   "member failed, was infeasible or had no finite value",
                   groups - fewest, groups);
    }
    free(s.group);
    free(s.outcomes);
    free(s.ratios);
    return status;
}
