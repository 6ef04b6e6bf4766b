/* The key `stop`, and formulas as programs that the kernel runs after every step. */
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/study.h"

struct assembly {
    tumble_study *study;
    const struct node *at;
    int start, end, depth;
};

static void emit(struct assembly *a, enum code code, int index) {
    a->depth += code <= CODE_TIME ? 1 : code >= CODE_ADD ? -1 : 0;
    if (a->end == MAX_INSTRUCTIONS || a->end - a->start == MAX_PROGRAM || a->depth > MAX_DEPTH) {
        reject(&a->study->reader, a->at,
               "this observable is too long to be checked at every step; simplify it");
    }
    a->study->plan.may_jump |=
        code == CODE_DIVIDE && a->study->plan.code[a->end - 1] % CODES != CODE_PARAMETER;
    a->study->plan.code[a->end++] = (int)code + CODES * index;
}

static void emit_parameter(struct assembly *a, struct formula value) {
    emit(a, CODE_PARAMETER, a->study->plan.parameters);
    *add_parameters(a->study, 1) = value;
}

static _Noreturn void unsupported(const struct assembly *a, const char *what) {
    reject(&a->study->reader, a->at,
           "'%s' uses %s; what is checked at every step may use the state's columns, t, inputs, + "
           "- * /, ^2, sqrt, abs, min, max, sin and cos",
           a->at->text, what);
}

static void emit_formula(struct assembly *a, const struct formula *formula);

static void emit_column(struct assembly *a, int column) {
    const tumble_study *study = a->study;
    if (column >= study->first_observable) {
        emit_formula(a, &study->observables[column - study->first_observable].formula);
    } else if (column == ROW_TIME) {
        emit(a, CODE_TIME, 0);
    } else if (column >= ROW_COLUMNS && column < ROW_COLUMNS + study->model_columns) {
        a->study->plan.program_columns |= 1 << (column - ROW_COLUMNS);
        emit(a, CODE_COLUMN, column - ROW_COLUMNS);
    } else {
        unsupported(a, study->columns[column]);
    }
}

static void emit_function(struct assembly *a, const char *name) {
    static const enum code codes[] = {CODE_ROOT,   CODE_ABSOLUTE, CODE_SINE,
                                      CODE_COSINE, CODE_LEAST,    CODE_MOST};
    const int index = find_name(KEYS("sqrt", "abs", "sin", "cos", "min", "max"), name);
    if (index < 0) {
        unsupported(a, name);
    }
    emit(a, codes[index], 0);
}

static void emit_formula(struct assembly *a, const struct formula *formula) {
    if (is_constant(formula)) {
        emit_parameter(a, *formula);
    }
    for (int i = 0; i < formula->count; i++) {
        const struct operation *op = &formula->operations[i];
        if (op->code == OP_NUMBER && op->number == 2 && i + 1 < formula->count &&
            op[1].code == OP_POWER) {
            emit(a, CODE_SQUARE, 0);
            i++;
        } else if (op->code == OP_NUMBER || op->code == OP_INPUT) {
            emit_parameter(a, (struct formula){op, 1, 0});
        } else if (op->code == OP_COLUMN) {
            emit_column(a, op->index);
        } else if (op->code == OP_UNARY || op->code == OP_BINARY) {
            emit_function(a, formula_functions[op->index].name);
        } else if (op->code == OP_NEGATE) {
            emit(a, CODE_NEGATE, 0);
        } else if (op->code <= OP_DIVIDE) {
            emit(a, (enum code)(CODE_ADD + (op->code - OP_ADD)), 0);
        } else {
            unsupported(a, op->code == OP_POWER ? "a power other than 2" : "a comparison");
        }
    }
}

void add_program(tumble_study *study, const struct node *variable, struct formula threshold,
                 bool below) {
    struct plan *plan = &study->plan;
    const char *name = read_text(&study->reader, variable);
    const int column = find_name(study->columns, name);
    if (column < 0) {
        reject(&study->reader, variable, "'%.80s' is no column or observable; %s", name,
               suggest(study->columns + ROW_COLUMNS, name).text);
    }
    struct assembly a = {study, variable, plan->program_at[plan->stops],
                         plan->program_at[plan->stops]};
    if (below) {
        emit_parameter(&a, threshold);
    }
    emit_column(&a, column);
    if (!below) {
        emit_parameter(&a, threshold);
    }
    emit(&a, CODE_SUBTRACT, 0);
    plan->program_at[plan->stops + 1] = a.end;
}

static void add_stop(tumble_study *study, const struct node *stop, const char *side) {
    struct reader *r = &study->reader;
    const struct node *variable = required(r, stop, "variable");
    const struct node *threshold = field(stop, side);
    if (study->plan.stops == MAX_STOPS) {
        reject(r, stop, "the study is over the limit of %d stop conditions", MAX_STOPS);
    }
    add_program(study, variable, formula_parse(r, threshold, &study->scope),
                strcmp(side, "below") == 0);
    char name[256];
    snprintf(name, sizeof name, "%s %s %.100s", variable->text, side, threshold->text);
    study->stop_names[study->plan.stops++] = copy_text(r, name, strlen(name));
}

void read_stops(tumble_study *study, const struct node *list) {
    struct reader *r = &study->reader;
    if (list && list->kind != NODE_LIST) {
        reject(r, list, "must be a list, such as [{variable: z, above: 100}]");
    }
    EACH_CHILD(stop, list) {
        check_map(r, stop, KEYS("variable", "above", "below"));
        if (!field(stop, "above") && !field(stop, "below")) {
            reject(r, stop, "needs a threshold, `above` or `below`");
        }
        for (const char *const *side = KEYS("above", "below"); *side; side++) {
            if (field(stop, *side)) {
                add_stop(study, stop, *side);
            }
        }
    }
}
