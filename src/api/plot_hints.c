/* What plots and the report need to know of the study, as facts of its result. */
#include "analysis/analysis.h"
#include "api/run.h"
#include "study/fields.h"

static void add_choices(const tumble_study *study, tumble_facts *facts) {
    const char *const chosen[][2] = {
        {"x", study->plot_x}, {"y", study->plot_y}, {"color", study->plot_colour}};
    for (int i = 0; i < COUNT(chosen); i++) {
        if (chosen[i][1]) {
            facts_text(facts, "plot", chosen[i][0], "%s", chosen[i][1]);
        }
    }
}

static void add_inputs(const tumble_study *study, tumble_facts *facts) {
    const struct ensemble *ensemble = &study->ensemble;
    for (const struct input *input = ensemble->inputs; input < ensemble->inputs + ensemble->count;
         input++) {
        if (input->kind == INPUT_GRID && input->count > 1 && input->low != input->high) {
            facts_whole(facts, "grids", input->name, input->count);
        }
    }
    for (int i = 0; i < ensemble->width; i++) {
        if (study->outcomes.input_units[i]) {
            facts_text(facts, "units", ensemble->names[i], "%s", study->outcomes.input_units[i]);
        }
    }
    if (ensemble->group > 1) {
        facts_whole(facts, "", "sensitivity_group", ensemble->group);
    }
}

static void add_column(const tumble_study *study, int column, tumble_facts *facts) {
    const struct column_notes *notes = &study->outcomes.notes[column];
    const char *name = study->final_columns[column];
    if (notes->unit) {
        facts_text(facts, "units", name, "%s", notes->unit);
    }
    if (notes->period > 0) {
        facts_real(facts, "plot", make_path("period.%s", name).text, notes->period);
    }
    if (notes->points_down) {
        facts_whole(facts, "plot", make_path("down.%s", name).text, 1);
    }
}

static void add_measure(const tumble_study *study, const struct measure *measure,
                        tumble_facts *facts) {
    const struct node *after = field(measure->node, "after");
    facts_text(facts, "measures", measure->node->key, "%s of %s%s%s",
               measure_keys[measure->kind].name, measure->formula, after ? " after " : "",
               after ? after->text : "");
    if (measure->column >= ROW_COLUMNS) {
        facts_text(facts, "plot", make_path("watches.%s", measure->node->key).text, "%s",
                   study->columns[measure->column]);
    }
}

/* Those that requirements read come first, in their order. The last has no part in the report. */
enum { FOR_MEASURE = MAX_REQUIREMENTS + 1, FOR_STOP, FOR_OBSERVABLE, FOR_TIME, RANKS };

static int rank_of_column(const tumble_study *study, int column) {
    const struct plan *plan = &study->plan;
    const struct column_notes *notes = &study->outcomes.notes[column];
    if (!is_outcome(study, column)) {
        return RANKS;
    }
    return notes->required_by                 ? notes->required_by
           : column >= plan->row_width        ? FOR_MEASURE
           : notes->stops_member              ? FOR_STOP
           : column >= plan->first_observable ? FOR_OBSERVABLE
           : column == ROW_TIME               ? FOR_TIME
                                              : RANKS;
}

static void add_featured(const tumble_study *study, tumble_facts *facts) {
    struct text names = {0};
    for (int rank = 0; rank < RANKS; rank++) {
        for (int column = 0; column < outcome_width(&study->plan); column++) {
            if (rank_of_column(study, column) == rank) {
                text_printf(&names, "%s%s", names.size ? " " : "", study->final_columns[column]);
            }
        }
    }
    facts_take_text(facts, "plot", "featured", &names);
}

void describe_for_plots(const tumble_study *study, tumble_facts *facts) {
    const struct plan *plan = &study->plan;
    add_choices(study, facts);
    add_inputs(study, facts);
    facts_whole(facts, "plot", "first_added", ROW_COLUMNS + plan->model_columns);
    facts_whole(facts, "plot", "end_added", plan->row_width);
    if (plan->chaos) {
        facts_whole(facts, "plot", "indicators", 2 + SPECTRUM_COLUMNS(plan));
        facts_real(facts, "plot", "duration", study->timeline.duration);
    }
    for (int column = 0; column < outcome_width(plan); column++) {
        add_column(study, column, facts);
    }
    for (int i = 0; i < plan->measures; i++) {
        add_measure(study, &study->outcomes.measures[i], facts);
    }
    add_featured(study, facts);
}
