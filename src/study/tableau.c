/* Butcher tableaux: the named ones, the user's, and what each method asks of one. */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/method.h"
#include "study/tree.h"

const char *const tableau_names[] = {"gauss2",   "gauss1", "gauss3", "lobatto2",
                                     "lobatto3", "kutta3", "rk4",    "cash-karp5",
                                     "radau2",   "radau3", NULL};

const char *const tableau_summaries[] = {"Gauss, order 4",
                                         "Gauss (the midpoint rule), order 2",
                                         "Gauss, order 6",
                                         "Lobatto IIIA (the trapezoidal rule), order 2",
                                         "Lobatto IIIA, order 4",
                                         "Kutta's explicit rule, order 3",
                                         "the classical explicit rule, order 4",
                                         "Cash and Karp's explicit rule, order 5; for rkmk",
                                         "Radau IIA, order 3; damps stiff drag",
                                         "Radau IIA, order 5; damps stiff drag",
                                         NULL};

static const char *const definitions[] = {
    "{a: [[1/4, 1/4 - sqrt(3)/6], [1/4 + sqrt(3)/6, 1/4]], b: [1/2, 1/2]}",
    "{a: [[1/2]], b: [1]}",
    ("{a: [[5/36, 2/9 - sqrt(15)/15, 5/36 - sqrt(15)/30], [5/36 + sqrt(15)/24, 2/9, 5/36 - "
     "sqrt(15)/24], [5/36 + sqrt(15)/30, 2/9 + sqrt(15)/15, 5/36]], b: [5/18, 4/9, 5/18]}"),
    "{a: [[0, 0], [1/2, 1/2]], b: [1/2, 1/2]}",
    "{a: [[0, 0, 0], [5/24, 1/3, -1/24], [1/6, 2/3, 1/6]], b: [1/6, 2/3, 1/6]}",
    "{a: [[0, 0, 0], [1/2, 0, 0], [-1, 2, 0]], b: [1/6, 2/3, 1/6]}",
    "{a: [[0, 0, 0, 0], [1/2, 0, 0, 0], [0, 1/2, 0, 0], [0, 0, 1, 0]], b: [1/6, 1/3, 1/3, 1/6]}",
    ("{a: [[0, 0, 0, 0, 0, 0], [1/5, 0, 0, 0, 0, 0], [3/40, 9/40, 0, 0, 0, 0], "
     "[3/10, -9/10, 6/5, 0, 0, 0], [-11/54, 5/2, -70/27, 35/27, 0, 0], "
     "[1631/55296, 175/512, 575/13824, 44275/110592, 253/4096, 0]], "
     "b: [37/378, 0, 250/621, 125/594, 0, 512/1771]}"),
    "{a: [[5/12, -1/12], [3/4, 1/4]], b: [3/4, 1/4]}",
    ("{a: [[(88 - 7*sqrt(6))/360, (296 - 169*sqrt(6))/1800, (-2 + 3*sqrt(6))/225], "
     "[(296 + 169*sqrt(6))/1800, (88 + 7*sqrt(6))/360, (-2 - 3*sqrt(6))/225], "
     "[(16 - sqrt(6))/36, (16 + sqrt(6))/36, 1/9]], b: [(16 - sqrt(6))/36, (16 + sqrt(6))/36, "
     "1/9]}")};

/* Within which a condition on the coefficients holds. */
static const double SLACK = 1e-12;

/* A rooted tree: its nodes, its density, and its weight at each stage. */
struct tree {
    int order;
    double density, weights[MAX_STAGES];
};

/* The tree `trunk` with `branch` joined to its root. */
static struct tree grafted(const struct tableau *tableau, const struct tree *trunk,
                           const struct tree *branch) {
    struct tree tree = {trunk->order + branch->order};
    tree.density = trunk->density * branch->density * tree.order / trunk->order;
    for (int i = 0; i < tableau->stages; i++) {
        for (int j = 0; j < tableau->stages; j++) {
            tree.weights[i] += trunk->weights[i] * tableau->a[i][j] * branch->weights[j];
        }
    }
    return tree;
}

/* The order, up to 8, from Butcher's conditions: Σ b weights = 1/density for every tree. */
static int classical_order(struct reader *r, const struct tableau *tableau) {
    enum { HIGHEST = 8, ORDERED_TREES = 626 };
    struct tree *trees = NEW(r, struct tree, ORDERED_TREES);
    trees[0] = (struct tree){1, 1, {1, 1, 1, 1, 1, 1, 1, 1}};
    for (int order = 2, count = 1; order <= HIGHEST; order++) {
        const int smaller = count;
        for (int pair = 0; pair < smaller * smaller; pair++) {
            if (trees[pair / smaller].order + trees[pair % smaller].order != order) {
                continue;
            }
            const struct tree tree = trees[count++] =
                grafted(tableau, &trees[pair / smaller], &trees[pair % smaller]);
            double sum = 0;
            for (int i = 0; i < tableau->stages; i++) {
                sum += tableau->b[i] * tree.weights[i];
            }
            if (!(fabs(sum * tree.density - 1) <= 1e-9)) {
                return order - 1;
            }
        }
    }
    return HIGHEST;
}

static void read_coefficients(struct reader *r, const struct node *node, const struct scope *scope,
                              struct tableau *tableau) {
    check_map(r, node, tableau_keys);
    const struct node *a = required(r, node, "a");
    const struct node *b = required(r, node, "b");
    if (b->kind != NODE_LIST || b->count < 1 || b->count > MAX_GIVEN_STAGES) {
        reject(r, b, "must be a list of 1 to %d weights, one a stage", MAX_GIVEN_STAGES);
    }
    const int stages = tableau->stages = b->count;
    if (a->kind != NODE_LIST || a->count != stages) {
        reject(r, a, "must be square, with a row for each of the %d weights in b", stages);
    }
    read_constants(r, b, scope, stages, tableau->b);
    double given[MAX_STAGES] = {0};
    if (field(node, "c")) {
        read_constants(r, field(node, "c"), scope, stages, given);
    }
    double total = 0;
    int i = 0;
    tableau->is_explicit = true;
    EACH_CHILD(row, a) {
        read_constants(r, row, scope, stages, tableau->a[i]);
        for (int j = 0; j < stages; j++) {
            tableau->c[i] += tableau->a[i][j];
            tableau->is_explicit &= j < i || tableau->a[i][j] == 0;
        }
        if (field(node, "c") && !(fabs(given[i] - tableau->c[i]) <= SLACK)) {
            reject(r, field(node, "c"), "must be the sums of the rows of a, or be left out");
        }
        if (!isfinite(tableau->c[i])) {
            reject(r, row, "its numbers are too large");
        }
        total += tableau->b[i++];
    }
    if (!(fabs(total - 1) <= SLACK)) {
        reject(r, b,
               "the weights sum to %.15g, not 1, so the method would not be consistent; write "
               "fractions such as 1/6 in full",
               total);
    }
}

static void check_for_method(struct reader *r, const struct node *at, const struct method *method,
                             struct tableau *t) {
    for (int i = 0; i < t->stages; i++) {
        if (fabs(t->b[i]) < SLACK && (method->needs & NONZERO_WEIGHTS)) {
            reject(
                r, at,
                "weight %d of b is zero, and %s divides by each weight; rkmk takes such a tableau",
                i + 1, method->name);
        }
        for (int j = 0; j < t->stages; j++) {
            const double defect = t->b[i] * t->a[i][j] + t->b[j] * t->a[j][i] - t->b[i] * t->b[j];
            if (!(fabs(defect) <= SLACK) && (method->needs & SYMPLECTIC_TABLEAU)) {
                reject(r, at,
                       "%s needs a symplectic tableau, with b_i a_ij + b_j a_ji = b_i b_j, such as "
                       "gauss1, gauss2 or gauss3; vprk, polar and rkmk take this one",
                       method->name);
            }
            t->adjoint[i][j] = method->needs & NONZERO_WEIGHTS ? t->b[j] * t->a[j][i] / t->b[i] : 0;
            if (!isfinite(t->adjoint[i][j])) {
                reject(r, at, "its numbers are too large");
            }
        }
    }
}

/* See kernels/methods/stiff.h. */
static void weigh_drag(const struct method *method, const char *name, struct tableau *t) {
    const bool is_radau = name && strncasecmp(name, "radau", 5) == 0;
    const bool as_given = !(method->needs & NONZERO_WEIGHTS) || is_radau;
    for (int i = 0; i < t->stages; i++) {
        for (int j = 0; j < t->stages; j++) {
            t->drag[i][j] = as_given ? t->a[i][j] : t->b[j] - t->adjoint[i][j];
        }
    }
}

int read_tableau(struct reader *r, const struct node *node, const struct scope *scope,
                 const struct method *method, struct tableau *tableau) {
    const struct node *coefficients = node;
    if (!node || node->kind == NODE_SCALAR) {
        const char *text = definitions[node ? read_choice(r, node, tableau_names)
                                            : find_name(tableau_names, method->tableau)];
        coefficients = tree_parse(r, text, strlen(text), NULL);
    }
    read_coefficients(r, coefficients, scope, tableau);
    check_for_method(r, node ? node : coefficients, method, tableau);
    weigh_drag(method, node ? node->text : NULL, tableau);
    return classical_order(r, tableau);
}
