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

/* A slope of zero stays zero, though the operand be infinite or undefined. So it is in the branch
 * of `d > 0 ? sqrt(d) : 0` that is not taken, and at r = 0 in the square of a distance. */
static struct term *chained(const struct descent *d, struct term *term, int operand) {
    struct term *slope = slope_of(d->graph, term, operand);
    if (!slope || term->image == d->one) {
        return slope;
    }
    return term->is_gated || (may_be_steep(term) && term->image->reads)
               ? BINARY(d->graph, weighted, term->image, slope)
               : BINARY(d->graph, multiply, term->image, slope);
}

static struct term *gated(const struct descent *d, struct term *term, struct term *condition,
                          bool if_true) {
    struct term *zero = nothing_term(d->graph);
    term->is_gated = true;
    return operation_term(d->graph, OP_choose, condition, if_true ? term->image : zero,
                          if_true ? zero : term->image);
}

/* What a term hands back to one operand. */
static struct term *share_of(const struct descent *d, struct term *term, int operand) {
    struct term *const *of = term->operands;
    switch (term->operation) {
    case OP_add:
        return term->image;
    case OP_subtract:
        return operand == 0 ? term->image : term_negation(d->graph, term->image);
    case OP_negate:
        return term_negation(d->graph, term->image);
    case OP_choose:
        return operand == 0 ? NULL : gated(d, term, of[0], operand == 1);
    case OP_min:
        return gated(d, term, BINARY(d->graph, less, of[0], of[1]), operand == 0);
    case OP_max:
        return gated(d, term, BINARY(d->graph, greater, of[0], of[1]), operand == 0);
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
                operand->image = term_sum(graph, operand->image, share_of(&d, at, i));
                operand->is_gated |= at->is_gated;
            }
        }
    }
    return gradient;
}
