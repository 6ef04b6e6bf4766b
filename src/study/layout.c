/* A study's rows, from the tables of kernels/layout.h. */
#include <string.h>

#include "base/names.h"
#include "study/body_n.h"
#include "study/fields.h"
#include "study/study.h"

#define BLOCK(name, rows, columns, ...) {rows, columns, {__VA_ARGS__}},
const struct block row_blocks[BLOCKS] = {MODEL_BLOCKS(BLOCK) ADDED_BLOCKS(BLOCK)
                                             FINAL_BLOCKS(BLOCK)};

bool is_state_column(const struct plan *plan, int column) {
    int c = column - ROW_COLUMNS;
    if (column >= plan->user_column && column < plan->user_column + plan->user_states) {
        return true;
    }
    if (c < 0 || c >= plan->model_columns || plan->dimension) {
        return c >= 0 && c < plan->model_columns - 1; /* a body-n's energy comes last */
    }
    const struct block *block = row_blocks;
    for (; c >= block->columns; block++) {
        c -= block->columns;
    }
    return block->state_rows > 0;
}

static void add_columns(tumble_study *study, const char *const *names, int count) {
    memcpy(study->columns + study->plan.row_width, names, (size_t)count * sizeof *names);
    study->plan.row_width += count;
}

static void add_state_rows(struct plan *plan, enum block_id id, int more) {
    plan->state_at[id] = plan->state_rows;
    plan->state_rows += row_blocks[id].state_rows + more;
}

static void add_block(tumble_study *study, enum block_id id) {
    study->plan.column_at[id] = study->plan.row_width;
    add_columns(study, row_blocks[id].names, row_blocks[id].columns);
}

static void add_spectrum_columns(tumble_study *study) {
    for (int k = 1; k <= SPECTRUM_COLUMNS(&study->plan); k++) {
        char name[32];
        snprintf(name, sizeof name, "lyapunov_%d", k);
        add_columns(
            study,
            KEYS(k > study->plan.spectrum ? "sali" : copy_text(&study->reader, name, strlen(name))),
            1);
    }
}

static void add_tangent_rows(struct plan *plan, int tangents) {
    add_state_rows(plan, BLOCK_TANGENTS, TANGENT_ROW(plan, tangents) - TANGENTS_ROWS);
}

void add_count_rows(struct plan *plan) {
    add_state_rows(plan, BLOCK_COUNT,
                   plan->gauges ? COUNT_GAUGES(plan) + plan->gauges * GAUGE_ROWS - COUNT_ROWS : 0);
}

void add_shot_rows(struct plan *plan) {
    const int found = FOUND_COORDINATE(plan, plan->coordinates);
    add_tangent_rows(plan, plan->coordinates);
    add_state_rows(plan, BLOCK_SHOT, plan->user_states + found);
    plan->column_at[BLOCK_SHOT] = plan->final_width;
    plan->final_width += found + 3;
}

static void add_user_columns(tumble_study *study) {
    struct plan *plan = &study->plan;
    plan->column_at[BLOCK_USER] = plan->user_column = plan->user_states ? plan->row_width : 0;
    for (int i = 0; i < plan->user_states; i++) {
        const struct node *node = study->user_nodes[i];
        if (find_name(study->columns, node->key) >= 0 ||
            find_name(study->ensemble.names, node->key) >= 0) {
            reject(&study->reader, node,
                   "a column or an input has this name already; choose another");
        }
        add_columns(study, &node->key, 1);
    }
}

static int reads_of_column(const tumble_study *study, int column) {
    const struct plan *plan = &study->plan;
    const int c = column - ROW_COLUMNS;
    if (column == ROW_TIME) {
        return READS_TIME;
    }
    if (plan->chaos && column >= plan->column_at[BLOCK_CHAOS] &&
        column < plan->column_at[BLOCK_CHAOS] + 2 + SPECTRUM_COLUMNS(plan)) {
        return READS_INDICATOR;
    }
    if (plan->user_states && column >= plan->user_column) {
        return field(study->user_nodes[column - plan->user_column], "rate") ? READS_CONTINUOUS
                                                                            : READS_HELD;
    }
    return c >= 0 && c < plan->model_columns && !plan->dimension ? 1 << c : READS_OTHER;
}

static int count_of(const struct node *node) { return node ? node->count : 0; }

void lay_out_rows(tumble_study *study, const struct node *root) {
    struct plan *plan = &study->plan;
    const int n = plan->dimension;
    plan->inputs = study->ensemble.width;
    plan->model_columns = n ? n * n + n * (n - 1) / 2 + 1 : plan->vehicle ? COLUMNS : BODY_COLUMNS;
    plan->state_rows = n ? 2 * n * n : STATE_ROWS + plan->user_states;
    plan->record_rows = n ? RECORD_COLUMNS + plan->model_columns
                          : RECORD_USER + plan->user_states + SPECTRUM_COLUMNS(plan);

    const int most = ROW_COLUMNS + plan->model_columns + ALL_COLUMNS + ATTITUDE_NAMES +
                     SPECTRUM_COLUMNS(plan) + plan->user_states + count_of(field(root, "define")) +
                     count_of(field(root, "observables"));
    study->columns = NEW(&study->reader, const char *, most + 1);
    study->outcomes.notes = NEW(&study->reader, struct column_notes,
                                most + MAX_MEASURES + row_blocks[BLOCK_CLOCK].columns);
    add_columns(study, KEYS("member", "t", "status"), ROW_COLUMNS);
    if (n) {
        name_body_n_columns(study, study->columns + ROW_COLUMNS);
        plan->row_width += plan->model_columns;
    }
    for (int id = 0; plan->row_width < ROW_COLUMNS + plan->model_columns; id++) {
        add_columns(study, row_blocks[id].names, row_blocks[id].columns);
    }
    if (plan->chaos) {
        add_block(study, BLOCK_CHAOS);
        add_spectrum_columns(study);
    }
    if (field(root, "stop")) {
        add_block(study, BLOCK_STOP);
    }
    add_user_columns(study);
    plan->first_observable = plan->row_width;

    study->motion = study->scope;
    study->motion.columns = study->columns;
    study->motion.column_terms = NEW(&study->reader, struct term *, most);
    study->motion.attitude_terms = n ? NULL : NEW(&study->reader, struct term *, ATTITUDE_NAMES);
    for (int c = 0; c < plan->row_width; c++) {
        study->motion.column_terms[c] =
            column_term(study->scope.graph, c, reads_of_column(study, c));
    }
}

/* An input, an observable or a measure keeps its name, and the built-in column gets an underscore.
 */
static const char *unused_name(tumble_study *study, const char *name) {
    while (find_name(study->final_columns, name) >= 0 ||
           find_name(study->ensemble.names, name) >= 0) {
        const size_t size = strlen(name) + 2;
        char *longer = NEW(&study->reader, char, size);
        snprintf(longer, size, "%s_", name);
        name = longer;
    }
    return name;
}

bool has_times(const tumble_study *study) { return study->output_every > 0 || study->period > 0; }

void lay_out_final_rows(tumble_study *study) {
    struct plan *plan = &study->plan;
    const enum block_id id = plan->method == METHOD_adaptive ? BLOCK_CLOCK : BLOCK_STEP_ERROR;
    const bool is_watched = plan->watched_at[WATCH_KINDS] > 0;
    if (plan->chaos) {
        add_state_rows(plan, BLOCK_CHAOS, plan->tangents);
        add_tangent_rows(plan, plan->tangents + (id == BLOCK_CLOCK));
    }
    add_state_rows(plan, id, 2 * plan->user_states);
    const bool keeps_terms = has_times(study) || plan->gauges || plan->section_senses;
    plan->between_terms = id == BLOCK_CLOCK && (keeps_terms || is_watched) ? plan->order - 1 : 0;
    if (plan->between_terms && keeps_terms) {
        plan->keeps_terms = 1;
        plan->state_rows += TERM_AT(plan, plan->between_terms);
    }
    if (study->section.count > 0) {
        add_count_rows(plan);
    }
    if (plan->gauges) {
        add_state_rows(plan, BLOCK_MEASURES, plan->gauges * GAUGE_ROWS);
        plan->record_rows += plan->gauges * GAUGE_ROWS;
    }
    if (is_watched) {
        const int pushes = id == BLOCK_CLOCK ? 0 : study->watched[WATCH_PUSHES].count;
        add_state_rows(plan, BLOCK_WATCH, WATCH_MISSED(plan, pushes) - WATCH_ROWS);
    }
    const int width = plan->column_at[id] = outcome_width(plan);
    plan->final_width = width + row_blocks[id].columns;
    study->final_columns = NEW(&study->reader, const char *, plan->final_width + 1);
    for (int c = 0; c < plan->final_width; c++) {
        study->final_columns[c] = c < plan->row_width ? study->columns[c]
                                  : c < width
                                      ? study->outcomes.measures[c - plan->row_width].node->key
                                      : unused_name(study, row_blocks[id].names[c - width]);
    }
}
