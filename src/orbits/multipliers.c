#include "orbits/multipliers.h"

#include <math.h>
#include <stdlib.h>

enum { TRIALS = 3 };

/* With such an error not even a multiplier's side of the unit circle is known. One that is only
 * too small to tell from 0 is given as 0. */
static const double LOST = 0.1;

static double size_of(struct eigenvalue a) { return sqrt(a.re * a.re + a.im * a.im); }

static int by_falling_size(const void *a, const void *b) {
    const struct eigenvalue *x = a;
    const struct eigenvalue *y = b;
    if (isnan(x->re) || isnan(y->re)) {
        return !!isnan(x->re) - !!isnan(y->re);
    }
    const double gap = size_of(*y) != size_of(*x) ? size_of(*y) - size_of(*x)
                       : y->re != x->re           ? y->re - x->re
                                                  : y->im - x->im;
    return (gap > 0) - (gap < 0);
}

static double distance(struct eigenvalue a, struct eigenvalue b) {
    return size_of((struct eigenvalue){a.re - b.re, a.im - b.im});
}

double multiplier_gap(struct eigenvalue a, struct eigenvalue b) {
    return distance(a, b) / fmax(1, size_of(a));
}

/* Pairs the values with the moved ones, the closest first, and raises each error to its pair's
 * distance. */
static void compare(int m, const struct eigenvalue *values, const struct eigenvalue *moved,
                    double *errors) {
    bool paired[2][MAX_COORDINATES] = {{0}};
    for (int pair = 0; pair < m; pair++) {
        double least = INFINITY;
        int best[2] = {0};
        for (int i = 0; i < m; i++) {
            for (int j = 0; j < m && !paired[0][i]; j++) {
                if (!paired[1][j] && !(distance(values[i], moved[j]) > least)) {
                    least = distance(values[i], moved[j]);
                    best[0] = i;
                    best[1] = j;
                }
            }
        }
        paired[0][best[0]] = paired[1][best[1]] = true;
        errors[best[0]] = fmax(errors[best[0]], multiplier_gap(values[best[0]], moved[best[1]]));
    }
}

bool find_multipliers(int m, int count, map_maker *make, const void *context,
                      struct multipliers *found) {
    double map[MAX_COORDINATES * MAX_COORDINATES];
    double errors[MAX_COORDINATES] = {0};
    struct eigenvalue moved[MAX_COORDINATES];
    *found = (struct multipliers){.product = 1};
    for (int trial = 0; trial <= TRIALS; trial++) {
        make(context, trial, map);
        if (!find_eigenvalues(m, map, trial ? moved : found->of)) {
            return false;
        }
        if (trial) {
            compare(m, found->of, moved, errors);
        }
    }
    for (int i = 0; i < m; i++) {
        found->error = fmax(found->error, errors[i]);
        found->product *= size_of(found->of[i]);
        if (errors[i] > LOST) {
            found->of[i] = (struct eigenvalue){NAN, NAN};
        } else if (size_of(found->of[i]) < errors[i]) {
            found->of[i] = (struct eigenvalue){0, 0};
        }
    }
    for (int i = m; i < count; i++) {
        found->of[i] = (struct eigenvalue){1, 0};
    }
    qsort(found->of, (size_t)count, sizeof *found->of, by_falling_size);
    return true;
}
