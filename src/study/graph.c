#include "study/graph.h"

#include "target/scalar.h"

#include "formula/operations.h"
#include "study/limits.h"

#define OPERATION_KIND(name, operands, traits, result, range, in_a, in_b, summary) \
    {#name, operands, traits, {in_a, in_b}, summary},
const struct operation_kind operation_kinds[OPERATIONS] = {OPERATION_TABLE(OPERATION_KIND)};

enum { BUCKET_BITS = 12 };

static struct term *add_term(struct graph *graph, struct term term) {
    if (++graph->count > MAX_TERMS) {
        give_up(graph->reader,
                fail(TUMBLE_BAD_INPUT, "%s: the formulas are over the limit of %d terms in all",
                     graph->reader->name, MAX_TERMS));
    }
    struct term *added = NEW(graph->reader, struct term, 1);
    *added = term;
    return added;
}

/* The term that is like this one, made if there is none. */
static struct term *shared_term(struct graph *graph, struct term like) {
    uint64_t hash = (uint64_t)like.operation << 32 | (uint64_t)like.index;
    for (int i = 0; i < 3; i++) {
        hash = (hash ^ (uintptr_t)like.operands[i]) * 0x9e3779b97f4a7c15;
    }
    if (!graph->buckets) {
        graph->buckets = NEW(graph->reader, struct term *, 1 << BUCKET_BITS);
    }
    struct term **found = &graph->buckets[hash >> (64 - BUCKET_BITS)];
    for (; *found; found = &(*found)->same_hash) {
        const struct term *t = *found;
        if (t->operation == like.operation && t->index == like.index &&
            t->operands[0] == like.operands[0] && t->operands[1] == like.operands[1] &&
            t->operands[2] == like.operands[2]) {
            return *found;
        }
    }
    return *found = add_term(graph, like);
}

struct term *number_term(struct graph *graph, double number) {
    return add_term(graph, (struct term){LEAF_NUMBER, .number = number});
}

struct term *nothing_term(struct graph *graph) {
    return shared_term(graph, (struct term){LEAF_NOTHING});
}

struct term *input_term(struct graph *graph, int index) {
    return shared_term(graph, (struct term){LEAF_OWN, .index = index});
}

struct term *column_term(struct graph *graph, int index, int reads) {
    struct term column = {LEAF_COLUMN, .index = index, .reads = reads};
    column.degree = is_steady(&column)            ? NO_DEGREE
                    : reads == 1 << COLUMN_ENERGY ? 4
                    : reads == READS_ROTATION     ? 2
                                                  : 1;
    return shared_term(graph, column);
}

struct term *track_term(struct graph *graph, enum operation operation, int track,
                        struct term *operand) {
    return add_term(graph, (struct term){(int)operation, {operand}, track, .reads = READS_OTHER});
}

struct term *curve_term(struct graph *graph, enum operation wanted, int curve, struct term *x) {
    if (x->operation == LEAF_NUMBER) {
        return number_term(graph, look_at_curve(graph->curves, curve, (int)wanted, x->number));
    }
    return shared_term(graph, (struct term){(int)wanted,
                                            {x},
                                            curve,
                                            .reads = x->reads,
                                            .degree = x->reads ? NO_DEGREE : 0,
                                            .may_be_undefined = x->may_be_undefined});
}

static int degree_of(const struct term *term) {
    int of[3] = {0};
    for (int i = 0; i < 3 && term->operands[i]; i++) {
        of[i] = term->operands[i]->degree;
    }
    switch (term->reads ? term->operation : OP_negate) {
    case OP_negate:
    case OP_radians:
    case OP_degrees:
        return of[0];
    case OP_add:
    case OP_subtract:
        return of[0] > of[1] ? of[0] : of[1];
    case OP_square:
        return 2 * of[0];
    case OP_multiply:
    case OP_fused:
        return of[0] + of[1] > of[2] ? of[0] + of[1] : of[2];
    case OP_divide:
        return of[1] == 0 ? of[0] : NO_DEGREE;
    default:
        return NO_DEGREE;
    }
}

static bool has_bounded_domain(int operation) {
    static const int partial[] = {OP_sqrt,  OP_pow, OP_asin, OP_acos, OP_acosh,
                                  OP_atanh, OP_log, OP_ln,   OP_log2, OP_log10};
    for (int i = 0; i < COUNT(partial); i++) {
        if (operation == partial[i]) {
            return true;
        }
    }
    return false;
}

struct term *operation_term(struct graph *graph, enum operation operation, struct term *a,
                            struct term *b, struct term *c) {
    if (operation == OP_pow && b && b->operation == LEAF_NUMBER && b->number == 2) {
        return operation_term(graph, OP_square, a, NULL, NULL);
    }
    struct term term = {(int)operation, {a, b, c}};
    double numbers[3] = {0};
    bool constant = true;
    for (int i = 0; i < 3 && term.operands[i]; i++) {
        numbers[i] = term.operands[i]->number;
        constant = constant && term.operands[i]->operation == LEAF_NUMBER;
        term.reads |= term.operands[i]->reads;
        term.may_be_undefined |= term.operands[i]->may_be_undefined;
    }
    term.may_be_undefined |= has_bounded_domain(term.operation);
    term.degree = degree_of(&term) < NO_DEGREE ? degree_of(&term) : NO_DEGREE;
    return constant ? number_term(graph, operation_result(term.operation, numbers[0], numbers[1],
                                                          numbers[2]))
                    : shared_term(graph, term);
}

struct term *over_images(struct graph *graph, const struct term *term) {
    struct term *of[3] = {term->operands[0]->image};
    for (int i = 1; i < 3 && term->operands[i]; i++) {
        of[i] = term->operands[i]->image;
    }
    return is_curve(term)
               ? curve_term(graph, (enum operation)term->operation, term->index, of[0])
               : operation_term(graph, (enum operation)term->operation, of[0], of[1], of[2]);
}

const struct node *formula_with(const struct term *term) {
    while (term && !term->origin) {
        const struct term *next = NULL;
        for (int i = 0; i < 3 && term->operands[i]; i++) {
            const struct term *operand = term->operands[i];
            next = !next || (!next->origin && operand->degree > next->degree) || operand->origin
                       ? operand
                       : next;
        }
        term = next;
    }
    return term ? term->origin : NULL;
}

static struct term *unlisted_operand(const struct term *term, int visit, bool moving_only) {
    for (int i = 0; i < 3 && term->operands[i] && (term->reads || !moving_only); i++) {
        if (term->operands[i]->visit != visit) {
            return term->operands[i];
        }
    }
    return NULL;
}

/* Depth first, and without recursion: formulas that build on one another make long chains. */
static void list_terms(struct listing *list, struct term *term, int visit, bool moving_only) {
    for (term->caller = NULL; term && term->visit != visit;) {
        struct term *operand = unlisted_operand(term, visit, moving_only);
        if (operand) {
            operand->caller = term;
            term = operand;
        } else {
            term->visit = visit;
            term->place = list->length++;
            term->next = term->image = NULL;
            term->is_gated = false;
            term->previous = list->last;
            *(list->last ? &list->last->next : &list->first) = term;
            list->last = term;
            term = term->caller;
        }
    }
}

struct listing listing_of(struct graph *graph, struct term *const *terms, int count,
                          bool moving_only) {
    struct listing list = {0};
    graph->visits++;
    for (int i = 0; i < count; i++) {
        if (terms[i]) {
            list_terms(&list, terms[i], graph->visits, moving_only);
        }
    }
    return list;
}

static struct instruction instruction_for(const struct term *term) {
    struct instruction made = {term->operation, {term->index}};
    for (int i = 0; i < 3 && term->operands[0];
         i++) { /* one that it does not take repeats the first */
        made.operands[i] = term->operands[term->operands[i] ? i : 0]->place;
    }
    made.operands[1] =
        is_curve(term) || term->operation == NARROWED_TO_TRACK ? term->index : made.operands[1];
    return made;
}

struct program program_for(struct graph *graph, struct term *const *results, int count,
                           parameter_maker *to_parameter, void *context) {
    const struct listing list = listing_of(graph, results, count, to_parameter != NULL);
    int *places = NEW(graph->reader, int, count);
    for (int i = 0; i < count; i++) {
        places[i] = results[i]->place;
    }
    struct instruction *code = NEW(graph->reader, struct instruction, list.length);
    double *numbers = NEW(graph->reader, double, list.length);
    struct program program = {code, places, numbers, graph->curves, list.length, count};
    EACH_LISTED(term, list) {
        if (term->operation == LEAF_NUMBER) {
            *code++ = (struct instruction){LEAF_NUMBER, {program.number_count}};
            numbers[program.number_count++] = term->number;
        } else if (to_parameter && !term->reads && term->operation != LEAF_NOTHING) {
            *code++ = (struct instruction){LEAF_OWN, {to_parameter(context, term)}};
        } else {
            *code++ = instruction_for(term);
        }
    }
    return program;
}

void program_run(const struct program *program, const double *inputs, const double *row,
                 double *results) {
    interpret(program, (struct leaves){program->numbers, program->curves, inputs, 1, row}, results);
}
