/* One try at a step. If it passes, its end waits in the block CLOCK. */
#ifndef TUMBLE_KERNELS_ADAPTIVE_TRY_H
#define TUMBLE_KERNELS_ADAPTIVE_TRY_H

#include "adaptive/halts.h"
#include "adaptive/look.h"

/* The tries over which steps must be `shortest` on average. A jump in a force takes far fewer. */
enum { TRIES_TO_COLLAPSE = 10000 };

/* The lanes whose steps no longer move the clock, or have been too short for too long. */
INLINE mask has_collapsed(scalar *clock, const struct launch *job, mask trying, real t) {
    const real tries = load_row(clock, CLOCK_TRIES) + 1;
    const mask due = both(trying, at_most(K(TRIES_TO_COLLAPSE), tries));
    const mask slow = less(absolute(t - load_row(clock, CLOCK_MARK)),
                           K(TRIES_TO_COLLAPSE) * splat((scalar)job->limits.shortest));
    const real grain =
        K(EPSILON) * most_of(absolute(t), K(EPSILON) * absolute(splat((scalar)job->end)));
    store_live(clock, CLOCK_TRIES, trying, choose(due, K(0), tries));
    store_live(clock, CLOCK_MARK, due, t);
    return either(both(due, slow), both(trying, less(load_row(clock, CLOCK_WANTED), grain)));
}

/* After a try of this length, with this squared error, of which `share` had no kink. A step that
 * was cut short says nothing against the length that was wanted. One whose signs were wrong is
 * tried again a little shorter, so that no choice of signs can go on for ever. */
INLINE void choose_length(model m, scalar *clock, const struct launch *job, mask trying,
                          real length, real error, real share) {
    const mask accurate = at_most(error, K(1));
    const mask smooth = at_most(K(1), share);
    const real wanted = load_row(clock, CLOCK_WANTED);
    const mask halted = HAS_HALTS(m) ? less(K(4) * length, wanted) : no_lanes();
    const mask was_cut = either(halted, less(K(0), load_row(clock, CLOCK_CUT)));
    const real now = error_root(error);
    const real called_for =
        least_of(length, wanted) *
        step_factor(m, now, choose(accurate, load_row(clock, CLOCK_LAST_ERROR), K(0)));
    const real next = least_of(
        splat((scalar)job->limits.longest),
        choose(both(accurate, either(was_cut, but_not(accurate, smooth))), wanted, called_for));
    const real cut = length * choose(less(K(0), share), share, K(0.9));
    store_live(clock, CLOCK_WANTED, trying, next);
    store_live(clock, CLOCK_CUT, trying, choose(but_not(less(cut, next), smooth), cut, K(0)));
    store_live(clock, CLOCK_LAST_ERROR, but_not(trying, both(accurate, was_cut)),
               choose(accurate, now, K(0)));
}

/* Returns the lanes that fail for good. */
INLINE mask try_next_step(model m, const struct batch *b, const struct launch *job, int first,
                          mask trying) {
    scalar *clock = block_tile(m, b, first, BLOCK_CLOCK);
    const state s = with_probe(m, b, first, current_state(m, b, first));
    const real tolerance = splat((scalar)job->limits.tolerance);
    const real t = m.start = load_row(clock, CLOCK_TIME);
    real branches[BRANCH_ROOM];
    m = with_branches(m, s, branches);
    const real end = HAS_HALTS(m) ? next_halt(m, job, s) : splat((scalar)job->end);
    const real cut = load_row(clock, CLOCK_CUT);
    const real wanted = (job->end < 0 ? K(-1) : K(1)) * load_row(clock, CLOCK_WANTED);
    const real reach = choose(less(K(0), cut), t + (job->end < 0 ? -cut : cut),
                              HAS_HALTS(m) ? towards_halt(t, end, wanted) : t + wanted);
    const real until = choose(less(absolute(reach), absolute(end)), reach, end);
    const real h = until - t; /* so the clock gathers no rounding errors */
    rkmk_stages stages;
    pair_stages(&m, &s, h, 0, pair_size(m), &stages);

    const state next = carried(m, rkmk_end(m, s, K(1), &stages), h);
    const mask finite = is_finite(m, next);
    const error_weights weights =
        error_weights_of(m, s.mu, next.mu, stages.rates[0].linear, h, load_row(clock, CLOCK_PEAK),
                         K(EPSILON / 16) / tolerance);
    user_states sizes = plain_user_sizes(m, clock, job, s, next, h);
    real error = judge_step(m, clock, job, trying, s, next, h, weights, &sizes, &stages);
    if (HAS_TANGENTS(m)) {
        error =
            with_tangent_error(m, block_tile(m, b, first, BLOCK_TANGENTS), job, h, error, &stages);
    }
    const mask credible = both(both(trying, finite), less(error, K(1e6)));
    real share = K(1);
    if (PLAN(m)->finds_kinks) {
        const real rate = 1 / h;
        share = smooth_share(m, clock, credible, s, next, h, K(0.01) * wanted * rate,
                             K(4 * EPSILON) * until * rate, weights, tolerance, &stages);
    }
    const mask passed = both(both(credible, at_most(error, K(1))), at_most(K(1), share));
    choose_length(m, clock, job, trying, absolute(h),
                  choose(both(finite, at_most(error, error)), error, K(1e36)), share);
    RELOAD();
    store_live(clock, CLOCK_REJECTED, but_not(trying, passed), load_row(clock, CLOCK_REJECTED) + 1);
    store_live(clock, CLOCK_PEAK, passed, weights.peak);
    store_live(clock, CLOCK_UNTIL, passed, until);
    set_waiting(m, b, first, passed, next);
    const mask entered = /* by an output time, or by the measures */
        HAS_MEASURES(m) && (!PLAN(m)->peak_arcs || HAS_COUNT(PLAN(m)))
            ? passed
            : both(passed, less(absolute(splat((scalar)job->time)), absolute(until)));
    if (IS_WATCHED(m) && any(passed)) {
        const step_ends step = {s, next, t, h, until};
        look_within(m, b, job, first, passed, entered, step, weights, &sizes, &stages);
    } else if (!IS_WATCHED(m) && PLAN(m)->between_terms && any(entered)) {
        keep_interpolant(m, interpolant_of(m, b, first), entered, s, h, &stages);
    }

    /* No step helps where the forces on the state itself are not finite. */
    state pushed = {s.q, s.x, stages.pushes[0], s.user};
    add_rates(m, &pushed.user, K(1), &stages.users[0]);
    const mask lost =
        either(has_collapsed(clock, job, trying, t), but_not(trying, is_finite(m, pushed)));
    if (RARELY(any(lost))) {
        flag(b, first, lost, status_of(no_lanes(), finite));
    }
    return lost;
}

#endif
