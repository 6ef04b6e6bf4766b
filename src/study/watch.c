/* PROGRAM_RANGES, and the tracks that it starts from. Arithmetic on ranges forgets that two
 * operands move together, so each formula is cut as late as samples can be trusted: at its largest
 * parts that are polynomials of low degree in the columns. */
#include "study/watch.h"

#include "study/algebra.h"
#include "study/gradient.h"
#include "study/step_programs.h"

enum { TRACK_DEGREE = 4 };

static const int most_watched[WATCH_KINDS] = {1, MAX_STOPS, MAX_GUARDS, MAX_GAUGES, MAX_PUSHES};

void add_watched(tumble_study *study, enum watch_kind kind, struct term *term,
                 const struct node *origin) {
    struct watch_list *list = &study->watched[kind];
    if (!list->items) {
        list->items = NEW(&study->reader, struct watched, most_watched[kind]);
    }
    list->items[list->count++] = (struct watched){term, origin};
}

const struct node *watched_origin(const tumble_study *study, int64_t number) {
    for (int kind = 0; kind < WATCH_KINDS && number >= 0; number -= study->watched[kind++].count) {
        if (number < study->watched[kind].count) {
            return study->watched[kind].items[number].origin;
        }
    }
    return NULL;
}

static bool is_arithmetic(const struct term *term) {
    const int operation = term->operation;
    return operation == OP_negate || operation == OP_add || operation == OP_subtract ||
           operation == OP_multiply || operation == OP_fused || operation == OP_square ||
           operation == OP_weighted || operation == OP_radians || operation == OP_degrees ||
           (operation == OP_divide && term->operands[1] && is_steady(term->operands[1]));
}

struct tracking {
    struct graph *graph;
    int degree; /* the highest of a track */
    struct term *tracks[MAX_TRACKS], *inner[MAX_INNER_TRACKS], *narrowed[MAX_INNER_TRACKS];
    int count, inner_count;
};

static bool is_track(const struct tracking *t, const struct term *term) {
    return term->reads &&
           (term->operation == LEAF_COLUMN || term->is_smooth || term->degree <= t->degree);
}

/* Marks what the ranges of these terms need, and returns the count of tracks among it. */
static int mark_needed(const struct tracking *t, struct listing list, struct term *const *terms,
                       int count) {
    int tracks = 0;
    EACH_LISTED(term, list) { term->is_needed = false; }
    for (int i = 0; i < count; i++) {
        terms[i]->is_needed = true;
    }
    for (struct term *term = list.last; term; term = term->previous) {
        const bool is_inner = term->is_needed && term->reads && !is_track(t, term);
        tracks += term->is_needed && is_track(t, term);
        for (int i = 0; i < 3 && is_inner && term->operands[i]; i++) {
            term->operands[i]->is_needed = true;
        }
    }
    return tracks;
}

static void add_tracks(struct tracking *t, struct listing list, bool steady) {
    EACH_LISTED(term, list) {
        if (term->is_needed && is_track(t, term) && is_steady(term) == steady) {
            term->image = track_term(t->graph, LEAF_TRACK, t->count, NULL);
            t->tracks[t->count++] = term;
        }
    }
}

/* The argument of a function, as in abs(f - g), may be far smaller than the ranges of its parts
 * suggest. Where it is smooth, its own samples tell. */
static struct term *range_of_operand(struct tracking *t, const struct term *term,
                                     struct term *operand) {
    if (is_arithmetic(term) || is_track(t, operand) || is_steady(operand) ||
        !(is_arithmetic(operand) || operand->operation == OP_divide)) {
        return operand->image;
    }
    int i = 0;
    while (i < t->inner_count && t->inner[i] != operand) {
        i++;
    }
    if (i == t->inner_count && i < MAX_INNER_TRACKS) {
        t->inner[t->inner_count++] = operand;
        t->narrowed[i] = track_term(t->graph, NARROWED_TO_TRACK, t->count + i, operand->image);
    }
    return i < t->inner_count ? t->narrowed[i] : operand->image;
}

static struct term *range_of(struct tracking *t, struct term *term) {
    struct term *of[3] = {0};
    for (int i = 0; i < 3 && term->operands[i]; i++) {
        of[i] = range_of_operand(t, term, term->operands[i]);
    }
    if (is_curve(term)) {
        return curve_term(t->graph, (enum operation)term->operation, term->index, of[0]);
    }
    return term->operation == OP_multiply && of[0] == of[1]
               ? UNARY(t->graph, square, of[0])
               : operation_term(t->graph, (enum operation)term->operation, of[0], of[1], of[2]);
}

/* `terms` has those that can change a step first, so that what is only recorded takes no inner
 * track from them. `places` has the number of each among the watched. */
static void make_range_programs(tumble_study *study, struct term *const *terms, const int *places,
                                int count) {
    struct plan *plan = &study->plan;
    struct tracking *t = NEW(&study->reader, struct tracking, 1);
    *t = (struct tracking){study->scope.graph, TRACK_DEGREE};
    const struct listing list = listing_of(t->graph, terms, count, true);
    while (mark_needed(t, list, terms, count) > MAX_TRACKS) {
        t->degree--;
    }
    add_tracks(t, list, false);
    plan->moving_tracks = t->count;
    add_tracks(t, list, true);
    EACH_LISTED(term, list) {
        if (term->is_needed && !term->image) {
            term->image = term->reads ? range_of(t, term) : term;
        }
    }
    struct term *ranges[MAX_WATCHED] = {0};
    for (int i = 0; i < count; i++) {
        ranges[places[i]] = terms[i]->image;
    }
    plan->tracks = t->count;
    plan->inner_tracks = t->inner_count;
    make_step_program(study, PROGRAM_RANGES, ranges, plan->watched_at[WATCH_KINDS]);
    make_step_program(study, PROGRAM_TRACKS, t->tracks, t->count);
    make_step_program(study, PROGRAM_INNER_TRACKS, t->inner, t->inner_count);
}

/* A guard's noise is how far its step overshoots, so it takes no more than its own columns have. */
static void make_sizes_program(tumble_study *study, struct term *const *terms) {
    const int *at = study->plan.watched_at;
    struct term *sizes[MAX_WATCHED];
    for (int kind = 0; kind < WATCH_PUSHES; kind++) {
        rounding_sizes(study, terms + at[kind], at[kind + 1] - at[kind], kind != WATCH_GUARDS,
                       sizes + at[kind]);
    }
    make_step_program(study, PROGRAM_SIZES, sizes, at[WATCH_PUSHES]);
}

void make_watch_programs(tumble_study *study) {
    static const int order[] = {WATCH_GUARDS, WATCH_PUSHES, WATCH_STOPS, WATCH_SECTION,
                                WATCH_GAUGES};
    struct plan *plan = &study->plan;
    int *at = plan->watched_at;
    struct term *all[MAX_WATCHED];
    struct term *ranged[MAX_WATCHED];
    int places[MAX_WATCHED];
    int count = 0;
    for (int kind = 0; kind < WATCH_KINDS; kind++) {
        at[kind + 1] = at[kind] + study->watched[kind].count;
    }
    for (int k = 0; k < WATCH_KINDS; k++) {
        const int kind = order[k];
        for (int i = at[kind]; i < at[kind + 1]; i++) {
            all[i] = study->watched[kind].items[i - at[kind]].term;
            if (all[i] && !(kind == WATCH_SECTION && plan->section_columns)) {
                ranged[count] = all[i];
                places[count++] = i;
            }
        }
    }
    plan->path_is_quintic = at[WATCH_KINDS] > 0 && plan->method != METHOD_adaptive &&
                            plan->order > (plan->method == METHOD_splitting ? 2 : 4);
    plan->peak_arcs = plan->gauges == plan->peak_gauges ? plan->gauges : 0;
    make_step_program(study, PROGRAM_GUARDS, all + at[WATCH_GUARDS],
                      study->watched[WATCH_GUARDS].count);
    make_step_program(study, PROGRAM_PUSHES, all + at[WATCH_PUSHES],
                      study->watched[WATCH_PUSHES].count);
    make_sizes_program(study, all);
    if (count > 0) {
        make_range_programs(study, ranged, places, count);
    }
}

/* ---- Pushes ---- */

/* A part of the term that leaves a smooth rest, from those of its operands; or NULL. A kink of
 * abs(), hypot() or sqrt() alone hides nothing from the stages. */
static struct term *rough_part(struct graph *graph, struct term *term) {
    struct term *const *of = term->operands;
    if (is_steady(term) || !of[0] || term->is_smooth) {
        return NULL;
    }
    struct term *a = of[0]->image;
    struct term *b = of[1] ? of[1]->image : NULL;
    struct term *c = of[2] ? of[2]->image : NULL;
    struct term *zero = nothing_term(graph);
    switch (term->operation) {
    case OP_add:
        return term_sum(graph, a, b);
    case OP_subtract:
        return term_sum(graph, a, term_negation(graph, b));
    case OP_negate:
        return term_negation(graph, a);
    case OP_multiply:
    case OP_fused:
        return term_sum(graph, c,
                        a || b ? BINARY(graph, multiply, a && !b ? a : of[0], b && !a ? b : of[1])
                               : NULL);
    case OP_choose:
        return !is_steady(of[0]) && !of[0]->is_smooth ? term
               : b || c ? operation_term(graph, OP_choose, of[0], b ? b : zero, c ? c : zero)
                        : NULL;
    case OP_abs:
    case OP_hypot:
    case OP_sqrt:
        return a || b ? term : NULL;
    default:
        return !is_arithmetic(term) || a || b ? term : NULL;
    }
}

void watch_pushes(tumble_study *study, struct term *const *motion, int count) {
    struct graph *graph = study->scope.graph;
    const struct listing list = listing_of(graph, motion, count, true);
    bool any = false;
    EACH_LISTED(term, list) { term->image = rough_part(graph, term); }
    for (int i = 0; i < count; i++) {
        any = any || (motion[i] && motion[i]->image);
    }
    for (int i = 0; i < count && any; i++) {
        struct term *part = motion[i] ? motion[i]->image : NULL;
        add_watched(study, WATCH_PUSHES, part, formula_with(part));
    }
    EACH_LISTED(term, list) {
        const bool is_driver = any && term->image == term && !is_arithmetic(term) &&
                               (term->reads & ~READS_BRANCH) == READS_TIME;
        if (is_driver && study->plan.drivers < MAX_DRIVERS) {
            study->plan.drivers++;
            add_watched(study, WATCH_PUSHES, term, formula_with(term));
        }
    }
}
