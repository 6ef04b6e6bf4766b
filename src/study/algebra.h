/* Sums and products of terms and of their vectors, in which NULL is a zero that costs nothing. */
#ifndef TUMBLE_STUDY_ALGEBRA_H
#define TUMBLE_STUDY_ALGEBRA_H

#include "study/graph.h"

struct term_vector {
    struct term *of[3];
};

struct term *term_sum(struct graph *graph, struct term *a, struct term *b);
struct term *term_product(struct graph *graph, struct term *a, struct term *b);
struct term *term_negation(struct graph *graph, struct term *a);
/* c + a b, rounded once. */
struct term *term_add_product(struct graph *graph, struct term *c, struct term *a, struct term *b);

struct term *vector_dot(struct graph *graph, struct term_vector a, struct term_vector b);
struct term_vector vector_sum(struct graph *graph, struct term_vector a, struct term_vector b);
struct term_vector vector_scaled(struct graph *graph, struct term *k, struct term_vector a);
/* c + a × b */
struct term_vector vector_add_cross(struct graph *graph, struct term_vector c, struct term_vector a,
                                    struct term_vector b);

/* enum reads, of any of them. */
int terms_read(struct term *const *terms, int count);

#endif
