/* What a run records: `observables`, `section`, `output` and `plot`. */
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
    struct observable *list = NEW(r, struct observable, most);
    const int n = study->plan.dimension;
    study->observables = list;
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

    struct scope scope = study->scope;
    scope.columns = study->columns;
    EACH_CHILD(node, observables) {
        const char *name = read_new_name(r, node, node->key);
        if (find_name(study->columns, name) >= 0) {
            reject(r, node, "a column has this name already; choose another");
        }
        if (node->kind != NODE_NULL) {
            list[study->observable_count++] =
                (struct observable){name, formula_parse(r, node, &scope)};
            study->columns[study->row_width++] = name;
        }
    }
}

/* The model's column with this name. */
static int state_column(tumble_study *study, const struct node *at, const char *name) {
    const char *names[COLUMNS + 1] = {0};
    memcpy(names, fixed_columns + ROW_COLUMNS, sizeof *names * (size_t)study->model_columns);
    const int column = find_name(names, name);
    if (column < 0 && find_name(study->columns, name) >= 0) {
        reject(&study->reader, at,
               "'%s' is no column of the state; an observable can be the section's `variable`, and "
               "equal times its `period`",
               name);
    }
    if (column < 0) {
        reject(&study->reader, at, "this model has no column '%.80s'; %s", name,
               suggest(names, name).text);
    }
    return column;
}

static void read_weights(tumble_study *study, const struct node *section,
                         struct formula weights[COLUMNS]) {
    struct reader *r = &study->reader;
    const struct node *variable = field(section, "variable");
    const struct node *plane = field(section, "plane");
    if (variable) {
        weights[state_column(study, variable, read_text(r, variable))].value = 1;
    } else if (plane->kind != NODE_MAP) {
        reject(r, plane, "must give a weight to each of its columns, as in {vz: 1, wy: 0.3}");
    }
    EACH_CHILD(term, plane) {
        weights[state_column(study, term, term->key)] = formula_parse(r, term, &study->scope);
    }
}

static void read_plane(tumble_study *study, const struct node *section, struct formula value) {
    struct plan *plan = &study->plan;
    struct formula weights[COLUMNS] = {0};
    read_weights(study, section, weights);
    plan->section_at = plan->parameters;
    *add_parameters(study, 1) = value;
    for (int c = 0; c < COLUMNS; c++) {
        if (!is_zero(&weights[c])) {
            plan->section_columns |= 1 << c;
            *add_parameters(study, 1) = weights[c];
        }
    }
    if (!plan->section_columns) {
        reject(&study->reader, field(section, "plane"), "needs a weight that is not zero");
    }
}

static double read_interval(tumble_study *study, const struct node *node) {
    const double interval = read_positive(&study->reader, node, &study->scope);
    if (fabs(study->timeline.duration) / interval > (double)MAX_STEPS) {
        reject(&study->reader, node, "the duration holds more than the limit of %g such intervals",
               (double)MAX_STEPS);
    }
    return interval;
}

void read_section(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    if (!node) {
        return;
    }
    check_map(r, node, KEYS("variable", "plane", "period", "value", "direction"));
    if (one_of(r, node, KEYS("variable", "plane", "period")) < 0) {
        reject(r, node, "needs one of the keys variable, plane and period");
    }
    if (field(node, "period")) {
        one_of(r, node, KEYS("period", "value"));
        one_of(r, node, KEYS("period", "direction"));
        study->period = read_interval(study, field(node, "period"));
        return;
    }

    if (plan->dimension) {
        reject(r, node, "a body-n has sections by `period` alone");
    }
    const struct node *variable = field(node, "variable");
    const struct formula value = field(node, "value")
                                     ? formula_parse(r, field(node, "value"), &study->scope)
                                     : (struct formula){0};
    if (variable && find_name(study->columns, read_text(r, variable)) >= study->first_observable) {
        add_program(study, variable, value, false);
    } else {
        read_plane(study, node, value);
    }

    /* A direction is that of increasing time, and a sense that of the integration. */
    const struct node *direction = field(node, "direction");
    const int chosen = direction ? read_choice(r, direction, KEYS("up", "down", "both")) : 0;
    const bool rising = (chosen == 0) == (study->timeline.step > 0);
    plan->section_senses = chosen == 2 ? SENSE_RISING | SENSE_FALLING
                           : rising    ? SENSE_RISING
                                       : SENSE_FALLING;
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
