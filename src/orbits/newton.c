#include "orbits/newton.h"

#include <math.h>
#include <string.h>

/* The longest step, and the damping that keeps it short where orbits come in families. */
static const double LONGEST_STEP = 0.5, DAMPING = 1e-7;

/* Orthonormal vectors of n numbers. */
struct basis {
    int n, count;
    double of[MAX_COORDINATES][2 * MAX_COORDINATES];
};

static double inner(int n, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

static void add_times(int n, double *to, double k, const double *a) {
    for (int i = 0; i < n; i++) {
        to[i] += k * a[i];
    }
}

/* Adds what is left of `a` beside the basis, if that is more than this share of it, and returns the
 * length of that; or else 0. `parts` is NULL, or gets those of `a` along the earlier vectors. */
static double extend(struct basis *basis, const double *a, double share, double *parts) {
    double rest[2 * MAX_COORDINATES];
    memcpy(rest, a, (size_t)basis->n * sizeof *a);
    for (int k = 0; k < 2 * basis->count; k++) { /* twice, for the roundings of the first time */
        const double part = inner(basis->n, rest, basis->of[k % basis->count]);
        add_times(basis->n, rest, -part, basis->of[k % basis->count]);
        if (parts) {
            parts[k % basis->count] += part;
        }
    }
    const double length = sqrt(inner(basis->n, rest, rest));
    if (basis->count == basis->n || !(length > share * sqrt(inner(basis->n, a, a)))) {
        return 0;
    }
    for (int i = 0; i < basis->n; i++) {
        basis->of[basis->count][i] = rest[i] / length;
    }
    basis->count++;
    return length;
}

static void extend_by_axis(struct basis *basis, int axis, double share) {
    double unit[MAX_COORDINATES] = {0};
    unit[axis] = 1;
    extend(basis, unit, share, NULL);
}

static const double *of_coordinate(const struct shot *shot, int j) {
    return shot->found + FOUND_COORDINATE(&shot->study->plan, j);
}

/* Adds the image of `a` under the map's derivative. */
static void add_image(const struct shot *shot, const double *a, double *to) {
    const int n = shot->study->plan.coordinates;
    for (int j = 0; j < n; j++) {
        add_times(n, to, a[j], of_coordinate(shot, j) + FOUND_IMAGE);
    }
}

/* ---- Symmetries: the moves of the start that move the end alike ---- */

static bool is_carried(const struct shot *shot, const struct newton_step *made,
                       const double *at_start, const double *at_end) {
    const struct plan *plan = &shot->study->plan;
    double defect[MAX_COORDINATES] = {0};
    add_image(shot, at_start, defect);
    add_times(plan->coordinates, defect, -1, at_end);
    for (int i = COORDINATE_X; i < MODEL_COORDINATES(plan); i++) {
        defect[i] = made->symmetry.shifts[i % 3] ? 0 : defect[i];
    }
    return sqrt(inner(plan->coordinates, defect, defect)) <
           (plan->single ? 1e-4 : 1e-8) * made->gain;
}

/* Tries shifts along the world's axes, and turns about those and about the forces' direction. */
static void find_symmetry(const struct shot *shot, struct newton_step *made) {
    static const double world[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const struct plan *plan = &shot->study->plan;
    struct symmetry *symmetry = &made->symmetry;
    for (int i = COORDINATE_X; i < MODEL_COORDINATES(plan); i++) {
        double shift[MAX_COORDINATES] = {0};
        shift[i] = 1;
        symmetry->shifts[i % 3] = is_carried(shot, made, shift, shift);
    }
    for (int k = 0; k < (symmetry->turns ? 3 : 4); k++) {
        const double *axis = k < 3 ? world[k] : of_coordinate(shot, plan->coordinates);
        double turns[2][MAX_COORDINATES] = {{0}};
        in_body_axes_of(shot->start, axis, turns[0]);
        in_body_axes_of(shot->end, axis, turns[1]);
        if (inner(3, axis, axis) > 0 && is_carried(shot, made, turns[0], turns[1])) {
            symmetry->turns = symmetry->turns ? 3 : 1;
            memcpy(symmetry->axis, axis, sizeof symmetry->axis);
        }
    }
}

static void add_symmetry(const struct shot *shot, const struct symmetry *symmetry,
                         struct basis *basis) {
    if (symmetry->turns == 1) {
        double turn[MAX_COORDINATES] = {0};
        in_body_axes_of(shot->start, symmetry->axis, turn);
        extend(basis, turn, 0, NULL);
    }
    for (int i = 0; i < 3; i++) {
        if (symmetry->turns == 3) {
            extend_by_axis(basis, COORDINATE_TURN + i, 0);
        }
        if (symmetry->shifts[i]) {
            extend_by_axis(basis, COORDINATE_X + i, 0);
        }
    }
}

/* ---- Levels ---- */

/* Holds the sum of `count` levels from `level`, with these weights. The step grows by the least
 * that brings it back and leaves the levels before it alone. */
static void hold_level(const struct shot *shot, int level, int count, const double *weights,
                       struct basis *basis, double *step) {
    double slopes[MAX_COORDINATES] = {0};
    for (int j = 0; j < basis->n; j++) {
        slopes[j] = inner(count, weights, of_coordinate(shot, j) + FOUND_SLOPES + level);
    }
    const double lacking = inner(count, weights, shot->levels + level) -
                           inner(count, weights, shot->found + FOUND_LEVELS + level) -
                           inner(basis->n, slopes, step);
    const double length = extend(basis, slopes, shot->study->plan.single ? 1e-3 : 1e-7, NULL);
    if (length > 0) {
        add_times(basis->n, step, lacking / length, basis->of[basis->count - 1]);
    }
}

/* Where all forces share a direction, a body keeps its angular momentum about that, and a periodic
 * vehicle its momentum along it and across it. */
static void hold_levels(const struct shot *shot, struct basis *basis, double *step) {
    const struct plan *plan = &shot->study->plan;
    const int conserved = shot->study->conserved;
    const double *axis = of_coordinate(shot, plan->coordinates);
    const bool is_axial = (conserved >> INVARIANT_AXIAL & 1) && inner(3, axis, axis) > 0;
    const bool held[] = {[LEVEL_SECTION] = plan->section_senses,
                         [LEVEL_ENERGY] = conserved >> INVARIANT_ENERGY & 1,
                         [LEVEL_LL] = conserved >> INVARIANT_LL & 1,
                         [LEVEL_PP] = (conserved >> INVARIANT_PP & 1) ||
                                      (is_axial && MODEL_COORDINATES(plan) == COORDINATE_X),
                         [LEVEL_LP] = conserved >> INVARIANT_LP & 1};
    for (int level = 0; level < COUNT(held); level++) {
        if (held[level]) {
            hold_level(shot, level, 1, (double[]){1}, basis, step);
        }
    }
    if (is_axial && MODEL_COORDINATES(plan) <= COORDINATE_X) {
        hold_level(shot, plan->vehicle ? LEVEL_LINEAR : LEVEL_ANGULAR, 3, axis, basis, step);
    }
}

/* ---- The rest ---- */

/* The x for which |(map - I) x + gap|² + DAMPING² |x|² is least. `map` is m x m, by columns. */
static void solve_damped(int m, const double *map, const double *gap, double *x) {
    struct basis q = {2 * m};
    double r[MAX_COORDINATES][MAX_COORDINATES] = {{0}}; /* by columns */
    for (int j = 0; j < m; j++) {
        double column[2 * MAX_COORDINATES] = {0};
        memcpy(column, map + j * m, (size_t)m * sizeof *map);
        column[j] -= 1;
        column[m + j] = DAMPING;
        r[j][j] = extend(&q, column, 0, r[j]);
    }
    for (int j = m - 1; j >= 0; j--) {
        x[j] = -inner(m, q.of[j], gap);
        for (int k = j + 1; k < m; k++) {
            x[j] -= r[k][j] * x[k];
        }
        x[j] /= r[j][j];
    }
}

/* In the vectors of the basis from `first` on. The step has the way back to the levels. */
static bool close_gap(const struct shot *shot, const struct basis *basis, int first, double *gap,
                      struct newton_step *made) {
    const int n = basis->n;
    const int m = made->count = basis->count - first;
    double map[MAX_COORDINATES * MAX_COORDINATES];
    double open[MAX_COORDINATES] = {0};
    double x[MAX_COORDINATES] = {0};
    made->merit = inner(n, made->step, made->step);
    for (int j = 0; j < m; j++) {
        const double part = inner(n, basis->of[first + j], gap);
        made->merit += part * part;
    }
    made->merit = sqrt(made->merit);
    add_image(shot, made->step, gap);
    for (int j = 0; j < m; j++) {
        double image[MAX_COORDINATES] = {0};
        add_image(shot, basis->of[first + j], image);
        for (int i = 0; i < m; i++) {
            map[j * m + i] = inner(n, basis->of[first + i], image);
        }
        open[j] = inner(n, basis->of[first + j], gap);
    }
    solve_damped(m, map, open, x);
    for (int j = 0; j < m; j++) {
        add_times(n, made->step, x[j], basis->of[first + j]);
    }
    return isfinite(inner(n, made->step, made->step)) &&
           find_eigenvalues(m, map, made->multipliers);
}

bool find_newton_step(const struct shot *shot, struct newton_step *made) {
    const struct plan *plan = &shot->study->plan;
    const int n = plan->coordinates;
    struct basis basis = {n};
    double gap[MAX_COORDINATES] = {0};
    *made = (struct newton_step){.gain = 1};
    for (int j = 0; j < n; j++) {
        made->sizes[j] = of_coordinate(shot, j)[FOUND_SIZE];
        for (int i = 0; i < n; i++) {
            made->gain = fmax(made->gain, fabs(of_coordinate(shot, j)[FOUND_IMAGE + i]));
        }
    }
    find_symmetry(shot, made);
    gap_of(plan, &made->symmetry, made->sizes, shot->start, shot->end, gap);
    made->residual = sqrt(inner(n, gap, gap));
    add_symmetry(shot, &made->symmetry, &basis);
    hold_levels(shot, &basis, made->step);
    const int first = basis.count;
    for (int i = 0; i < n; i++) {
        extend_by_axis(&basis, i, 0.05);
    }
    if (!close_gap(shot, &basis, first, gap, made)) {
        return false;
    }
    const double share = fmin(1, LONGEST_STEP / sqrt(inner(n, made->step, made->step)));
    for (int i = 0; i < n; i++) {
        made->step[i] *= share * made->sizes[i];
    }
    return isfinite(made->residual);
}
