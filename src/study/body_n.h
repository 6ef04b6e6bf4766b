/* The model body-n: its keys, its columns, and a member's first state. */
#ifndef TUMBLE_STUDY_BODY_N_H
#define TUMBLE_STUDY_BODY_N_H

#include "study/study.h"

/* The n of `second_moments`, read ahead of the inputs, which may need it. */
int read_dimension(struct reader *r, const struct node *body);
/* Reads `body` and `initial`. The second moments are the member's parameters. */
void read_body_n(tumble_study *study, const struct node *root);
/* Names the model's columns, from `names`. */
void name_body_n_columns(tumble_study *study, const char **names);
/* "w_1_2", for the entry (0, 1) of the matrix w. */
const char *entry_name(struct reader *r, const char *matrix, int i, int j);

/* Checks R and L, given by rows, and leaves them by columns. Without `has_rotation`, R is the
 * identity. */
struct flaw settle_body_n(int n, double *matrices, bool has_rotation);

/* Fills the second moments, and then R and L by columns. */
struct flaw make_body_n(const tumble_study *study, const double *inputs, double *numbers);

#endif
