/* Under a tolerance, each switch in a force or a rate keeps one branch through a step, and guards
 * tell where it should have changed (kernels/adaptive/switches.h). A branch is a number that
 * PROGRAM_BRANCHES works out at the step's start. A guard is above zero once it is out of date.
 *
 * Switches at times that breaks.c has solved for need neither, since steps end there anyway. Those
 * beyond the limits stay as they are, and are found as pulses are. */
#include "study/written.h"
#include "target/precision.h"

struct holding {
    tumble_study *study;
    struct graph *graph;
    struct term *branches[MAX_BRANCHES];
    const struct term *term; /* that is being held */
    bool has_missed;         /* there was no room for some */
};

enum { MOST_BRANCHES_A_SWITCH = 5, MOST_GUARDS_A_SWITCH = 2 };

static struct term *branch(struct holding *h, struct term *at_start) {
    const int i = h->study->plan.branches++;
    h->branches[i] = at_start;
    return column_term(h->graph, BRANCH_COLUMN + i, READS_BRANCH);
}

static void add_guard(struct holding *h, struct term *guard) {
    add_watched(h->study, WATCH_GUARDS, guard, formula_with(h->term));
}

static struct term *number(const struct holding *h, double value) {
    return number_term(h->graph, value);
}

static struct term *choice(const struct holding *h, struct term *test, struct term *a,
                           struct term *otherwise) {
    return operation_term(h->graph, OP_choose, test, a, otherwise);
}

/* The branch of a test that holds where `lead` is above zero. */
static struct term *held_test(struct holding *h, struct term *test, struct term *lead) {
    struct term *held = branch(h, test);
    add_guard(h, choice(h, held, UNARY(h->graph, negate, lead), lead));
    return held;
}

/* The branch of a whole number n, which is right while a lies from n + shift to n + shift + 1. */
static struct term *held_whole(struct holding *h, struct term *whole, struct term *a,
                               double shift) {
    struct graph *graph = h->graph;
    struct term *held = branch(h, whole);
    add_guard(h, BINARY(graph, subtract, BINARY(graph, add, held, number(h, shift)), a));
    add_guard(h, BINARY(graph, subtract, a, BINARY(graph, add, held, number(h, shift + 1))));
    return held;
}

static struct term *held_sign(struct holding *h, struct term *term, struct term *a) {
    struct graph *graph = h->graph;
    struct term *held = branch(h, term);
    add_guard(h, choice(h, held, UNARY(graph, negate, BINARY(graph, multiply, held, a)),
                        UNARY(graph, abs, a)));
    return held;
}

static struct term *held_equality(struct holding *h, struct term *term, struct term *gap) {
    struct term *held = branch(h, term);
    struct term *size = UNARY(h->graph, abs, gap);
    add_guard(h, term->operation == OP_equal ? choice(h, held, size, number(h, -1))
                                             : choice(h, held, number(h, -1), size));
    return held;
}

/* Like min() and max() themselves, it is no number if either operand is none. */
static struct term *held_extreme(struct holding *h, struct term *term, struct term *a,
                                 struct term *b) {
    struct graph *graph = h->graph;
    const bool is_min = term->operation == OP_min;
    struct term *test = operation_term(graph, is_min ? OP_less : OP_greater, term->operands[0],
                                       term->operands[1], NULL);
    struct term *lead = BINARY(graph, subtract, is_min ? b : a, is_min ? a : b);
    struct term *held = choice(h, held_test(h, test, lead), a, b);
    return term->may_be_undefined ? choice(h, BINARY(graph, equal, lead, lead), held, term) : held;
}

static struct term *held_modulo(struct holding *h, struct term *term, struct term *a,
                                struct term *b) {
    struct graph *graph = h->graph;
    struct term *multiple = BINARY(graph, subtract, term->operands[0], term);
    struct term *whole = UNARY(graph, rint, BINARY(graph, divide, multiple, term->operands[1]));
    struct term *held = held_whole(h, whole, BINARY(graph, divide, a, b), 0);
    return operation_term(graph, OP_fused, UNARY(graph, negate, held), b, a);
}

/* It goes on past ±π, where y changes its sign at a negative x. */
static struct term *held_angle(struct holding *h, struct term *term, struct term *y,
                               struct term *x) {
    struct graph *graph = h->graph;
    struct term *zero = number(h, 0);
    struct term *side =
        branch(h, choice(h, BINARY(graph, less, term, zero), number(h, -1), number(h, 1)));
    struct term *guard =
        UNARY(graph, negate, BINARY(graph, max, BINARY(graph, multiply, side, y), x));
    struct term *angle = BINARY(graph, atan2, y, x);
    struct term *has_wrapped =
        BINARY(graph, less, BINARY(graph, multiply, side, angle), number(h, -PI / 2));
    add_guard(h, guard);
    return choice(h, has_wrapped, operation_term(graph, OP_fused, side, number(h, 2 * PI), angle),
                  angle);
}

/* The straight piece that its argument starts on. */
static struct term *held_curve(struct holding *h, struct term *term, struct term *x) {
    struct graph *graph = h->graph;
    struct term *start = term->operands[0];
    struct term *before = branch(h, curve_term(graph, CURVE_BEFORE, term->index, start));
    struct term *after = branch(h, curve_term(graph, CURVE_AFTER, term->index, start));
    struct term *slope = branch(h, curve_term(graph, CURVE_SLOPE, term->index, start));
    add_guard(h, BINARY(graph, subtract, before, x));
    add_guard(h, BINARY(graph, subtract, x, after));
    if (term->operation == CURVE_SLOPE) {
        return slope;
    }
    struct term *way = BINARY(graph, subtract, x, branch(h, start));
    return operation_term(graph, OP_fused, way, slope, branch(h, term));
}

/* The form of a switch over the held forms of its operands, or NULL if the term is none. The kink
 * of abs() in a speed or a state is that of drag, which is too slight to end steps for. */
static struct term *held_form(struct holding *h, struct term *term, struct term *a,
                              struct term *b) {
    struct graph *graph = h->graph;
    switch (term->operation) {
    case OP_less:
    case OP_at_most:
        return held_test(h, term, BINARY(graph, subtract, b, a));
    case OP_greater:
    case OP_at_least:
        return held_test(h, term, BINARY(graph, subtract, a, b));
    case OP_equal:
    case OP_unequal:
        return held_equality(h, term, BINARY(graph, subtract, a, b));
    case OP_sign:
        return held_sign(h, term, a);
    case OP_abs:
        return term->reads & (READS_MOTION | READS_CONTINUOUS)
                   ? NULL
                   : choice(
                         h,
                         held_test(h, BINARY(graph, greater, term->operands[0], number(h, 0)), a),
                         a, UNARY(graph, negate, a));
    case OP_min:
    case OP_max:
        return held_extreme(h, term, a, b);
    case OP_floor:
        return held_whole(h, term, a, 0);
    case OP_ceil:
        return held_whole(h, term, a, -1);
    case OP_round:
    case OP_rint:
        return held_whole(h, term, a, -0.5);
    case OP_mod:
        return held_modulo(h, term, a, b);
    case OP_atan2:
        return !b || b->operation == OP_sqrt || b->operation == OP_hypot
                   ? NULL
                   : held_angle(h, term, a, b);
    case CURVE_VALUE:
    case CURVE_SLOPE:
        return held_curve(h, term, a);
    default:
        return NULL;
    }
}

static struct term *held_term(struct holding *h, struct term *term) {
    const tumble_study *study = h->study;
    if (is_steady(term) || !term->operands[0] || term->is_smooth) {
        return term;
    }
    const bool has_room = study->plan.branches + MOST_BRANCHES_A_SWITCH <= MAX_BRANCHES &&
                          study->watched[WATCH_GUARDS].count + MOST_GUARDS_A_SWITCH <= MAX_GUARDS;
    h->term = term;
    struct term *held = has_room ? held_form(h, term, term->operands[0]->image,
                                             term->operands[1] ? term->operands[1]->image : NULL)
                                 : NULL;
    held = held ? held : over_images(h->graph, term);
    h->has_missed |= !has_room && !is_steady(held);
    held->origin = held->origin || !held->operands[0] ? held->origin : term->origin;
    return held;
}

bool hold_switches(tumble_study *study, struct term *const *terms, int count, struct term **held) {
    struct holding h = {study, study->scope.graph};
    EACH_LISTED(term, listing_of(h.graph, terms, count, true)) {
        term->image = held_term(&h, term);
    }
    for (int i = 0; i < count; i++) {
        held[i] = terms[i] ? terms[i]->image : NULL;
    }
    make_step_program(study, PROGRAM_BRANCHES, h.branches, study->plan.branches);
    return !h.has_missed;
}

struct term *held_where_defined(struct graph *graph, struct term *held, struct term *term) {
    return held != term && held->may_be_undefined
               ? operation_term(graph, OP_choose, BINARY(graph, equal, held, held), held, term)
               : held;
}
