/* Reverse accumulation: from the result back to the leaves, the `image` of each term is the slope
 * of the result in it. */
#include "study/gradient.h"

#include "study/algebra.h"
#include "study/fields.h"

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
