/* What a run records: `observables`, `output` and `plot`. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/body_n.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/study.h"

static const char *const fixed_columns[ROW_COLUMNS + COLUMNS] = {
    "member", "t",      "status", "qw", "qx", "qy", "qz", "wx", "wy", "wz", "lx", "ly",
    "lz",     "energy", "x",      "y",  "z",  "vx", "vy", "vz", "px", "py", "pz"};

void read_columns(tumble_study *study, const struct node *root) {
    const struct node *observables = field(root, "observables");
    struct reader *r = &study->reader;
    if (observables && observables->kind != NODE_MAP) {
        reject(r, observables, "must be a map from names to formulas");
    }
    const int most = observables ? observables->count : 0;
    const int n = study->plan.dimension;
    study->model_columns = n                     ? n * n + n * (n - 1) / 2 + 1
                           : study->plan.vehicle ? COLUMNS
                                                 : BODY_COLUMNS;
    study->row_width = ROW_COLUMNS + study->model_columns;
    study->columns = NEW(r, const char *, study->row_width + most + 4);
    memcpy(study->columns, fixed_columns,
           sizeof *fixed_columns * (size_t)(n ? ROW_COLUMNS : study->row_width));
    if (n) {
        name_body_n_columns(study, study->columns + ROW_COLUMNS);
    }

    if (study->plan.chaos) {
        study->chaos_column = study->row_width;
        study->columns[study->row_width++] = "lyapunov";
        study->columns[study->row_width++] = "megno";
    }
    if (field(root, "stop")) {
        study->stop_column = study->row_width;
        study->columns[study->row_width++] = "stop";
    }
    study->first_observable = study->row_width;

    struct term **terms = NEW(r, struct term *, study->row_width + most);
    for (int c = 0; c < study->row_width; c++) {
        terms[c] = leaf_term(study->scope.graph, LEAF_COLUMN, c);
    }
    study->motion = study->scope;
    study->motion.columns = study->columns;
    study->motion.column_terms = terms;
    study->motion.attitude_terms = n ? NULL : NEW(r, struct term *, ATTITUDE_NAMES);
    EACH_CHILD(node, observables) {
        const char *name = read_new_name(r, node, node->key);
        if (find_name(study->columns, name) >= 0) {
            reject(r, node, "a column has this name already; choose another");
        }
        if (node->kind != NODE_NULL) {
            terms[study->row_width] = formula_parse(r, node, &study->motion).term;
            study->columns[study->row_width++] = name;
        }
    }
    study->plan.programs[PROGRAM_OBSERVABLES] =
        program_for(study->scope.graph, terms + study->first_observable,
                    study->row_width - study->first_observable, NULL, NULL);
}

struct term *read_quantity(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const char *text = read_text(r, node);
    const int column = find_name(study->columns, text);
    if (column >= 0) {
        return study->motion.column_terms[column];
    }
    if (name_length(text) == strlen(text) && find_name(study->ensemble.names, text) < 0 &&
        !attitude_term(&study->motion, text)) {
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

/* Each time with statistics holds memory until the run ends, so their number is bounded. */
static void choose_statistics_times(tumble_study *study, const struct node *node) {
    const int64_t distinct =
        study->ensemble.members < SKETCH_CELLS ? study->ensemble.members : SKETCH_CELLS;
    const int64_t fitting = STATISTICS_BYTES / ((int64_t)study->row_width * (256 + 32 * distinct));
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

void read_output(tumble_study *study, const struct node *node) {
    enum { DEFAULT_TRAJECTORIES = 100, DEFAULT_POINTS = 1000 };
    check_map(&study->reader, node, KEYS("every", "trajectories", "statistics"));
    const struct node *every = field(node, "every");
    const struct node *trajectories = field(node, "trajectories");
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
    } else if (find_name(study->columns, name) < 0) {
        reject(&study->reader, node, "'%.80s' is no column, observable or input; %s", name,
               suggest(study->columns, name).text);
    }
    return name;
}

void read_plot(tumble_study *study, const struct node *node) {
    check_map(&study->reader, node, KEYS("x", "y", "color"));
    study->plot_colour = read_axis(study, field(node, "color"));
    study->plot_x = read_axis(study, field(node, "x"));
    study->plot_y = read_axis(study, field(node, "y"));
}
