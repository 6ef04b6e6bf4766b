/* Reading the nodes of a study as typed values. Each rejects a node that does not fit. */
#ifndef TUMBLE_STUDY_FIELDS_H
#define TUMBLE_STUDY_FIELDS_H

#include "study/formula.h"
#include "study/keys.h"

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Checks that the node, if there is one, is a map with no other keys than these. */
void check_map(struct reader *r, const struct node *map, const struct key *keys);
void check_key_names(struct reader *r, const struct node *map, const char *const *keys);
/* Rejects `formula`, which may be NULL, if YAML cut it at a comma and made a key of the rest. */
void check_not_cut(struct reader *r, const struct node *formula, const struct node *next);

/* The value of a key, or NULL if it is absent or null, or if `map` is NULL. */
const struct node *field(const struct node *map, const char *key);
const struct node *required(struct reader *r, const struct node *map, const char *key);

/* The index of the one of `keys` that the map has, or -1 if it has none. */
int one_of(struct reader *r, const struct node *map, const char *const *keys);

const char *read_text(struct reader *r, const struct node *node);
/* The index of the node's text among the names, in any letter case. */
int read_choice(struct reader *r, const struct node *node, const char *const *names);
/* Checks that a name, which stands at the node, can be used in a formula. */
const char *read_new_name(struct reader *r, const struct node *node, const char *name);
/* true or false; `otherwise` if the node is NULL. */
bool read_switch(struct reader *r, const struct node *node, bool otherwise);

double read_constant(struct reader *r, const struct node *node, const struct scope *scope);
double read_positive(struct reader *r, const struct node *node, const struct scope *scope);
int64_t read_count(struct reader *r, const struct node *node, const struct scope *scope,
                   int64_t low, int64_t high);

/* These leave `out` alone if the node is NULL. */
void read_vector(struct reader *r, const struct node *node, const struct scope *scope, int n,
                 struct formula *out);
void read_constants(struct reader *r, const struct node *node, const struct scope *scope, int n,
                    double *out);
void read_rows(struct reader *r, const struct node *node, const struct scope *scope, int n,
               struct formula *out);
/* n rows of n, or the n numbers of the diagonal. */
void read_matrix(struct reader *r, const struct node *node, const struct scope *scope, int n,
                 struct formula *out);

bool is_diagonal(const struct formula *matrix, int n);

#endif
