#include "study/body_n.h"

#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/fields.h"

int read_dimension(struct reader *r, const struct node *body) {
    check_map(r, body, body_n_keys);
    const struct node *moments = required(r, body, "second_moments");
    if (moments->kind != NODE_LIST || moments->count < 3 || moments->count > MAX_DIMENSION) {
        reject(r, moments, "must be a list of n numbers, with n from 3 to %d, not %d",
               MAX_DIMENSION, moments->count);
    }
    return moments->count;
}

const char *entry_name(struct reader *r, const char *matrix, int i, int j) {
    const size_t size = strlen(matrix) + 24;
    char *name = NEW(r, char, size);
    snprintf(name, size, "%s_%d_%d", matrix, i + 1, j + 1);
    return name;
}

void name_body_n_columns(tumble_study *study, const char **names) {
    const int n = study->plan.dimension;
    for (int at = 0; at < 2 * n * n; at++) {
        const int i = at / n % n;
        if (at < n * n || i < at % n) {
            *names++ = entry_name(&study->reader, at < n * n ? "r" : "l", i, at % n);
        }
    }
    *names = "energy";
}

static const char *check_moments(int n, const double *d) {
    for (int at = 0; at < n * n; at++) {
        if (at / n < at % n && !(d[at / n] + d[at % n] > 1e-300)) {
            return "every two second moments must have a sum above zero";
        }
    }
    return NULL;
}

/* By rows, in place. The mean of the matrix and minus its transpose forgives rounding. */
static const char *make_skew(int n, double *w) {
    double largest = 0;
    for (int at = 0; at < n * n; at++) {
        largest = fmax(largest, fabs(w[at]));
    }
    for (int at = 0; at < n * n; at++) {
        double *mirror = &w[at % n * n + at / n];
        if (fabs(w[at] + *mirror) > 1e-9 * largest) {
            return "must be skew: zero on the diagonal, and each entry minus its mirror image";
        }
        w[at] = 0.5 * (w[at] - *mirror);
        *mirror = 0 - w[at];
    }
    return NULL;
}

static double determinant(int n, double *a) {
    double product = 1;
    for (int k = 0; k < n; k++) {
        for (int i = k + 1; i < n; i++) {
            /* A rotation of two rows keeps the determinant, and needs no pivot. */
            const double length = sqrt(a[k * n + k] * a[k * n + k] + a[i * n + k] * a[i * n + k]);
            const double cosine = length > 0 ? a[k * n + k] / length : 1;
            const double sine = length > 0 ? a[i * n + k] / length : 0;
            for (int j = k; j < n; j++) {
                const double upper = a[k * n + j];
                a[k * n + j] = cosine * upper + sine * a[i * n + j];
                a[i * n + j] = cosine * a[i * n + j] - sine * upper;
            }
        }
        product *= a[k * n + k];
    }
    return product;
}

/* In place, to the nearest rotation, by Newton's iteration r = r (3 I - rᵀr)/2. */
static const char *make_rotation(int n, double *r) {
    double defect[MAX_DIMENSION * MAX_DIMENSION] = {0};
    double worst = 1;
    for (int round = 0; round < 12 && worst > 1e-9; round++) {
        worst = 0;
        for (int at = 0; at < n * n; at++) {
            defect[at] = -(double)(at / n == at % n);
            for (int k = 0; k < n; k++) {
                defect[at] += r[k * n + at / n] * r[k * n + at % n];
            }
            worst = fabs(defect[at]) <= worst ? worst : fabs(defect[at]);
        }
        if (!(worst <= 0.03)) {
            return "is far from a rotation; its rows must be orthogonal unit vectors";
        }
        for (double *row = r; row < r + n * n; row += n) {
            double old[MAX_DIMENSION];
            memcpy(old, row, (size_t)n * sizeof *row);
            for (int at = 0; at < n * n; at++) {
                row[at % n] -= 0.5 * old[at / n] * defect[at];
            }
        }
    }
    memcpy(defect, r, (size_t)(n * n) * sizeof *r);
    return determinant(n, defect) > 0 ? NULL
                                      : "is a reflection, with determinant -1, and no rotation";
}

static void check_now(struct reader *r, const struct node *node, const struct formula *formulas,
                      int count, int n, const char *(*check)(int, double *)) {
    double *values = NEW(r, double, count);
    const char *reason =
        node && all_constant(formulas, count) && formula_values(formulas, count, NULL, values)
            ? check(n, values)
            : NULL;
    if (reason) {
        reject(r, node, "%s", reason);
    }
}

static const char *check_moments_now(int n, double *d) {
    return check_moments(n, d);
} // NOLINT(readability-non-const-parameter)

/* The name of a random skew matrix stands for all its entries. */
static void read_skew(tumble_study *study, const struct node *node, struct formula *entries) {
    struct reader *r = &study->reader;
    const int n = study->plan.dimension;
    if (!node || node->kind != NODE_SCALAR) {
        read_rows(r, node, &study->scope, n, entries);
        check_now(r, node, entries, n * n, n, make_skew);
        return;
    }
    for (int at = 0; at < n * n; at++) {
        const int i = at / n;
        const int j = at % n;
        struct node entry = *node;
        char text[128];
        entry.text = text;
        snprintf(text, sizeof text, "-%s", entry_name(r, node->text, i < j ? i : j, i < j ? j : i));
        if (i != j && find_name(study->ensemble.names, text + 1) < 0) {
            reject(r, node,
                   "must be %d rows of %d numbers, or the name of an input of the kind random_skew",
                   n, n);
        }
        entry.text += i < j;
        entries[at] = i == j ? (struct formula){0} : formula_parse(r, &entry, &study->scope);
    }
}

void read_body_n(tumble_study *study, const struct node *root) {
    struct reader *r = &study->reader;
    const int n = study->plan.dimension;
    const struct node *moments = field(field(root, "body"), "second_moments");
    const struct node *initial = required(r, root, "initial");
    for (const char *const *key = KEYS("forces", "stop", "chaos", "measures"); *key; key++) {
        if (field(root, *key) &&
            (field(root, *key)->count > 0 ||
             read_switch(r, field(root, *key)->text ? field(root, *key) : NULL, false))) {
            reject(r, field(root, *key),
                   "is for the models body and vehicle; a body-n is a free body");
        }
    }
    read_vector(r, moments, &study->scope, n, add_parameters(study, n));
    check_now(r, moments, study->parameters, n, n, check_moments_now);

    check_map(r, initial, body_n_initial_keys);
    study->plan.is_momentum = one_of(r, initial, KEYS("angular_velocity", "angular_momentum")) == 1;
    study->spin = NEW(r, struct formula, n * n);
    read_skew(study,
              field(initial, study->plan.is_momentum ? "angular_momentum" : "angular_velocity"),
              study->spin);
    if (field(initial, "rotation_matrix")) {
        study->rotation = NEW(r, struct formula, n * n);
        read_rows(r, field(initial, "rotation_matrix"), &study->scope, n, study->rotation);
        check_now(r, field(initial, "rotation_matrix"), study->rotation, n * n, n, make_rotation);
    }
}

struct flaw settle_body_n(int n, double *matrices, bool has_rotation) {
    double *r = matrices;
    double *l = r + n * n;
    const char *unskew = make_skew(n, l);
    const char *crooked = has_rotation ? make_rotation(n, r) : NULL;
    for (int at = 0; at < n * n; at++) {
        const int mirror = at % n * n + at / n;
        const double held = has_rotation ? r[mirror] : at == mirror;
        l[at] = 0 - l[at];
        if (at <= mirror) {
            r[mirror] = has_rotation ? r[at] : held;
            r[at] = held;
        }
    }
    return (struct flaw){unskew ? "initial" : "rotation_matrix", unskew ? unskew : crooked};
}

struct flaw make_body_n(const tumble_study *study, const double *inputs, double *numbers) {
    const int n = study->plan.dimension;
    const double *d = numbers;
    double *r = numbers + n;
    double *l = r + n * n;
    if (!formula_values(study->parameters, n, inputs, numbers) ||
        !formula_values(study->spin, n * n, inputs, l) ||
        (study->rotation && !formula_values(study->rotation, n * n, inputs, r))) {
        return (struct flaw){"body or initial", "a formula gives no finite number"};
    }
    for (int at = 0; !study->plan.is_momentum && at < n * n; at++) {
        l[at] *= at / n == at % n ? 1 : d[at / n] + d[at % n];
    }
    return check_moments(n, d) ? (struct flaw){"second_moments", check_moments(n, d)}
                               : settle_body_n(n, r, study->rotation);
}
