#include "orbits/newton.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <xxhash.h>

#include "orbits/studies.h"
#include "schedule/counts.h"

/* The longest step, and the damping that keeps it short where orbits come in families. */
static const double LONGEST_STEP = 0.5, DAMPING = 1e-7;

/* An orbit within the first is nearby. A gap may be a drift where it changes with the start by less
 * than the second. */
static const double NEARBY = 1e-3, NEUTRAL = 1e-5;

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

/* Of an entry of the map's derivative, relative to its size: a random walk over the steps. */
static double rounding_of(const struct shot *shot) {
    return (shot->study->plan.single ? (double)FLT_EPSILON : DBL_EPSILON) * sqrt(16 + shot->steps);
}

/* The most that coordinate i of the end moves with one of the start, or 1 if that is more. */
static double gain_of(const struct shot *shot, int i) {
    double gain = 1;
    for (int j = 0; j < shot->study->plan.coordinates; j++) {
        gain = fmax(gain, fabs(of_coordinate(shot, j)[FOUND_IMAGE + i]));
    }
    return gain;
}

/* ---- Symmetries: the moves of the start that move the end alike ---- */

/* A symmetry holds to rounding, in every coordinate by that coordinate's own gain. Over very many
 * steps the roundings add up. A force that breaks it by d moves two multipliers from 1 by
 * the root of d, so that is how well the ones are known. */
static bool is_carried(const struct shot *shot, struct newton_step *made, const double *at_start,
                       const double *at_end) {
    const struct plan *plan = &shot->study->plan;
    const double allowed = rounding_of(shot) * (16 + sqrt(shot->steps) / 4);
    double defect[MAX_COORDINATES] = {0};
    double worst = 0;
    add_image(shot, at_start, defect);
    add_times(plan->coordinates, defect, -1, at_end);
    for (int i = COORDINATE_X; i < MODEL_COORDINATES(plan); i++) {
        defect[i] = made->symmetry.shifts[i % 3] ? 0 : defect[i];
    }
    for (int i = 0; i < plan->coordinates; i++) {
        if (!(fabs(defect[i]) <= fmin(allowed * gain_of(shot, i), STEP_ERROR_LIMIT))) {
            return false;
        }
        worst = fmax(worst, fabs(defect[i]) / gain_of(shot, i));
    }
    made->symmetry_error = fmax(made->symmetry_error, sqrt(worst));
    return true;
}

static bool is_turn_carried(const struct shot *shot, struct newton_step *made, const double *axis) {
    double turns[2][MAX_COORDINATES] = {{0}};
    in_body_axes_of(shot->start, axis, turns[0]);
    in_body_axes_of(shot->end, axis, turns[1]);
    return inner(3, axis, axis) > 0 && is_carried(shot, made, turns[0], turns[1]);
}

/* Tries shifts along the world's axes, and turns about those and about the forces' direction. Turns
 * about two axes may be carried though those about the third are not, as under a torque that reads
 * one angle. At most one of the two is then a symmetry, and the likelier is taken: the forces'
 * direction, or else the vertical. */
static void find_symmetry(const struct shot *shot, struct newton_step *made) {
    static const double world[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const struct plan *plan = &shot->study->plan;
    struct symmetry *symmetry = &made->symmetry;
    for (int i = COORDINATE_X; i < MODEL_COORDINATES(plan); i++) {
        double shift[MAX_COORDINATES] = {0};
        shift[i] = 1;
        symmetry->shifts[i % 3] = is_carried(shot, made, shift, shift);
    }
    int carried = 0;
    for (int k = 0; k < 4 && symmetry->turns < 3; k++) {
        const double *axis = k < 3 ? world[k] : of_coordinate(shot, plan->coordinates);
        if (is_turn_carried(shot, made, axis)) {
            carried += k < 3;
            symmetry->turns = carried == 3 ? 3 : 1;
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

/* At an equilibrium the energy has no slope, and what rounding leaves of one points nowhere. The
 * sizes make a slope of about l²/I the usual one. A surface is crossed, so it has no such point. */
static bool energy_has_slope(const struct shot *shot) {
    const struct plan *plan = &shot->study->plan;
    const double l = of_coordinate(shot, COORDINATE_L)[FOUND_SIZE];
    double slope = 0;
    for (int j = 0; j < plan->coordinates; j++) {
        slope += fabs(of_coordinate(shot, j)[FOUND_SLOPES + LEVEL_ENERGY]);
    }
    return plan->section_senses || slope > (plan->single ? 1e-4 : 1e-7) * l * l / shot->inertia;
}

/* Where all forces share a direction, a body keeps its angular momentum about that, and a periodic
 * vehicle its momentum along it and across it. */
static void hold_levels(const struct shot *shot, struct basis *basis, double *step) {
    const struct plan *plan = &shot->study->plan;
    const int conserved = shot->study->conserved;
    const double *axis = of_coordinate(shot, plan->coordinates);
    const bool is_axial = (conserved >> INVARIANT_AXIAL & 1) && inner(3, axis, axis) > 0;
    const bool held[] = {[LEVEL_SECTION] = plan->section_senses,
                         [LEVEL_ENERGY] =
                             (conserved >> INVARIANT_ENERGY & 1) && energy_has_slope(shot),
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

/* The x for which |(map - I) x + gap|² + damping² |x|² is least, and the gap that it leaves. `map`
 * is m x m, by columns. */
static void solve_damped(int m, const double *map, const double *gap, double damping, double *x,
                         double *left) {
    struct basis q = {2 * m};
    double r[MAX_COORDINATES][MAX_COORDINATES] = {{0}}; /* by columns */
    for (int j = 0; j < m; j++) {
        double column[2 * MAX_COORDINATES] = {0};
        memcpy(column, map + j * m, (size_t)m * sizeof *map);
        column[j] -= 1;
        column[m + j] = damping;
        r[j][j] = extend(&q, column, 0, r[j]);
    }
    for (int j = m - 1; j >= 0; j--) {
        x[j] = -inner(m, q.of[j], gap);
        for (int k = j + 1; k < m; k++) {
            x[j] -= r[k][j] * x[k];
        }
        x[j] /= r[j][j];
    }
    memcpy(left, gap, (size_t)m * sizeof *gap);
    for (int j = 0; j < m; j++) {
        add_times(m, left, x[j], map + j * m);
        left[j] -= x[j];
    }
}

/* That of the vectors of the basis from `first` on. */
struct subspace {
    const struct shot *shot;
    const struct basis *basis;
    int first;
};

/* Entry i of column j of the map's derivative, as a map_maker's trial has it. */
static double entry_of(const struct shot *shot, int trial, int j, int i) {
    const int place[] = {trial, j, i};
    const double sign = trial == 0 ? 0 : XXH3_64bits(place, sizeof place) & 1 ? 1 : -1;
    return of_coordinate(shot, j)[FOUND_IMAGE + i] * (1 + sign * rounding_of(shot));
}

/* The map's derivative within a subspace, by columns. */
static void restrict_map(const void *subspace, int trial, double *map) {
    const struct subspace *in = subspace;
    const int n = in->basis->n;
    const int m = in->basis->count - in->first;
    double rows[MAX_COORDINATES][MAX_COORDINATES];
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            rows[i][j] = entry_of(in->shot, trial, j, i);
        }
    }
    for (int j = 0; j < m; j++) {
        double image[MAX_COORDINATES] = {0};
        for (int i = 0; i < n; i++) {
            image[i] = inner(n, in->basis->of[in->first + j], rows[i]);
        }
        for (int i = 0; i < m; i++) {
            map[j * m + i] = inner(n, in->basis->of[in->first + i], image);
        }
    }
}

/* Adds a vector of the subspace to one in the coordinates. */
static void add_from(const struct subspace *in, const double *a, double *to) {
    for (int j = in->first; j < in->basis->count; j++) {
        add_times(in->basis->n, to, a[j - in->first], in->basis->of[j]);
    }
}

/* Solves with as little damping as rounding allows. A state that shrinks to 0 takes its size with
 * it, so the way there is measured against its size at the guess. */
static void find_drift(const struct subspace *in, const double *map, const double *gap,
                       struct newton_step *made) {
    const int n = in->basis->n;
    const int m = in->basis->count - in->first;
    const double noise = 16 * rounding_of(in->shot);
    double x[MAX_COORDINATES] = {0};
    double left[MAX_COORDINATES];
    double way[MAX_COORDINATES] = {0};
    solve_damped(m, map, gap, noise / NEARBY, x, left);
    add_from(in, x, way);
    for (int i = 0; i < n; i++) {
        way[i] *= fmin(1, made->sizes[i] / in->shot->first_sizes[i]);
    }
    const bool is_far = sqrt(inner(n, way, way)) > NEARBY || sqrt(inner(m, left, left)) > noise;
    solve_damped(m, map, gap, fmax(NEUTRAL, noise / NEARBY), x, left);
    add_from(in, left, made->drift);
    made->may_drift = is_far && sqrt(inner(m, left, left)) > noise;
}

/* The step comes with the way back to the levels. */
static bool close_gap(const struct subspace *in, double *gap, struct newton_step *made) {
    const struct basis *basis = in->basis;
    const int n = basis->n;
    const int m = basis->count - in->first;
    double map[MAX_COORDINATES * MAX_COORDINATES] = {0};
    double open[MAX_COORDINATES] = {0};
    double left[MAX_COORDINATES];
    double x[MAX_COORDINATES] = {0};
    made->merit = inner(n, made->step, made->step);
    for (int j = 0; j < m; j++) {
        const double part = inner(n, basis->of[in->first + j], gap);
        made->merit += part * part;
    }
    made->merit = sqrt(made->merit);
    add_image(in->shot, made->step, gap);
    restrict_map(in, 0, map);
    for (int j = 0; j < m; j++) {
        open[j] = inner(n, basis->of[in->first + j], gap);
    }
    solve_damped(m, map, open, DAMPING, x, left);
    add_from(in, x, made->step);
    made->distance = sqrt(inner(n, made->step, made->step) + inner(m, left, left));
    if (made->merit <= STEP_ERROR_LIMIT) {
        find_drift(in, map, open, made);
    }
    return isfinite(made->distance);
}

/* Roundings, and adaptive steps, make the map a little rough. The gap also has the method's own
 * error in the invariants, which no step can close. A huge multiplier makes a wide gap of the
 * start's own rounding, and then it is the step that must be short. */
static bool closes(const tumble_study *study, const struct newton_step *made) {
    const double tolerance = HAS_CLOCKS(&study->plan) ? study->limits.tolerance : 0;
    const double rough = fmax(study->plan.single ? 1e-5 : 1e-10, 10 * tolerance);
    return made->residual <= STEP_ERROR_LIMIT && (made->merit <= rough * fmin(made->gain, 100) ||
                                                  (made->merit <= 1e-3 && made->distance <= rough));
}

bool find_newton_step(const struct shot *shot, struct newton_step *made) {
    const struct plan *plan = &shot->study->plan;
    const int n = plan->coordinates;
    struct basis basis = {n};
    double gap[MAX_COORDINATES] = {0};
    *made = (struct newton_step){.gain = 1};
    for (int j = 0; j < n; j++) {
        made->sizes[j] = of_coordinate(shot, j)[FOUND_SIZE];
        made->gain = fmax(made->gain, gain_of(shot, j));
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
    const struct subspace rest = {shot, &basis, first};
    if (!close_gap(&rest, gap, made)) {
        return false;
    }
    made->closes = closes(shot->study, made);
    if (made->closes && !find_multipliers(basis.count - first, count_multipliers(shot->study),
                                          restrict_map, &rest, &made->multipliers)) {
        return false;
    }
    const double share = fmin(1, LONGEST_STEP / sqrt(inner(n, made->step, made->step)));
    for (int i = 0; i < n; i++) {
        made->step[i] *= share * made->sizes[i];
    }
    return isfinite(made->residual);
}
