/* What a run records: `observables`, `output` and `plot`. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/study.h"

static void add_observable(tumble_study *study, const char *name, struct term *term) {
    struct plan *plan = &study->plan;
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

double read_span(tumble_study *study, const struct node *node) {
    const double span = read_constant(&study->reader, node, &study->scope);
    if (span < 0) {
        reject(&study->reader, node, "is a time since the start, and cannot be negative");
    }
    if (span > fabs(study->timeline.duration)) {
        warn(&study->reader, node, "is beyond the duration, so no crossing is kept");
    }
    return span;
}

/* Each time with statistics holds memory until the run ends, so their number is bounded. */
static void choose_statistics_times(tumble_study *study, const struct node *node) {
    const int64_t distinct =
        study->ensemble.members < LISTED_MEMBERS ? study->ensemble.members : LISTED_MEMBERS;
    const int64_t width =
        field(node, "variables") ? study->variable_count + 4 : study->plan.row_width;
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
    plan->programs[PROGRAM_OBSERVABLES] =
        program_for(study->scope.graph, study->motion.column_terms + plan->first_observable,
                    plan->row_width - plan->first_observable, NULL, NULL);
}

/* The variables, and then the quaternion if the mean attitude does not find it among them. */
static void make_summary_program(tumble_study *study, bool all_variables) {
    struct plan *plan = &study->plan;
    struct term **terms = NEW(&study->reader, struct term *, study->variable_count + 4);
    for (; plan->summary_width < study->variable_count; plan->summary_width++) {
        terms[plan->summary_width] =
            study->motion.column_terms[study->variables[plan->summary_width]];
    }
    study->attitude_at = plan->dimension ? -1 : all_variables ? COLUMN_Q : plan->summary_width;
    for (int k = 0; k < 4 && study->attitude_at > 0; k++) {
        terms[plan->summary_width++] = study->motion.column_terms[ROW_COLUMNS + COLUMN_Q + k];
    }
    plan->programs[PROGRAM_SUMMARY] =
        program_for(study->scope.graph, terms, plan->summary_width, NULL, NULL);
}

void read_output(tumble_study *study, const struct node *node) {
    enum { DEFAULT_TRAJECTORIES = 100, DEFAULT_POINTS = 1000 };
    check_map(&study->reader, node, KEYS("every", "trajectories", "statistics", "variables"));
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
        choose_statistics_times(study, node);
        make_summary_program(study, !field(node, "variables"));
    }
}

static const char *read_axis(tumble_study *study, const struct node *node) {
    if (!node) {
        return NULL;
    }
    const char *name = read_text(&study->reader, node);
    const int input = find_name(study->ensemble.names, name);
    if (input >= 0) {
        study->scope.used[input] = true;
    } else if (find_name(study->final_columns, name) < 0) {
        reject(&study->reader, node, "'%.80s' is no column, observable or input; %s", name,
               suggest(study->final_columns, name).text);
    }
    return name;
}

void read_plot(tumble_study *study, const struct node *node) {
    check_map(&study->reader, node, KEYS("x", "y", "color"));
    study->plot_colour = read_axis(study, field(node, "color"));
    study->plot_x = read_axis(study, field(node, "x"));
    study->plot_y = read_axis(study, field(node, "y"));
}
