/* The entry `record`: turns the step kernel's records into rows, and takes each where it is wanted.
 * Only the rows that a result stores are handed to the host. */
#ifndef TUMBLE_KERNELS_ROWS_RECORD_H
#define TUMBLE_KERNELS_ROWS_RECORD_H

#include "rows/crossings.h"
#include "rows/drift.h"
#include "rows/final.h"
#include "rows/image.h"
#include "rows/times.h"

/* A pack's records in one array, and what is to become of them. */
struct taking {
    struct step_tile records;
    real t, status;
    mask lanes;
    int uses;           /* enum row_use */
    int has_indicators; /* of chaos: a crossing that was located has none */
    int is_last;        /* a crossing again, as its member's end */
};

/* All but the observables. */
INLINE void fill_row(const struct plan *plan, const struct batch *b, int first,
                     const struct taking *taken, real *row) {
    const mask invalid = equals(taken->status, K(STATUS_INVALID));
    row[ROW_MEMBER] = member_numbers(plan, b, first);
    row[ROW_TIME] = taken->t + K(0); /* never -0 */
    row[ROW_STATUS] = taken->status;
    UNROLL for (int c = 0; c < plan->model_columns; c++) {
        row[ROW_COLUMNS + c] =
            choose(invalid, undefined(), get_row(taken->records, RECORD_COLUMNS + c));
    }
    const int indicators = plan->column_at[BLOCK_CHAOS] ? 2 + SPECTRUM_COLUMNS(plan) : 0;
    UNROLL for (int c = 0; c < indicators; c++) {
        const mask known =
            either(at_most(taken->status, K(STATUS_OK)), less(K(0), load_steps(b->step + first)));
        row[plan->column_at[BLOCK_CHAOS] + c] =
            choose(taken->has_indicators ? known : no_lanes(),
                   get_row(taken->records, RECORD_INDICATOR(plan, c)), undefined());
    }
    if (plan->column_at[BLOCK_STOP]) {
        const real cause =
            taken->is_last ? K(plan->stops + 1) : get_row(taken->records, RECORD_CAUSE);
        row[plan->column_at[BLOCK_STOP]] =
            choose(equals(taken->status, K(STATUS_STOPPED)), cause, K(0));
    }
    UNROLL for (int i = 0; i < plan->user_states; i++) {
        row[plan->column_at[BLOCK_USER] + i] =
            choose(invalid, undefined(), get_row(taken->records, RECORD_USER + i));
    }
}

/* The sign and payload of a NaN differ between processors. */
INLINE void unify_nans(real *values, int count) {
    NO_UNROLL for (int c = 0; c < count; c++) {
        values[c] = choose(is_defined(values[c]), values[c], undefined());
    }
}

INLINE void copy_lane(double *to, const real *values, int count, int i) {
    for (int c = 0; c < count; c++) {
        to[c] = lane_of(values, c, i);
    }
}

INLINE void hand_over_rows(const struct plan *plan, const struct batch *b, int first,
                           struct step_tile records, real *row, mask lanes) {
    evaluate(plan, b, first, PROGRAM_OBSERVABLES, row, row + plan->first_observable);
    add_final_columns(plan, b, first, records, row);
    unify_nans(row, plan->final_width);
    real doubts[DOUBTS];
    find_doubts(plan, b, first, doubts);
    EACH_LANE_OF(lanes) {
        double *to = b->full_rows + (long long)count_up(&b->findings->full_rows, 1) *
                                        (FULL_ROW + plan->final_width);
        to[FULL_LANE] = first + i;
        to[FULL_STEPS] = (double)b->step[first + i];
        copy_lane(to + FULL_DOUBTS, doubts, DOUBTS, i);
        copy_lane(to + FULL_ROW, row, plan->final_width, i);
    }
}

INLINE void take_crossings(const struct plan *plan, const struct batch *b, const struct launch *job,
                           int first, const real *row, mask lanes) {
    const int width = plan->crossing_width;
    real results[ROOM(width + 2)];
    evaluate(plan, b, first, PROGRAM_CROSSING, row, results);
    if (plan->has_image) {
        const real pixels = pixel_of(&job->grid, results[width], results[width + 1]);
        const mask located = both(lanes, at_most(row[ROW_STATUS], K(STATUS_OK)));
        EACH_LANE_OF(located) { PREFETCH(&b->image[(int)lane_of(&pixels, 0, i)]); }
        EACH_LANE_OF(located) {
            struct pixel *hit = &b->image[(int)lane_of(&pixels, 0, i)];
            add_shared(&hit->count, 1);
            raise_shared(&hit->lowest, ~(unsigned long long)(long long)lane_of(row, ROW_MEMBER, i));
        }
    }
    unify_nans(results, width);
    EACH_LANE_OF(width ? lanes : no_lanes()) {
        copy_lane(b->crossing_rows + (long long)count_up(&b->findings->crossing_rows, 1) * width,
                  results, width, i);
    }
}

/* A lane that is not summed up gets no numbers. */
INLINE void take_summary(const struct plan *plan, const struct batch *b, int first, const real *row,
                         mask lanes) {
    scalar *tile = tile_of(b->summary, 1 + plan->summary_width, first);
    real results[ROOM(plan->summary_width)];
    evaluate(plan, b, first, PROGRAM_SUMMARY, row, results);
    store_row(tile, 0, choose(lanes, row[ROW_MEMBER], undefined()));
    UNROLL for (int v = 0; v < plan->summary_width; v++) {
        store_row(tile, 1 + v, choose(lanes, results[v], undefined()));
    }
}

INLINE mask is_independent_member(const struct launch *job, real member) {
    const real group = K(job->group);
    return job->group > 1 ? less(madd(-rounded_down(member / group), group, member), K(2))
                          : every_lane();
}

/* Returns the lanes for which it was the last crossing. */
INLINE mask take(const struct plan *plan, const struct batch *b, const struct launch *job,
                 int first, const struct taking *taken) {
    real row[ROOM(plan->final_width)];
    fill_row(plan, b, first, taken, row);
    if (job->source == FROM_START) {
        store_baseline(plan, b, first, row,
                       plan->measures_work ? get_row(taken->records, RECORD_WORK) : K(0));
        return no_lanes();
    }
    const mask none = no_lanes();
    const mask traced = both(taken->lanes, less(row[ROW_MEMBER], K(job->traced)));
    const mask whole = taken->uses & USE_FINAL  ? taken->lanes
                       : taken->uses & USE_PATH ? traced
                                                : none;
    const mask kept = taken->uses & (USE_CROSSING | USE_COUNT | USE_PEEK)
                          ? both(taken->lanes, is_kept(plan, b, job, first, row))
                          : none;
    const mask crossed = taken->uses & USE_CROSSING ? kept : none;
    const mask summed = taken->uses & USE_SUMMARY
                            ? both(taken->lanes, is_independent_member(job, row[ROW_MEMBER]))
                            : none;
    if (job->uses & USE_DRIFT) {
        mark_drift(plan, b, job, first, row,
                   both(either(whole, either(crossed, summed)),
                        at_most(taken->status, K(STATUS_STOPPED))));
    }
    if (plan->summary_width && (taken->uses & USE_SUMMARY)) {
        take_summary(plan, b, first, row, summed);
    }
    if ((plan->crossing_width || plan->has_image) && any(crossed)) {
        take_crossings(plan, b, job, first, row, crossed);
    }
    if (any(whole)) {
        hand_over_rows(plan, b, first, taken->records, row, whole);
    }
    EACH_LANE_OF(taken->uses & USE_FINAL ? whole : none) { b->status[first + i] = STATUS_EMPTY; }
    return HAS_COUNT(plan) && any(kept)
               ? is_last(plan, b, job, first, kept, taken->uses & USE_COUNT)
               : none;
}

/* The stops of the last advance, and the time of each; for the other lanes, an infinite one. */
INLINE struct taking stops_of(const struct plan *plan, const struct batch *b,
                              const struct launch *job, int first) {
    struct taking stops = {step_tile_of(plan, b->stops, plan->record_rows, first),
                           infinite(),
                           K(STATUS_STOPPED),
                           no_lanes(),
                           USE_FINAL,
                           1};
    stops.lanes = plan->stops && job->source == FROM_EVENTS
                      ? equals(load_integers(b->status + first), stops.status)
                      : stops.lanes;
    if (any(stops.lanes)) {
        stops.t = choose(stops.lanes,
                         member_times(plan, b, job, first) + get_row(stops.records, RECORD_OFFSET),
                         stops.t);
    }
    return stops;
}

/* Those of one slot that come before the member's stop. */
INLINE struct taking crossings_of(const struct plan *plan, const struct batch *b,
                                  const struct launch *job, int first, int slot, real end) {
    const long long at = (long long)slot * b->capacity;
    struct taking crossings = {step_tile_of(plan, b->crossings, plan->record_rows, first),
                               K(0),
                               K(0),
                               no_lanes(),
                               job->source == FROM_EVENTS ? job->uses & (USE_CROSSING | USE_COUNT)
                                                          : USE_PEEK,
                               0};
    crossings.records.at += at * plan->record_rows;
    crossings.t = slot_times(plan, b, job, first, slot) + get_row(crossings.records, RECORD_OFFSET);
    crossings.status = get_row(crossings.records, RECORD_STATUS);
    crossings.lanes = both(both(less(K(slot), load_integers(b->queued + first)),
                                less(K(STATUS_JUMP), crossings.status)),
                           at_most(absolute(crossings.t), absolute(end)));
    return crossings;
}

/* A member may stop, or its side step fail, between its last step and the sample. `ended`: it meets
 * its last crossing on the way. */
INLINE struct taking sample_of(const struct plan *plan, const struct batch *b,
                               const struct launch *job, int first, mask ended) {
    const real status = load_integers(b->status + first);
    const mask running = at_most(status, K(STATUS_OK));
    const mask arrived = equals(status, K(STATUS_ARRIVED));
    struct taking sampled = {step_tile_of(plan, b->sample, plan->record_rows, first),
                             K(job->time),
                             choose(arrived, K(STATUS_OK), status),
                             either(arrived, less(status, K(STATUS_EMPTY))),
                             USE_FINAL,
                             1};
    if (job->source != FROM_TIME) {
        sampled.t = member_times(plan, b, job, first);
        sampled.lanes = but_not(sampled.lanes, job->source == FROM_ENDED ? running : no_lanes());
        return sampled;
    }
    const real then = choose(ended, K(STATUS_STOPPED), get_row(sampled.records, RECORD_STATUS));
    sampled.uses = job->uses & ~USE_PEEK;
    sampled.lanes = both(running, at_most(then, K(STATUS_OK)));
    const mask left_out = but_not(
        both(running, is_independent_member(job, member_numbers(plan, b, first))), sampled.lanes);
    EACH_LANE_OF(left_out) { count_up(&b->findings->left_out[(int)lane_of(&then, 0, i)], 1); }
    return sampled;
}

/* Tells the host what it must still do for this pack, and returns the slots that it has filled. */
INLINE int look_over(const struct batch *b, const struct launch *job, int first) {
    const real status = load_integers(b->status + first);
    int slots = 0;
    if (any(both(at_most(status, K(STATUS_OK)),
                 less(load_steps(b->step + first), K(job->until))))) {
        b->findings->behind = 1;
    }
    if (any(but_not(less(K(STATUS_STOPPED), status), equals(status, K(STATUS_EMPTY))))) {
        b->findings->ended = 1;
    }
    NO_UNROLL for (int i = 0; i < LANES && b->slots > 0 && job->source == FROM_EVENTS; i++) {
        slots = b->queued[first + i] > slots ? b->queued[first + i] : slots;
    }
    return job->uses & (USE_CROSSING | USE_COUNT) ? slots : 0;
}

/* The same records, as the final rows of these lanes. */
INLINE struct taking as_end(struct taking crossings, mask lanes) {
    crossings.lanes = lanes;
    crossings.status = most_of(crossings.status, K(STATUS_STOPPED));
    crossings.uses = USE_FINAL;
    crossings.has_indicators = crossings.is_last = 1;
    return crossings;
}

/* One loop serves every source, so that the kernel has one copy of take(). */
INLINE void record(const struct plan *plan, const struct batch *b, const struct launch *job,
                   int first) {
    const int slots = job->source <= FROM_EVENTS ? look_over(b, job, first)
                      : job->uses & USE_PEEK     ? 1
                                                 : 0;
    const struct taking stops = stops_of(plan, b, job, first);
    mask ended = no_lanes();
    NO_UNROLL for (int slot = 0; slot <= slots; slot++) {
        struct taking taken = slot < slots ? crossings_of(plan, b, job, first, slot, stops.t)
                              : job->source == FROM_EVENTS ? stops
                                                           : sample_of(plan, b, job, first, ended);
        taken.lanes = but_not(taken.lanes, ended);
        NO_UNROLL while (any(taken.lanes) || (taken.uses & USE_SUMMARY)) {
            const mask last = take(plan, b, job, first, &taken);
            if (!HAS_COUNT(plan)) {
                break;
            }
            ended = either(ended, last);
            taken = as_end(taken, taken.uses & USE_COUNT ? last : no_lanes());
        }
    }
}

#endif
