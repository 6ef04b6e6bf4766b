#include "study/algebra.h"

struct term *term_sum(struct graph *graph, struct term *a, struct term *b) {
    return a && b ? BINARY(graph, add, a, b) : a ? a : b;
}

struct term *term_product(struct graph *graph, struct term *a, struct term *b) {
    return a && b ? BINARY(graph, multiply, a, b) : NULL;
}

struct term *term_negation(struct graph *graph, struct term *a) {
    return a ? UNARY(graph, negate, a) : NULL;
}

struct term *term_add_product(struct graph *graph, struct term *c, struct term *a, struct term *b) {
    return a && b && c ? operation_term(graph, OP_fused, a, b, c)
                       : term_sum(graph, c, term_product(graph, a, b));
}

struct term *vector_dot(struct graph *graph, struct term_vector a, struct term_vector b) {
    struct term *sum = NULL;
    for (int i = 0; i < 3; i++) {
        sum = term_add_product(graph, sum, a.of[i], b.of[i]);
    }
    return sum;
}

struct term_vector vector_sum(struct graph *graph, struct term_vector a, struct term_vector b) {
    for (int i = 0; i < 3; i++) {
        a.of[i] = term_sum(graph, a.of[i], b.of[i]);
    }
    return a;
}

struct term_vector vector_scaled(struct graph *graph, struct term *k, struct term_vector a) {
    for (int i = 0; i < 3; i++) {
        a.of[i] = term_product(graph, k, a.of[i]);
    }
    return a;
}

struct term_vector vector_add_cross(struct graph *graph, struct term_vector c, struct term_vector a,
                                    struct term_vector b) {
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        c.of[i] = term_add_product(graph, c.of[i], term_negation(graph, a.of[k]), b.of[j]);
        c.of[i] = term_add_product(graph, c.of[i], a.of[j], b.of[k]);
    }
    return c;
}

int terms_read(struct term *const *terms, int count) {
    int reads = 0;
    for (int i = 0; i < count; i++) {
        reads |= terms[i] ? terms[i]->reads : 0;
    }
    return reads;
}
