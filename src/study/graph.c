#include "study/graph.h"

#include "target/scalar.h"

#include "formula/operations.h"
#include "study/limits.h"

#define OPERATION_KIND(name, operands, traits, result, summary) {#name, operands, traits, summary},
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

struct term *leaf_term(struct graph *graph, enum operation kind, int index) {
    return shared_term(graph,
                       (struct term){(int)kind, .index = index, .moves = kind == LEAF_COLUMN});
}

struct term *operation_term(struct graph *graph, enum operation operation, struct term *a,
                            struct term *b, struct term *c) {
    if (operation == OP_pow && b->operation == LEAF_NUMBER && b->number == 2) {
        return operation_term(graph, OP_square, a, NULL, NULL);
    }
    struct term term = {(int)operation, {a, b, c}};
    double numbers[3] = {0};
    bool constant = true;
    for (int i = 0; i < 3 && term.operands[i]; i++) {
        numbers[i] = term.operands[i]->number;
        constant = constant && term.operands[i]->operation == LEAF_NUMBER;
        term.moves = term.moves || term.operands[i]->moves;
    }
    return constant ? number_term(graph, operation_result(term.operation, numbers[0], numbers[1],
                                                          numbers[2]))
                    : shared_term(graph, term);
}

/* The terms of a program, each after its operands. */
struct listing {
    struct term *first, **end;
    int length, visit;
    bool moving_only;
};

static struct term *unlisted_operand(const struct listing *list, const struct term *term) {
    for (int i = 0; i < 3 && term->operands[i] && (term->moves || !list->moving_only); i++) {
        if (term->operands[i]->visit != list->visit) {
            return term->operands[i];
        }
    }
    return NULL;
}

/* Depth first, and without recursion: observables that build on one another make long chains. */
static void list_terms(struct listing *list, struct term *term) {
    for (term->caller = NULL; term && term->visit != list->visit;) {
        struct term *operand = unlisted_operand(list, term);
        if (operand) {
            operand->caller = term;
            term = operand;
        } else {
            term->visit = list->visit;
            term->place = list->length++;
            term->next = NULL;
            *list->end = term;
            list->end = &term->next;
            term = term->caller;
        }
    }
}

struct program program_for(struct graph *graph, struct term *const *results, int count,
                           parameter_maker *to_parameter, void *context) {
    struct listing list = {.visit = ++graph->visits, .moving_only = to_parameter != NULL};
    int *places = NEW(graph->reader, int, count);
    list.end = &list.first;
    for (int i = 0; i < count; i++) {
        list_terms(&list, results[i]);
        places[i] = results[i]->place;
    }
    struct instruction *code = NEW(graph->reader, struct instruction, list.length);
    double *numbers = NEW(graph->reader, double, list.length);
    struct program program = {code, places, numbers, list.length, count};
    for (struct term *term = list.first; term; term = term->next, code++) {
        *code = (struct instruction){term->operation, {term->index}};
        if (to_parameter && !term->moves) {
            *code = (struct instruction){LEAF_OWN, {to_parameter(context, term)}};
        } else if (term->operation == LEAF_NUMBER) {
            code->operands[0] = program.number_count;
            numbers[program.number_count++] = term->number;
        } else if (term->operation < OPERATIONS) {
            for (int i = 0; i < 3; i++) { /* one that it does not take repeats the first */
                code->operands[i] =
                    term->operands[i] ? term->operands[i]->place : code->operands[0];
            }
        }
    }
    return program;
}

void program_run(const struct program *program, const double *inputs, const double *row,
                 double *results) {
    interpret(program, (struct leaves){program->numbers, inputs, 1, row}, results);
}
