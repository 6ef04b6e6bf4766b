/* The sheet `requirements`, the verdict in words, and the members that miss a requirement. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/analysis.h"
#include "base/file.h"
#include "base/names.h"
#include "base/number.h"
#include "sample/draw.h"
#include "study/designs.h"

/* Of a requirement's designs, so many of the worst get a verdict in words. */
enum { MOST_WORDED = 16 };

/* The results of a member, and when it stopped; or else a NaN. */
struct judged {
    double results[REQUIREMENT_RESULTS];
    double member, stopped_at;
};

/* How the members of one design fare on one requirement. */
struct score {
    double passed, missed, unknown, infeasible;
    struct judged worst; /* the lowest member with the smallest margin */
};

struct judging {
    struct analysis *analysis;
    int64_t designs;
    struct score *scores; /* by requirement, and then by design */
    int64_t rows, misses; /* of `final` so far, and those of them that miss a requirement */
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

/* Returns whether the member is known to miss the requirement. An infeasible member is no case of
 * the study. */
static bool add_to_score(const tumble_study *study, const struct requirement *requirement,
                         const double *row, const double *inputs, struct score *score) {
    struct judged one = {
        {0}, row[ROW_MEMBER], row[ROW_STATUS] == STATUS_STOPPED ? row[ROW_TIME] : (double)NAN};
    if (row[ROW_STATUS] == STATUS_INFEASIBLE) {
        score->infeasible++;
        return false;
    }
    program_run(&requirement->program, inputs, row, one.results);
    if (row[ROW_STATUS] > STATUS_STOPPED || one.results[REQUIREMENT_IS_KNOWN] == 0) {
        score->unknown++;
        return false;
    }
    if (score->passed + score->missed == 0 || is_worse(&study->plan, &one, &score->worst)) {
        score->worst = one;
    }
    const bool misses = one.results[REQUIREMENT_HOLDS] == 0;
    *(misses ? &score->missed : &score->passed) += 1;
    return misses;
}

static tumble_status judge_member(void *context, const double *row, const double *inputs) {
    struct judging *all = context;
    const tumble_study *study = all->analysis->study;
    const int64_t member = (int64_t)row[ROW_MEMBER];
    bool misses = false;
    for (int i = 0;
         i < study->outcomes.requirement_count && is_independent(&study->ensemble, member); i++) {
        misses |= add_to_score(study, &study->outcomes.requirements[i], row, inputs,
                               &all->scores[i * all->designs + member % all->designs]);
    }
    all->analysis->missed[all->rows / 8] |= (unsigned char)(misses << all->rows % 8);
    all->misses += misses;
    all->rows++;
    return TUMBLE_OK;
}

static struct probability probability_for(const struct score *score) {
    return probability_of(score->passed, score->passed + score->missed, score->unknown);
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

static void describe_score(const struct analysis *analysis, const struct requirement *requirement,
                           const struct score *score, struct text *words) {
    const double known = score->passed + score->missed;
    const struct probability p = probability_for(score);
    text_printf(words, "probability %s (95%% interval %s to %s); %.0f of %.0f passed",
                known > 0 ? probability_text(p.estimate).text : "unknown",
                probability_text(p.low).text, probability_text(p.high).text, score->passed, known);
    if (score->unknown > 0) {
        text_printf(words, ", and the interval allows for %.0f of unknown fate", score->unknown);
    }
    if (known > 0) {
        describe_worst(analysis, requirement, score, words);
    }
}

/* As "at gain = 2, depth = 0.5", with the digits that tell a point from its neighbours. */
static void describe_design(const struct ensemble *ensemble, int64_t design, struct text *words) {
    const char *before = "at ";
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_GRID) {
            const double spacing = fabs(input->high - input->low) / (double)input->count;
            text_printf(words, "%s%s = %s", before, input->name,
                        spread_text(grid_point(input, design), spacing).text);
            before = ", ";
        }
    }
}

/* The lower bound decides, as it does for `require`, and then the worst member's margin. */
static bool is_worse_design(const struct score *a, const struct score *than) {
    const double gain = probability_for(a).low - probability_for(than).low;
    return gain != 0
               ? gain < 0
               : a->worst.results[REQUIREMENT_MARGIN] < than->worst.results[REQUIREMENT_MARGIN];
}

/* Lists them from the worst on, and returns their count. */
static int find_worst_designs(const struct score *scores, int64_t designs,
                              int64_t worst[MOST_WORDED + 1]) {
    int count = 0;
    for (int64_t design = 0; design < designs; design++) {
        int at = count;
        for (; at > 0 && is_worse_design(&scores[design], &scores[worst[at - 1]]); at--) {
            worst[at] = worst[at - 1];
        }
        worst[at] = design;
        count += count < MOST_WORDED;
    }
    return count;
}

/* The fact in the group `verdict` is that of the worst design. One in the group `designs` has the
 * key "REQUIREMENT.DESIGN". */
static void add_verdicts(const struct judging *all, const struct requirement *requirement,
                         const struct score *scores) {
    struct analysis *analysis = all->analysis;
    const char *name = requirement->node->key;
    int64_t worst[MOST_WORDED + 1] = {0};
    const int worded = all->designs > 1 ? find_worst_designs(scores, all->designs, worst) : 0;
    struct text words = {0};
    for (int i = 0; i < worded; i++) {
        describe_design(&analysis->study->ensemble, worst[i], &words);
        text_printf(&words, ": ");
        describe_score(analysis, requirement, &scores[worst[i]], &words);
        facts_take_text(&analysis->facts, "designs",
                        make_path("%s.%lld", name, (long long)worst[i]).text, &words);
    }
    if (all->designs > 1) {
        describe_design(&analysis->study->ensemble, worst[0], &words);
        text_printf(&words, ", the worst of %lld designs: ", (long long)all->designs);
    }
    describe_score(analysis, requirement, &scores[worst[0]], &words);
    facts_take_text(&analysis->facts, "verdict", name, &words);
}

/* A column gets underscores while its name is that of an earlier one. The list has room for it. */
static tumble_status add_column(char **names, const char *wanted) {
    path_text name = make_path("%s", wanted);
    while (find_name((const char *const *)names, name.text) >= 0) {
        name = make_path("%s_", name.text);
    }
    while (*names) {
        names++;
    }
    *names = strdup(name.text);
    return *names ? TUMBLE_OK : out_of_memory();
}

/* With several designs, a column for each grid follows the usual ones. */
static tumble_status name_columns(const struct judging *all) {
    static const char *const usual[] = {"requirement", "passed", "failed",  "unknown",
                                        "probability", "low",    "high",    "worst_member",
                                        "worst_value", "margin", "formula", "infeasible"};
    const struct ensemble *ensemble = &all->analysis->study->ensemble;
    char **names = calloc((size_t)COUNT(usual) + (size_t)ensemble->count + 1, sizeof *names);
    if (!names) {
        return out_of_memory();
    }
    all->analysis->requirement_columns = names;
    for (int i = 0; i < COUNT(usual); i++) {
        TRY(add_column(names, usual[i]));
    }
    for (int i = 0; all->designs > 1 && i < ensemble->count; i++) {
        if (ensemble->inputs[i].kind == INPUT_GRID) {
            TRY(add_column(names, ensemble->inputs[i].name));
        }
    }
    start_sheet(all->analysis, TABLE_REQUIREMENTS, (const char *const *)names);
    return TUMBLE_OK;
}

static void add_row(const struct judging *all, const struct requirement *requirement,
                    const struct score *score, int64_t design) {
    const struct ensemble *ensemble = &all->analysis->study->ensemble;
    struct sheet *sheet = &all->analysis->sheets[TABLE_REQUIREMENTS];
    const bool has_worst = score->passed + score->missed > 0;
    const double *worst = score->worst.results;
    const double none = NAN;
    const struct probability p = probability_for(score);
    sheet_text(sheet, requirement->node->key);
    SHEET_NUMBERS(sheet, score->passed, score->missed, score->unknown, p.estimate, p.low, p.high,
                  has_worst ? score->worst.member : none,
                  has_worst && requirement->has_sides ? worst[REQUIREMENT_SIDES] : none,
                  has_worst ? worst[REQUIREMENT_MARGIN] : none);
    sheet_text(sheet, requirement->node->text);
    SHEET_NUMBERS(sheet, score->infeasible);
    for (int i = 0; all->designs > 1 && i < ensemble->count; i++) {
        if (ensemble->inputs[i].kind == INPUT_GRID) {
            SHEET_NUMBERS(sheet, grid_point(&ensemble->inputs[i], design));
        }
    }
}

static tumble_status judge_all(struct judging *all) {
    struct analysis *analysis = all->analysis;
    const struct outcomes *outcomes = &analysis->study->outcomes;
    TRY(name_columns(all));
    TRY(each_member(analysis, judge_member, all));
    for (int i = 0; i < outcomes->requirement_count; i++) {
        const struct score *scores = &all->scores[i * all->designs];
        for (int64_t design = 0; design < all->designs; design++) {
            add_row(all, &outcomes->requirements[i], &scores[design], design);
        }
        add_verdicts(all, &outcomes->requirements[i], scores);
    }
    facts_whole(&analysis->facts, "plot", "misses", all->misses);
    return TUMBLE_OK;
}

tumble_status analyse_requirements(struct analysis *analysis) {
    const size_t requirements = (size_t)analysis->study->outcomes.requirement_count;
    struct judging all = {analysis, count_designs(analysis->study)};
    if (all.designs > 1) {
        facts_whole(&analysis->facts, "", "design_count", all.designs);
    }
    if (requirements == 0) {
        return TUMBLE_OK;
    }
    analysis->missed_size = (size_t)analysis->result->tables[TABLE_FINAL].rows / 8 + 1;
    analysis->missed = calloc(analysis->missed_size, 1);
    all.scores = calloc(requirements * (size_t)all.designs, sizeof *all.scores);
    const tumble_status status = analysis->missed && all.scores ? judge_all(&all) : out_of_memory();
    free(all.scores);
    return status;
}
