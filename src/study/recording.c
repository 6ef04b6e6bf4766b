/* What a run records: `observables` and `output`. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/study.h"
#include "target/precision.h"

static void add_observable(tumble_study *study, const char *name, struct term *term) {
    struct plan *plan = &study->plan;
    const bool in_degrees = term->operation == OP_degrees;
    if ((in_degrees ? term->operands[0] : term)->operation == OP_atan2) {
        study->outcomes.notes[plan->row_width].jump = in_degrees ? 360 : 2 * PI;
    }
    study->motion.column_terms[plan->row_width] = term;
    study->columns[plan->row_width++] = name;
}

void read_observables(tumble_study *study) {
    struct glossary *glossary = &study->glossary;
    for (int i = 0; i < glossary->definition_count; i++) {
        struct definition *definition = &glossary->definitions[i];
        if (definition->is_observable) {
            add_observable(study, definition->node->key,
                           defined_term(&study->reader, glossary, definition));
        }
        if (definition->period) {
            study->outcomes.notes[study->plan.row_width - 1] = (struct column_notes){
                read_positive(&study->reader, definition->period, &study->scope)};
        }
    }
}

struct term *read_quantity(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const char *text = read_text(r, node);
    const int column = find_name(study->columns, text);
    if (column >= 0) {
        return study->motion.column_terms[column];
    }
    if (name_length(text) == strlen(text) && find_name(study->ensemble.names, text) < 0 &&
        !find_definition(&study->motion, text) && !attitude_term(&study->motion, text)) {
        reject(r, node, "this model has no column '%.80s', and the study no such observable; %s",
               text, suggest(study->columns + ROW_COLUMNS, text).text);
    }
    return formula_parse(r, node, &study->motion).term;
}

double read_interval(tumble_study *study, const struct node *node) {
    const double interval = read_positive(&study->reader, node, &study->scope);
    if (fabs(study->timeline.duration) / interval > (double)MAX_STEPS) {
        reject(&study->reader, node, "the duration holds more than the limit of %g such intervals",
               (double)MAX_STEPS);
    }
    return interval;
}

double read_span(tumble_study *study, const struct node *node, const char *or_else) {
    const double span = read_constant(&study->reader, node, &study->scope);
    if (span < 0) {
        reject(&study->reader, node, "is a time since the start, and cannot be negative");
    }
    if (span > fabs(study->timeline.duration)) {
        warn(&study->reader, node, "is beyond the duration, so %s", or_else);
    }
    return span;
}

/* Each time with statistics holds memory until the run ends, so their number is bounded. */
static void choose_statistics_times(tumble_study *study, const struct node *node) {
    const int64_t distinct =
        study->ensemble.members < LISTED_MEMBERS ? study->ensemble.members : LISTED_MEMBERS;
    const int64_t width =
        study->variable_count - study->shown_variables +
        (field(node, "variables") ? study->shown_variables + 4 : study->plan.row_width);
    const int64_t fitting = STATISTICS_BYTES / (width * (256 + 32 * distinct));
    const int64_t most = fitting < 1                      ? 1
                         : fitting < MAX_STATISTICS_TIMES ? fitting
                                                          : MAX_STATISTICS_TIMES;
    const int64_t times = times_before_end(&study->timeline, study->output_every);
    const int64_t stride = study->statistics_stride = times > most ? (times + most - 1) / most : 1;
    study->statistics_times = (times + stride - 1) / stride;
    if (stride > 1 && study->ensemble.members > 1) {
        warn(&study->reader, node,
             "statistics are taken at one output time in %lld, to stay within the limit of %lld "
             "times for this ensemble; `statistics: false` keeps only those of the end",
             (long long)stride, (long long)most);
    }
}

/* A definition, an angle or an entry of the rotation matrix becomes a column, since the statistics
 * at the end come from the final rows. */
static void add_variable(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const char *name = read_text(r, node);
    if (find_name(study->columns, name) < 0 && find_name(study->ensemble.names, name) < 0 &&
        (find_definition(&study->motion, name) || attitude_term(&study->motion, name))) {
        add_observable(study, name, read_quantity(study, node));
    }
    const int column = find_name(study->columns, name);
    if (field(field(study->root, "measures"), name)) {
        reject(r, node, "'%s' is a measure, and has one value a member; `outcomes` sums it up",
               name);
    }
    if (column < ROW_COLUMNS || column == study->plan.column_at[BLOCK_STOP]) {
        reject(r, node, "'%.80s' is no column of the state or observable; %s", name,
               suggest(study->columns + ROW_COLUMNS, name).text);
    }
    for (int v = 0; v < study->variable_count; v++) {
        if (study->variables[v] == column) {
            reject(r, node, "'%s' is in the list already", name);
        }
    }
    study->variables[study->variable_count++] = column;
}

static void read_variables(tumble_study *study, const struct node *list) {
    struct plan *plan = &study->plan;
    if (list && (list->kind != NODE_LIST || list->count == 0)) {
        reject(&study->reader, list,
               "must be a list of one name or more, such as [wx, wy]; `statistics: false` keeps "
               "only the statistics of the end");
    }
    study->variables = NEW(&study->reader, int, plan->row_width + (list ? list->count : 0));
    EACH_CHILD(node, list) {
        add_variable(study, node);
    }
    for (int column = ROW_COLUMNS; !list && column < plan->row_width; column++) {
        if (column != plan->column_at[BLOCK_STOP]) {
            study->variables[study->variable_count++] = column;
        }
    }
    study->shown_variables = study->variable_count;
    plan->programs[PROGRAM_OBSERVABLES] =
        program_for(study->scope.graph, study->motion.column_terms + plan->first_observable,
                    plan->row_width - plan->first_observable, NULL, NULL);
}

static void make_circle_terms(struct graph *graph, struct term *value, double period,
                              struct term **terms) {
    struct term *angle = BINARY(graph, multiply, value, number_term(graph, 2 * PI / period));
    struct term *whole = number_term(graph, period);
    terms[CIRCLE_SINE] = UNARY(graph, sin, angle);
    terms[CIRCLE_COSINE] = UNARY(graph, cos, angle);
    for (int k = 0; k < 4; k++) {
        struct term *turns = BINARY(graph, subtract, BINARY(graph, divide, value, whole),
                                    number_term(graph, k / 4.0));
        terms[CIRCLE_QUARTERS + k] = BINARY(
            graph, subtract, value, BINARY(graph, multiply, whole, UNARY(graph, rint, turns)));
    }
}

/* The variables, those for their circles, and then the quaternion if the mean attitude does not
 * find it among them. */
static void make_summary_program(tumble_study *study, bool all_variables) {
    struct plan *plan = &study->plan;
    struct term **terms =
        NEW(&study->reader, struct term *, (1 + CIRCLE_VARIABLES) * study->shown_variables + 4);
    for (int v = 0; v < study->shown_variables; v++) {
        const double period = study->outcomes.notes[study->variables[v]].period;
        terms[v] = study->motion.column_terms[study->variables[v]];
        if (period > 0) {
            make_circle_terms(study->scope.graph, terms[v], period, terms + study->variable_count);
            study->variable_count += CIRCLE_VARIABLES;
        }
    }
    plan->summary_width = study->variable_count;
    study->attitude_at = plan->dimension ? -1 : all_variables ? COLUMN_Q : plan->summary_width;
    for (int k = 0; k < 4 && study->attitude_at > 0; k++) {
        terms[plan->summary_width++] = study->motion.column_terms[ROW_COLUMNS + COLUMN_Q + k];
    }
    plan->programs[PROGRAM_SUMMARY] =
        program_for(study->scope.graph, terms, plan->summary_width, NULL, NULL);
}

/* Its name has the digits after the point, and at least two. One that is there already is passed
 * over. */
static void add_level(struct quantile_levels *levels, int64_t billionths) {
    struct quantile_level level = {billionths, 1000000000};
    int digits = 9;
    for (; digits > 2 && level.parts % 10 == 0; digits--) {
        level.parts /= 10;
        level.whole /= 10;
    }
    snprintf(level.name, sizeof level.name, "q%0*d", digits, (int)level.parts);
    for (int i = 0; i < levels->count; i++) {
        if (strcmp(levels->of[i].name, level.name) == 0) {
            return;
        }
    }
    levels->of[levels->count++] = level;
}

static void read_quantiles(tumble_study *study, const struct node *list) {
    static const int per_cents[USUAL_QUANTILES] = {1, 5, 25, 50, 75, 95, 99};
    struct reader *r = &study->reader;
    for (int i = 0; i < USUAL_QUANTILES; i++) {
        add_level(&study->outcomes.levels, per_cents[i] * 10000000LL);
    }
    if (list && (list->kind != NODE_LIST || list->count > MAX_QUANTILES - USUAL_QUANTILES)) {
        reject(r, list, "must be a list of up to %d shares, such as [0.00135, 0.99865]",
               MAX_QUANTILES - USUAL_QUANTILES);
    }
    EACH_CHILD(node, list) {
        const double billionths = round(1e9 * read_constant(r, node, &study->scope));
        if (billionths < 1 || billionths >= 1e9) {
            reject(r, node, "must be a share between 0 and 1, such as 0.95 for 95%%");
        }
        add_level(&study->outcomes.levels, (int64_t)billionths);
    }
}

void read_output(tumble_study *study, const struct node *node) {
    enum { DEFAULT_TRAJECTORIES = 100, DEFAULT_POINTS = 1000 };
    check_map(&study->reader, node, output_keys);
    read_quantiles(study, field(node, "quantiles"));
    const struct node *every = field(node, "every");
    const struct node *trajectories = field(node, "trajectories");
    read_variables(study, field(node, "variables"));
    if (!every && !trajectories) {
        return;
    }
    study->trajectories = DEFAULT_TRAJECTORIES;
    if (trajectories) {
        const bool all = trajectories->text && strcasecmp(trajectories->text, "all") == 0;
        study->trajectories =
            all ? MAX_MEMBERS
                : read_count(&study->reader, trajectories, &study->scope, 0, MAX_MEMBERS);
    }
    const int64_t stride = study->timeline.steps / DEFAULT_POINTS;
    study->output_every = every ? read_interval(study, every)
                                : (double)(stride ? stride : 1) * fabs(study->timeline.step);
    if (read_switch(&study->reader, field(node, "statistics"), true)) {
        make_summary_program(study, !field(node, "variables"));
        choose_statistics_times(study, node);
    }
}
