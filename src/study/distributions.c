/* The kinds of input, and their keys. */
#include <math.h>
#include <string.h>

#include "study/body_n.h"
#include "study/fields.h"
#include "study/initial.h"
#include "study/inputs.h"
#include "study/limits.h"
#include "target/precision.h"

const char *const input_kind_names[] = {
    "uniform",         "normal",      "lognormal", "triangular", "multinormal", "uniform_attitude",
    "normal_attitude", "random_skew", "grid",      "column",     NULL};
const char *const input_kind_summaries[] = {
    "{low, high}",
    "{mean, std}; low and high truncate it",
    "{mu, sigma}, of its logarithm",
    "{low, mode, high}",
    "{names, mean, and covariance or std with correlation}: correlated normals",
    "{}: uniform on the rotation group; for initial.attitude",
    "{std or std_deg, and a form of attitude for the mean}; for initial.attitude",
    "{std}: a skew matrix of normal entries, for the initial motion of a body-n",
    "{from, to, count}; several grids form their product",
    "NAME: that column of the CSV file ensemble.table",
    NULL};

static double number(struct reader *r, const struct node *map, const char *key,
                     const struct scope *scope) {
    return read_constant(r, required(r, map, key), scope);
}

static void read_bounds(struct reader *r, const struct node *node, const struct scope *scope,
                        bool optional, struct input *input) {
    input->low = optional && !field(node, "low") ? -INFINITY : number(r, node, "low", scope);
    input->high = optional && !field(node, "high") ? INFINITY : number(r, node, "high", scope);
    if (input->low > input->high) {
        reject(r, node, "low (%g) is above high (%g)", input->low, input->high);
    }
}

static void read_bell(struct reader *r, const struct node *node, const struct scope *scope,
                      const char *const *keys, struct input *input) {
    check_map(r, node, keys);
    input->centre = number(r, node, keys[0], scope);
    input->spread = number(r, node, keys[1], scope);
    if (input->spread < 0) {
        reject(r, field(node, keys[1]), "cannot be negative");
    }
    read_bounds(r, node, scope, true, input);
    if (input->spread == 0 && (input->low > input->centre || input->high < input->centre)) {
        reject(r, node, "low and high leave none of the distribution");
    }
}

/* Cholesky's factor. A covariance that is only semidefinite leaves a column of zeros. */
static void factorise(struct reader *r, const struct node *at, int n, const double *matrix,
                      double *factor) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            const double size = sqrt(fabs(matrix[i * n + i] * matrix[j * n + j]));
            double rest = matrix[i * n + j];
            if (fabs(rest - matrix[j * n + i]) > 1e-9 * size) {
                reject(r, at,
                       "must be symmetric, but row %d, column %d differs from its mirror image",
                       i + 1, j + 1);
            }
            for (int k = 0; k < j; k++) {
                rest -= factor[i * n + k] * factor[j * n + k];
            }
            const bool nothing = fabs(rest) <= 1e-12 * size;
            if (!nothing && (i == j ? rest < 0 : factor[j * n + j] == 0)) {
                reject(r, at,
                       "is not positive semidefinite, so no normals have these correlations");
            }
            factor[i * n + j] = nothing ? 0 : i == j ? sqrt(rest) : rest / factor[j * n + j];
        }
    }
}

static void read_spreads(struct reader *r, const struct node *node, const struct scope *scope,
                         int n, double *spreads) {
    for (int i = 0; i < n && node->kind == NODE_SCALAR; i++) {
        spreads[i] = read_constant(r, node, scope);
    }
    if (node->kind != NODE_SCALAR) {
        read_constants(r, node, scope, n, spreads);
    }
    for (int i = 0; i < n; i++) {
        if (spreads[i] < 0) {
            reject(r, node, "cannot be negative");
        }
    }
}

static void read_multinormal(struct reader *r, const struct node *node, const struct scope *scope,
                             struct input *input, const char **names) {
    check_map(r, node, KEYS("names", "mean", "std", "correlation", "covariance"));
    const struct node *list = required(r, node, "names");
    if (list->kind != NODE_LIST || list->count < 1 || list->count > MAX_CORRELATED) {
        reject(r, list, "must be a list of 1 to %d names", MAX_CORRELATED);
    }
    const int n = input->width = input->dimensions = list->count;
    EACH_CHILD(name, list) {
        *names++ = read_new_name(r, name, read_text(r, name));
    }
    input->mean = NEW(r, double, n);
    input->factor = NEW(r, double, n *n);
    read_constants(r, required(r, node, "mean"), scope, n, input->mean);

    const bool whole = one_of(r, node, KEYS("std", "covariance")) == 1;
    one_of(r, node, KEYS("covariance", "correlation"));
    const struct node *rows = required(r, node, whole ? "covariance" : "correlation");
    double *matrix = NEW(r, double, n *n);
    read_rows(r, rows, scope, n, NEW(r, struct formula, n * n));
    int i = 0;
    EACH_CHILD(row, rows) {
        read_constants(r, row, scope, n, matrix + (ptrdiff_t)i * n);
        if (!whole && matrix[i * n + i] != 1) {
            reject(r, row, "a correlation matrix has ones on its diagonal");
        }
        i++;
    }
    factorise(r, rows, n, matrix, input->factor);
    if (!whole) {
        read_spreads(r, required(r, node, "std"), scope, n, matrix);
        for (i = 0; i < n * n; i++) {
            input->factor[i] *= matrix[i / n];
        }
    }
}

static void read_random_attitude(struct reader *r, const struct node *node,
                                 const struct scope *scope, struct input *input,
                                 const char **names) {
    input->width = 4;
    input->dimensions = 3;
    for (int i = 0; i < 4; i++) {
        names[i] = attitude_column(r, input->name, i);
    }
    if (input->kind == INPUT_UNIFORM_ATTITUDE) {
        if (node->kind != NODE_MAP || node->count > 0) {
            reject(r, node, "takes no keys; write {uniform_attitude: {}}");
        }
        return;
    }
    check_map(r, node, KEYS("std", "std_deg", ATTITUDE_KEYS));
    const bool in_degrees = one_of(r, node, KEYS("std", "std_deg")) == 1;
    input->factor = NEW(r, double, 3);
    input->mean = NEW(r, double, 4);
    read_spreads(r, required(r, node, in_degrees ? "std_deg" : "std"), scope, 3, input->factor);
    for (int i = 0; i < 3 && in_degrees; i++) {
        input->factor[i] *= PI / 180;
    }
    struct initial mean = {0};
    double numbers[9];
    read_attitude(r, node, scope, &mean);
    if (!all_constant(mean.attitude, 9)) {
        reject(r, node, "the mean attitude must be the same for every member");
    }
    formula_values(mean.attitude, 9, NULL, numbers);
    attitude_quaternion(mean.form, numbers, input->mean);
}

static void read_random_skew(struct reader *r, const struct node *node, const struct scope *scope,
                             int n, struct input *input, const char **names) {
    if (n == 0) {
        reject(r, node, "is for `model: body-n`");
    }
    check_map(r, node, KEYS("std"));
    read_spreads(r, required(r, node, "std"), scope, 1, &input->spread);
    input->low = -INFINITY;
    input->high = INFINITY;
    input->width = input->dimensions = n * (n - 1) / 2;
    for (int at = 0; at < n * n; at++) {
        if (at / n < at % n) {
            *names++ = entry_name(r, input->name, at / n, at % n);
        }
    }
}

void read_distribution(struct reader *r, const struct node *map, const struct scope *scope,
                       int matrix_size, struct input *input, const char **names) {
    check_map(r, map, input_kind_names);
    const int kind = one_of(r, map, input_kind_names);
    if (kind < 0) {
        reject(r, map, "needs a formula or a distribution, such as {uniform: {low: 0, high: 1}}");
    }
    const struct node *node = field(map, input_kind_names[kind]);
    input->kind = (enum input_kind)kind;
    input->dimensions = input->kind < INPUT_GRID;
    switch (input->kind) {
    case INPUT_UNIFORM:
        check_map(r, node, KEYS("low", "high"));
        read_bounds(r, node, scope, false, input);
        break;
    case INPUT_NORMAL:
        read_bell(r, node, scope, KEYS("mean", "std", "low", "high"), input);
        break;
    case INPUT_LOGNORMAL:
        read_bell(r, node, scope, KEYS("mu", "sigma"), input);
        break;
    case INPUT_TRIANGULAR:
        check_map(r, node, KEYS("low", "mode", "high"));
        read_bounds(r, node, scope, false, input);
        input->centre = number(r, node, "mode", scope);
        if (input->centre < input->low || input->centre > input->high) {
            reject(r, field(node, "mode"), "must lie between low and high");
        }
        break;
    case INPUT_MULTINORMAL:
        read_multinormal(r, node, scope, input, names);
        break;
    case INPUT_UNIFORM_ATTITUDE:
    case INPUT_NORMAL_ATTITUDE:
        read_random_attitude(r, node, scope, input, names);
        break;
    case INPUT_RANDOM_SKEW:
        read_random_skew(r, node, scope, matrix_size, input, names);
        break;
    case INPUT_COLUMN:
        read_text(r, node);
        break;
    default:
        check_map(r, node, KEYS("from", "to", "count"));
        input->low = number(r, node, "from", scope);
        input->high = number(r, node, "to", scope);
        input->count = read_count(r, required(r, node, "count"), scope, 1, MAX_MEMBERS);
    }
}
