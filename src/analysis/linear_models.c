/* The sheets `axes` and `regression`, from eigenvectors of parts of the covariance. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "analysis/covariance.h"
#include "base/names.h"

/* Host memory, or NULL with the failure left in the session. */
static double *doubles(struct dense *d, size_t count) {
    double *memory = d->status == TUMBLE_OK ? calloc(count + 1, sizeof *memory) : NULL;
    d->status = memory || d->status != TUMBLE_OK ? d->status : out_of_memory();
    return memory;
}

static double *uploaded(struct dense *d, const double *values, size_t count) {
    double *copy = d->ops->allocate(d, count * sizeof *values);
    d->ops->upload(d, copy, values, count * sizeof *values);
    return copy;
}

/* In place: the n x n matrix becomes its eigenvectors, and the n numbers after it their values. */
static void decompose(struct dense *d, double *matrix, int n) {
    const size_t entries = (size_t)n * (size_t)n;
    double *copy = uploaded(d, matrix, entries + (size_t)n);
    if (copy) {
        d->ops->eigen(d, copy, copy + entries, n, 1);
        d->ops->download(d, matrix, copy, (entries + (size_t)n) * sizeof *matrix);
    }
}

/* Longest axis first, each pointing so that its largest component is positive. Axes whose variance
 * is lost in the rounding of the longest have no direction, unless the others leave only one. */
static void add_axes(const struct covariance *c, const char *group, const int *chosen, int n) {
    struct sheet *sheet = &c->analysis->sheets[TABLE_AXES];
    double *matrix = n > 0 ? doubles(c->dense, (size_t)n * (size_t)(n + 1)) : NULL;
    double total = 0;
    double widest = 0;
    for (int i = 0; i < n; i++) {
        widest = fmax(widest, c->variables[chosen[i]].std);
    }
    const double unit = unit_for(widest);
    for (int i = 0; matrix && i < n * n; i++) {
        matrix[i] =
            correlation_of(c, chosen[i / n], chosen[i % n]) *
            (c->variables[chosen[i / n]].std / unit * (c->variables[chosen[i % n]].std / unit));
        total += i / n == i % n ? matrix[i] : 0;
    }
    if (matrix) {
        decompose(c->dense, matrix, n);
    }
    for (int k = n - 1; matrix && k >= 0; k--) {
        const double *axis = matrix + (ptrdiff_t)k * n;
        const double lost = 16 * DBL_EPSILON * total;
        const double variance = matrix[n * n + k] > lost ? matrix[n * n + k] : 0;
        const double sign = variance == 0 && matrix[n * n + 1] <= lost ? (double)NAN : 1;
        double largest = 0;
        for (int i = 0; i < n; i++) {
            largest = fabs(axis[i]) > fabs(largest) * (1 + 1e-9) ? axis[i] : largest;
        }
        for (int i = 0; i < n; i++) {
            sheet_text(sheet, group);
            SHEET_NUMBERS(sheet, n - k, sqrt(variance) * unit, variance / total);
            sheet_text(sheet, c->variables[chosen[i]].name);
            SHEET_NUMBERS(sheet, (largest < 0 ? -sign : sign) * axis[i], c->members, c->left_out);
        }
    }
    free(matrix);
}

void add_principal_axes(const struct covariance *c) {
    static const char *const columns[] = {"group",     "axis",  "std",      "share", "variable",
                                          "component", "count", "left_out", NULL};
    static const char *const groups[][5] = {{"position", "x", "y", "z"},
                                            {"velocity", "vx", "vy", "vz"},
                                            {"angular_velocity", "wx", "wy", "wz"},
                                            {"all"}};
    start_sheet(c->analysis, TABLE_AXES, columns);
    int chosen[c->count];
    for (int g = 0; g < COUNT(groups); g++) {
        int n = 0;
        for (int v = c->inputs; v < c->count; v++) {
            const bool of_model =
                c->variables[v].column < c->analysis->study->plan.first_observable;
            const bool in_group =
                !groups[g][1] || (of_model && find_name(groups[g] + 1, c->variables[v].name) >= 0);
            if (in_group && !c->variables[v].is_noise) {
                chosen[n++] = v;
            }
        }
        add_axes(c, groups[g][0], chosen, n);
    }
}

/* With R the inputs' correlations and r theirs with an outcome, the coefficients are R⁺ r. The
 * pseudo-inverse W Wᵀ, with W = V Λ^(-1/2), copes with inputs that depend on one another. */
static void solve_regression(const struct covariance *c, double *w, double *r,
                             double *coefficients) {
    struct dense *d = c->dense;
    const int n = c->inputs;
    const int m = c->count - n;
    for (int i = 0; i < n * c->count; i++) {
        *(i < n * n ? &w[i] : &r[i - n * n]) = correlation_of(c, i / n, i % n);
    }
    decompose(d, w, n);
    for (int i = 0; i < n * n; i++) {
        const double value = w[n * n + i / n];
        w[i] = value > 1e-12 * n ? w[i] / sqrt(value) : 0;
    }
    const size_t entries = (size_t)n * (size_t)m;
    const double *factor = uploaded(d, w, (size_t)n * (size_t)n);
    double *first = uploaded(d, r, entries);
    double *second = d->ops->allocate(d, entries * sizeof *r);
    d->ops->product(d, &(struct product){second, factor, first, 1, 0, true, false, n, m, n, 1});
    d->ops->product(d, &(struct product){first, factor, second, 1, 0, false, false, n, m, n, 1});
    d->ops->download(d, coefficients, first, entries * sizeof *r);
}

void add_regression(const struct covariance *c) {
    static const char *const columns[] = {"variable", "input",    "coefficient", "r_squared",
                                          "count",    "left_out", NULL};
    struct sheet *sheet = start_sheet(c->analysis, TABLE_REGRESSION, columns);
    const size_t n = (size_t)c->inputs;
    const size_t m = (size_t)c->count - n;
    double *w = n > 0 && c->members > c->inputs + 1 ? doubles(c->dense, n * (n + 1 + 2 * m)) : NULL;
    if (!w) {
        return;
    }
    double *r = w + n * (n + 1);
    double *coefficients = r + n * m;
    solve_regression(c, w, r, coefficients);
    for (size_t j = 0; j < m; j++) {
        double explained = 0;
        for (size_t i = 0; i < n; i++) {
            coefficients[j * n + i] =
                c->variables[n + j].is_noise ? (double)NAN : coefficients[j * n + i];
            explained += coefficients[j * n + i] * r[j * n + i];
        }
        for (size_t i = 0; i < n; i++) {
            sheet_text(sheet, c->variables[n + j].name);
            sheet_text(sheet, c->variables[i].name);
            SHEET_NUMBERS(sheet, coefficients[j * n + i], explained, c->members, c->left_out);
        }
    }
    free(w);
}
