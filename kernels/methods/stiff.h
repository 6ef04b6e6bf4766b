/* Stiff drag. In every implicit method the stages' momenta solve
 *
 *     μ_i = μ_k + h Σ w_ij f(μ_j) + terms that are small in h,
 *
 * with f the drag. Plain sweeps of that diverge once z = h × damping / inertia is above 2 to 4. The
 * lanes in which they are slow take the step again (step.h), and multiply each correction by (I - h
 * w_ij f'(μ_j))⁻¹: Newton's method for the drag alone. f' comes from differences, so any force may
 * be stiff. */
#ifndef TUMBLE_KERNELS_METHODS_STIFF_H
#define TUMBLE_KERNELS_METHODS_STIFF_H

#include "methods/stages.h"

enum { DRAG_STAGES = KERNEL_DRAG_STAGES > 0 ? KERNEL_DRAG_STAGES : 1 };

typedef struct {
    state s; /* at which the drag is taken, and μ_k */
    real elapsed, h;
    screw points[DRAG_STAGES], drags[DRAG_STAGES]; /* the μ_j of f', and f there */
    real factors[36 * DRAG_STAGES * DRAG_STAGES];  /* L and U of that matrix, with 1/U_ii */
} drag_system;

/* A method without a tableau has one stage, of weight 1. */
INLINE int drag_stages(model m) { return PLAN(m)->drag_stages; }
INLINE real drag_weight(model m, int i, int j) {
    return K(TABLEAU(m)->stages ? TABLEAU(m)->drag[i][j] : 1);
}
#define EACH_DRAG_STAGE(m, i) UNROLL for (int i = 0; i < drag_stages(m); i++)

/* A variational method gives the forces the weights w_ij = b_j - b_j a_ji / b_i. Those of Radau's
 * tableaux would magnify a stiff mode, so under drag they take a_ij, which keeps the order. This is
 * the difference. */
INLINE double weight_change(model m, int i, int j) {
    return TABLEAU(m)->drag[i][j] - (TABLEAU(m)->b[j] - TABLEAU(m)->adjoint[i][j]);
}

INLINE int changes_weights(model m) { return has_drag(m) && weight_change(m, 0, 0) != 0; }

INLINE void spread_screw(model m, screw a, real *numbers) {
    UNROLL for (int i = 0; i < screw_size(m); i++) { numbers[i] = screw_entry(a, i); }
}

INLINE screw gathered_screw(model m, const real *numbers) {
    const real *linear = PLAN(m)->vehicle ? numbers + 3 : numbers;
    return make_screw(m, vec(linear[0], linear[1], linear[2]),
                      vec(numbers[0], numbers[1], numbers[2]));
}

/* The columns of stage j. A momentum is nudged by a little of the whole motion, or of a slight turn
 * in the step. */
INLINE void differentiate_drag(model m, drag_system *system, int j, screw mu) {
    const int size = screw_size(m);
    const solver norms = start_solve(m, system->h, no_lanes());
    const real rate = K(BY_PRECISION(1e-7, 1e-3)) *
                      (root(momentum_norm(m, norms, mu)) + K(1e-3) / absolute(system->h));
    const real speed = PLAN(m)->vehicle ? rate / root(norms.leverage) : rate;
    real gains[6];
    real base[6] = {K(0)};
    spread_screw(m, inverse_mass_diagonal(m), gains);
    NO_UNROLL for (int k = -1; k < size; k++) {
        const real nudge = k < 0 ? K(1) : (k < 3 ? rate : speed) / gains[k];
        real numbers[6];
        state at = system->s;
        spread_screw(m, mu, numbers);
        if (k >= 0) {
            numbers[k] += nudge;
        }
        at.mu = gathered_screw(m, numbers);
        const screw drag = wrench(m, at, system->elapsed, DRAG_FORCES);
        spread_screw(m, drag, k < 0 ? base : numbers);
        if (k < 0) {
            system->drags[j] = drag;
        }
        const real gain = system->h / nudge;
        NO_UNROLL for (int c = 0; c < size && k >= 0; c++) {
            const real slope = value_part(gain * (base[c] - numbers[c]));
            EACH_DRAG_STAGE(m, i) {
                system->factors[((i * size + c) * drag_stages(m) + j) * size + k] =
                    madd(drag_weight(m, i, j), slope, K(i == j && c == k));
            }
        }
    }
}

/* Drag only takes energy away, so the diagonal serves for the pivots. */
OUTLINE void factor_drag(model m, drag_system *system) {
    const int n = screw_size(m) * drag_stages(m);
    real *a = system->factors;
    NO_UNROLL for (int j = 0; j < drag_stages(m); j++) {
        differentiate_drag(m, system, j, system->points[j]);
    }
    NO_UNROLL for (int k = 0; k < n; k++) {
        a[k * n + k] = 1 / a[k * n + k];
        NO_UNROLL for (int i = k + 1; i < n; i++) {
            const real share = a[i * n + k] * a[k * n + k];
            a[i * n + k] = share;
            NO_UNROLL for (int j = k + 1; j < n; j++) {
                a[i * n + j] = madd(-share, a[k * n + j], a[i * n + j]);
            }
        }
    }
}

/* Replaces what a plain sweep made of `old` by Newton's iterate. */
OUTLINE void solve_drag(model m, const drag_system *system, const screw *old, screw *swept) {
    const int size = screw_size(m);
    const int n = size * drag_stages(m);
    const real *a = system->factors;
    real x[6 * DRAG_STAGES] = {K(0)};
    EACH_DRAG_STAGE(m, i) { spread_screw(m, sub_screws(m, swept[i], old[i]), x + i * size); }
    NO_UNROLL for (int i = 1; i < n; i++) {
        real sum = x[i];
        NO_UNROLL for (int j = 0; j < i; j++) { sum = madd(-a[i * n + j], x[j], sum); }
        x[i] = sum;
    }
    NO_UNROLL for (int i = n - 1; i >= 0; i--) {
        real sum = x[i];
        NO_UNROLL for (int j = i + 1; j < n; j++) { sum = madd(-a[i * n + j], x[j], sum); }
        x[i] = sum * a[i * n + i];
    }
    EACH_DRAG_STAGE(m, i) { swept[i] = add_screws(m, old[i], gathered_screw(m, x + i * size)); }
}

/* The first `momenta` are those under the drag and a steady push alone. Quadratic drag makes
 * Newton's first iterates far too fast, and here that turns nothing. */
INLINE void start_newton(model m, solver solve, drag_system *system, state s, real elapsed, real h,
                         screw push, screw *momenta) {
    enum { MOST_ROUNDS = 60 };
    system->s = s;
    system->elapsed = elapsed;
    system->h = h;
    EACH_DRAG_STAGE(m, i) { momenta[i] = system->points[i] = s.mu; }
    mask rough = solve.active;
    NO_UNROLL for (int round = 0; round < MOST_ROUNDS && any(rough); round++) {
        screw next[DRAG_STAGES];
        EACH_DRAG_STAGE(m, i) {
            system->points[i] = choose_screw(m, rough, momenta[i], system->points[i]);
        }
        factor_drag(m, system);
        EACH_DRAG_STAGE(m, i) {
            next[i] = s.mu;
            EACH_DRAG_STAGE(m, j) {
                next[i] = add_scaled_screw(m, next[i], drag_weight(m, i, j) * h,
                                           add_screws(m, push, system->drags[j]));
            }
        }
        solve_drag(m, system, momenta, next);
        real excess = K(0);
        EACH_DRAG_STAGE(m, i) {
            excess += madd(K(-1e-4), momentum_norm(m, solve, next[i]),
                           momentum_norm(m, solve, sub_screws(m, next[i], momenta[i])));
            momenta[i] = choose_screw(m, rough, next[i], momenta[i]);
        }
        rough = both(rough, less(K(0), excess));
    }
}

/* By how much each number differs beyond a tenth of its size. */
INLINE vec3 beyond_a_tenth(vec3 now, vec3 before) {
    const vec3 excess = add_scaled(magnitudes(sub(now, before)), K(-0.1), magnitudes(now));
    return vec(most_of(excess.x, K(0)), most_of(excess.y, K(0)), most_of(excess.z, K(0)));
}

/* Renews f' in the lanes in which some velocity has changed. The others get the same one again. */
INLINE void follow_drag(model m, drag_system *system, solver solve, const screw *momenta) {
    real excess = K(0);
    EACH_DRAG_STAGE(m, i) {
        const screw now = velocity(m, momenta[i]);
        const screw before = velocity(m, system->points[i]);
        const screw change = make_screw(m, beyond_a_tenth(now.linear, before.linear),
                                        beyond_a_tenth(now.angular, before.angular));
        excess += madd(K(-1e-8), velocity_norm(m, solve, now), velocity_norm(m, solve, change));
    }
    const mask changed = both(solve.active, less(K(0), excess));
    if (any(changed)) {
        EACH_DRAG_STAGE(m, i) {
            system->points[i] = choose_screw(m, changed, momenta[i], system->points[i]);
        }
        factor_drag(m, system);
    }
}

/* After a sweep that took the drag at `momenta`. */
INLINE void newton_correction(model m, drag_system *system, solver solve, const screw *momenta,
                              const screw *old, screw *swept) {
    follow_drag(m, system, solve, momenta);
    solve_drag(m, system, old, swept);
}

/* The push of a tableau's stages, but for the drag, as the step begins. */
INLINE screw steady_push(model m, state s) {
    return add_screws(m, coadjoint(m, velocity(m, s.mu), s.mu), wrench(m, s, K(0), POSE_FORCES));
}

#endif
