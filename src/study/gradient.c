/* Reverse accumulation: from the result back to the leaves, the `image` of each term is the slope
 * of the result in it. */
#include "study/gradient.h"

#include "study/algebra.h"
#include "study/fields.h"
#include "study/study.h"

struct descent {
    struct graph *graph;
    struct term *one; /* the slope of the result in itself */
};

/* That of an operation in one of its operands, from kernels/formula/table.h. */
static struct term *slope_of(struct graph *graph, struct term *term, int operand) {
    if (is_curve(term)) {
        return curve_term(graph, CURVE_SLOPE, term->index, term->operands[0]);
    }
    struct term *named[] = {term->operands[0], term->operands[1], term};
    const struct scope scope = {graph, .columns = KEYS("a", "b", "y"), .column_terms = named};
    const struct node text = {NODE_SCALAR, operation_kinds[term->operation].slopes[operand]};
    return *text.text ? term_parse(graph->reader, &text, &scope) : NULL;
}

static bool may_be_steep(const struct term *term) {
    const int operation = term->operation;
    return operation == OP_sqrt || operation == OP_cbrt || operation == OP_hypot ||
           operation == OP_pow || operation == OP_asin || operation == OP_acos ||
           operation == OP_acosh || operation == OP_atan2;
}

/* Adds the share of an operand to its slope so far. A slope of zero stays zero, though the operand
 * be infinite or undefined. So it is in the branch of `d > 0 ? sqrt(d) : 0` that is not taken, and
 * at r = 0 in the square of a distance. */
static struct term *chained(const struct descent *d, struct term *term, int operand) {
    struct graph *graph = d->graph;
    struct term *sum = term->operands[operand]->image;
    const bool is_square = term->operation == OP_square; /* a sum of those doubles its slope once */
    struct term *outer = is_square ? term_sum(graph, term->image, term->image) : term->image;
    struct term *inner = is_square ? term->operands[0] : slope_of(graph, term, operand);
    if (!inner || outer == d->one) {
        return term_sum(graph, sum, inner);
    }
    return term->is_gated || (may_be_steep(term) && outer->reads)
               ? term_sum(graph, sum, BINARY(graph, weighted, outer, inner))
               : term_add_product(graph, sum, outer, inner);
}

static struct term *gated(const struct descent *d, struct term *term, struct term *condition,
                          bool if_true) {
    struct term *zero = nothing_term(d->graph);
    term->is_gated = true;
    return operation_term(d->graph, OP_choose, condition, if_true ? term->image : zero,
                          if_true ? zero : term->image);
}

/* The slope in an operand, once a term has handed back its share. */
static struct term *with_share(const struct descent *d, struct term *term, int operand) {
    struct graph *graph = d->graph;
    struct term *const *of = term->operands;
    struct term *sum = of[operand]->image;
    switch (term->operation) {
    case OP_add:
    case OP_subtract:
    case OP_negate: {
        const bool is_added =
            term->operation == OP_add || (term->operation == OP_subtract && operand == 0);
        return term_sum(graph, sum, is_added ? term->image : term_negation(graph, term->image));
    }
    case OP_choose:
        return term_sum(graph, sum, operand == 0 ? NULL : gated(d, term, of[0], operand == 1));
    case OP_min:
        return term_sum(graph, sum,
                        gated(d, term, BINARY(graph, less, of[0], of[1]), operand == 0));
    case OP_max:
        return term_sum(graph, sum,
                        gated(d, term, BINARY(graph, greater, of[0], of[1]), operand == 0));
    default:
        return chained(d, term, operand);
    }
}

struct gradient_terms gradient_of(struct graph *graph, struct term *term) {
    struct gradient_terms gradient = {{0}};
    const struct descent d = {graph, number_term(graph, 1)};
    struct term *at = listing_of(graph, &term, 1, true).last;
    if (at) {
        at->image = d.one;
    }
    for (; at; at = at->previous) {
        if (at->operation == LEAF_COLUMN) {
            gradient.in[at->index] = at->image;
        }
        for (int i = 0; i < 3 && at->image && at->operands[i]; i++) {
            struct term *operand = at->operands[i];
            if (operand->reads) {
                operand->image = with_share(&d, at, i);
                operand->is_gated |= at->is_gated;
            }
        }
    }
    return gradient;
}

/* ---- Rounding. From the leaves on, the `image` of each term is the size of its error. ---- */

/* The energy is a sum whose parts may cancel. */
static struct term *size_of_energy(tumble_study *study, struct term *energy) {
    struct graph *graph = study->scope.graph;
    struct term *const *columns = study->motion.column_terms + ROW_COLUMNS;
    struct term *size =
        term_add_product(graph, UNARY(graph, abs, energy), size_of_column(study, columns[COLUMN_L]),
                         size_of_column(study, columns[COLUMN_W]));
    return study->plan.vehicle
               ? term_add_product(graph, size, size_of_column(study, columns[COLUMN_P]),
                                  size_of_column(study, columns[COLUMN_V]))
               : size;
}

static struct term *rounding_of_column(tumble_study *study, struct term *column, bool by_vectors) {
    return column->reads == READS_ROTATION                ? number_term(study->scope.graph, 1)
           : column->index == ROW_COLUMNS + COLUMN_ENERGY ? size_of_energy(study, column)
           : by_vectors                                   ? size_of_column(study, column)
                                                          : UNARY(study->scope.graph, abs, column);
}

static struct term *rounding_of_choice(struct graph *graph, struct term *test, const struct term *a,
                                       const struct term *otherwise) {
    struct term *zero = nothing_term(graph);
    return a->image || otherwise->image
               ? operation_term(graph, OP_choose, test, a->image ? a->image : zero,
                                otherwise->image ? otherwise->image : zero)
               : NULL;
}

/* What an operand's error adds. One that has none adds nothing, though its slope be infinite. */
static struct term *rounding_through(struct graph *graph, struct term *term, int operand) {
    struct term *const *of = term->operands;
    struct term *size = of[operand]->image;
    if (!size || term->operation == OP_add || term->operation == OP_subtract || operand == 2) {
        return size;
    }
    struct term *slope = term->operation == OP_square  ? BINARY(graph, add, of[0], of[0])
                         : term->operation == OP_fused ? of[1 - operand]
                                                       : slope_of(graph, term, operand);
    if (!slope) {
        return NULL;
    }
    return operation_term(graph, may_be_steep(term) ? OP_weighted : OP_multiply, size,
                          UNARY(graph, abs, slope), NULL);
}

static struct term *rounding_of(struct graph *graph, struct term *term) {
    struct term *const *of = term->operands;
    struct term *sum = NULL;
    switch (term->operation) {
    case OP_negate:
    case OP_abs:
        return of[0]->image;
    case OP_choose:
        return rounding_of_choice(graph, of[0], of[1], of[2]);
    case OP_min:
    case OP_max:
        return rounding_of_choice(graph, BINARY(graph, equal, term, of[0]), of[0], of[1]);
    default:
        for (int i = 0; i < 3 && of[i]; i++) {
            sum = term_sum(graph, sum, rounding_through(graph, term, i));
        }
        return sum ? term_sum(graph, sum, UNARY(graph, abs, term)) : NULL;
    }
}

void rounding_sizes(tumble_study *study, struct term *const *terms, int count, bool by_vectors,
                    struct term **sizes) {
    struct graph *graph = study->scope.graph;
    EACH_LISTED(term, listing_of(graph, terms, count, true)) {
        if (!is_steady(term)) {
            term->image = term->operation == LEAF_COLUMN
                              ? rounding_of_column(study, term, by_vectors)
                              : rounding_of(graph, term);
        }
    }
    for (int i = 0; i < count; i++) {
        sizes[i] = terms[i] ? terms[i]->image : NULL;
    }
}
