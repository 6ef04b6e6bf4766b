/* PROGRAM_BREAKS: the times at which a formula jumps or bends because of the time itself, as
 * `t > 5`, `thrust(t - delay)` or `mod(t, 10) < 1` do. Each is found by undoing the operations that
 * lie between t and that place. The kernel takes the nearest that is ahead. A step then ends on a
 * point of a log with no search and no try lost, which the guards of switches.c would cost it. */
#include "study/written.h"

struct search {
    struct graph *graph;
    struct term *times[MAX_BREAKS + 1];
    int count, tries; /* both may pass their limits */
    bool is_stuck;    /* on an operation that cannot be undone */
};

enum { MOST_TRIES = 64 * MAX_BREAKS };

static bool follows_time(const struct term *term) {
    return (term->reads & ~READS_HELD) == READS_TIME;
}

static void solve(struct search *s, struct term *term, struct term *value);

/* Where mod(a, b) has this value: in its present period, and in the one on either side. */
static void solve_modulo(struct search *s, struct term *term, struct term *value) {
    struct graph *graph = s->graph;
    struct term *at = BINARY(graph, add, BINARY(graph, subtract, term->operands[0], term), value);
    solve(s, term->operands[0], at);
    solve(s, term->operands[0], BINARY(graph, add, at, term->operands[1]));
    solve(s, term->operands[0], BINARY(graph, subtract, at, term->operands[1]));
}

/* The value that the operand which moves must have, where the other one is steady; or NULL. */
static struct term *undone(struct graph *graph, const struct term *term, int moving,
                           struct term *value) {
    struct term *other = term->operands[1 - moving];
    switch (term->operation) {
    case OP_negate:
        return UNARY(graph, negate, value);
    case OP_add:
        return BINARY(graph, subtract, value, other);
    case OP_subtract:
        return moving == 0 ? BINARY(graph, add, value, other)
                           : BINARY(graph, subtract, other, value);
    case OP_multiply:
        return BINARY(graph, divide, value, other);
    case OP_divide:
        return moving == 0 ? BINARY(graph, multiply, value, other)
                           : BINARY(graph, divide, other, value);
    case OP_square:
        return UNARY(graph, sqrt, value);
    case OP_abs:
        return value;
    default:
        return NULL;
    }
}

/* Adds the times at which a term that follows the time has this value. */
static void solve(struct search *s, struct term *term, struct term *value) {
    if (++s->tries > MOST_TRIES || !follows_time(term)) {
        s->is_stuck = true;
        return;
    }
    if (term->operation == LEAF_COLUMN) {
        s->times[s->count < MAX_BREAKS ? s->count : MAX_BREAKS] = value;
        s->count++;
        return;
    }
    const int moving = is_steady(term->operands[0]);
    if (term->operands[1] && !is_steady(term->operands[1 - moving])) {
        s->is_stuck = true;
        return;
    }
    if (term->operation == OP_mod && moving == 0) {
        solve_modulo(s, term, value);
        return;
    }
    value = undone(s->graph, term, moving, value);
    s->is_stuck |= !value;
    if (value) {
        solve(s, term->operands[moving], value);
    }
    if (value && (term->operation == OP_abs || term->operation == OP_square)) {
        solve(s, term->operands[0], UNARY(s->graph, negate, value));
    }
}

/* Where a passes a whole number, less `shift`. */
static void solve_rounding(struct search *s, struct term *a, double shift) {
    struct graph *graph = s->graph;
    struct term *whole = UNARY(graph, floor, BINARY(graph, add, a, number_term(graph, shift)));
    solve(s, a, BINARY(graph, subtract, whole, number_term(graph, shift)));
    solve(s, a, BINARY(graph, add, whole, number_term(graph, 1 - shift)));
}

static void add_breaks_of(struct search *s, struct term *term) {
    struct term *a = term->operands[0];
    struct term *b = term->operands[1];
    const int operation = term->operation;
    if (term->operation == CURVE_VALUE || term->operation == CURVE_SLOPE) {
        solve(s, a, curve_term(s->graph, CURVE_BEFORE, term->index, a));
        solve(s, a, curve_term(s->graph, CURVE_AFTER, term->index, a));
    } else if (operation == OP_abs || operation == OP_sign) {
        solve(s, a, number_term(s->graph, 0));
    } else if (operation == OP_floor || operation == OP_ceil || operation == OP_round ||
               operation == OP_rint) {
        solve_rounding(s, a, operation == OP_floor || operation == OP_ceil ? 0 : 0.5);
    } else if (operation == OP_mod) {
        solve(s, term, number_term(s->graph, 0));
    } else if (operation == OP_min || operation == OP_max ||
               (operation >= OP_less && operation <= OP_at_least)) {
        if (is_steady(a) || is_steady(b)) {
            solve(s, is_steady(a) ? b : a, is_steady(a) ? a : b);
        }
    }
}

void make_breaks_program(tumble_study *study, struct term *const *terms, int count) {
    struct search s = {study->scope.graph};
    EACH_LISTED(term, listing_of(s.graph, terms, count, true)) {
        if (follows_time(term) && term->operands[0]) {
            const int before = s.count;
            s.tries = 0;
            s.is_stuck = false;
            add_breaks_of(&s, term);
            s.count = s.count > MAX_BREAKS ? before : s.count;
            term->is_smooth =
                s.count > before && !s.is_stuck && study->plan.method == METHOD_adaptive;
        }
    }
    study->plan.breaks = s.count;
    study->plan.backwards = s.count > 0 && study->timeline.duration < 0;
    make_step_program(study, PROGRAM_BREAKS, s.times, study->plan.breaks);
}
