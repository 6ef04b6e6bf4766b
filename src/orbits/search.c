#include "orbits/search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "orbits/studies.h"
#include "orbits/system.h"
#include "sample/given.h"

enum { MOST_SHOTS = 60 };

/* In the end a user's state has at least this share of its size at the guess. */
static const double LEAST_SIZE = 1e-3;

/* One member's part of the arrays. */
struct member {
    struct orbit *orbit;
    double *tried, *point, *step, *sizes, *drift, *first_sizes;
    struct eigenvalue *multipliers;
};

static struct member member_at(const struct orbit_search *s, int64_t i) {
    const struct orbits *all = s->open;
    const int64_t n = s->shots.plan.coordinates;
    return (struct member){all->of + i,
                           all->tried + i * s->point_size,
                           all->points + i * s->point_size,
                           all->steps + i * n,
                           all->sizes + i * n,
                           all->drifts + i * n,
                           s->first_sizes + i * n,
                           all->multipliers + i * s->multipliers};
}

static struct member member_of(const struct orbit_search *s, const double *inputs) {
    return member_at(s, (int64_t)inputs[0] - s->options->first);
}

static void copy_point(const struct orbit_search *s, double *to, const double *from) {
    memcpy(to, from, (size_t)s->point_size * sizeof *to);
}

/* A start that is not a number takes no step. */
static void close_member(struct member m, enum member_status status) {
    m.orbit->status = status;
    m.orbit->is_open = false;
    m.tried[0] = NAN;
}

enum { ANY_STRIDE };

/* Opens those with this stride that have come so far, at their best points. */
static void open_members(struct orbit_search *s, int stride) {
    for (int64_t i = 0; i < s->count; i++) {
        const struct member m = member_at(s, i);
        close_member(m, m.orbit->status);
        if (m.orbit->status == STATUS_OK && (stride == ANY_STRIDE || stride == m.orbit->stride)) {
            m.orbit->is_open = true;
            copy_point(s, m.tried, m.point);
        }
    }
}

static bool any_open(const struct orbit_search *s) {
    for (int64_t i = 0; i < s->count; i++) {
        if (s->open->of[i].is_open) {
            return true;
        }
    }
    return false;
}

/* Runs the open members to so many returns. With none, it looks at the study's own starts. */
static tumble_status shoot(struct orbit_search *s, int returns,
                           void (*take)(void *, const double *, double *)) {
    struct gathered nothing = {0};
    struct totals totals;
    const struct assignment job = {&s->shots, s->options, s->engine, &nothing,
                                   .own = {returns ? s->open->tried : NULL, take, s}};
    aim_shots(&s->shots, s->study, returns);
    if (s->is_finer) {
        refine_shots(&s->shots);
    }
    if (returns == 0 || any_open(s)) {
        TRY(pool_run(&job, &totals));
        const struct doubted ties = totals.counts.doubts.of[DOUBT_TIE];
        s->ties = ties.members > s->ties.members ? ties : s->ties;
    }
    return TUMBLE_OK;
}

static const double *found_in(const struct orbit_search *s, const double *row) {
    return row + s->shots.plan.column_at[BLOCK_SHOT];
}

/* Of two crossings in one step, the map may be that of the wrong one. */
static bool has_returned(const struct orbit_search *s, const double *row) {
    return row[ROW_STATUS] == (s->shots.plan.section_senses ? STATUS_STOPPED : STATUS_OK) &&
           fabs(found_in(s, row)[FOUND_TIME] - row[ROW_TIME]) <= 1e-6 * fabs(row[ROW_TIME]);
}

/* ---- The guesses ---- */

/* Whether the start is near a part of the surface at which crossings are kept. */
static bool starts_on_section(const struct orbit_search *s, const double *inputs,
                              const double *row) {
    const struct plan *plan = &s->shots.plan;
    const double *found = found_in(s, row);
    const double approach = found[FOUND_APPROACH] * s->study->timeline.step;
    double slope = 0;
    double holds = 1;
    for (int j = 0; j < plan->coordinates; j++) {
        slope += fabs(found[FOUND_COORDINATE(plan, j) + FOUND_SLOPES + LEVEL_SECTION]);
    }
    if (plan->has_when) {
        program_run(&plan->programs[PROGRAM_WHEN], inputs, row, &holds);
    }
    return fabs(found[FOUND_LEVELS + LEVEL_SECTION]) <= 1e-3 * slope && fabs(holds) > 0 &&
           (plan->section_senses & (approach > 0   ? SENSE_RISING
                                    : approach < 0 ? SENSE_FALLING
                                                   : 0));
}

static void look_at_system(const struct orbit_search *s, const double *inputs, const double *row,
                           struct orbit *orbit) {
    const struct plan *plan = &s->shots.plan;
    double numbers[START_PARAMETERS + plan->parameters];
    program_run(&plan->programs[PROGRAM_START], inputs, NULL, numbers);
    orbit->system = hash_of_system(plan, s->in_system, numbers);
    orbit->inertia = numbers[BODY_INERTIA] + numbers[BODY_ADDED + 3 * 6 + 3];
    orbit->stride = 1;
    const struct driven_member driven = {s->study, numbers + START_PARAMETERS, row, s->count};
    const double period = s->study->period;
    if (period > 0 && row[ROW_STATUS] == STATUS_OK) {
        orbit->miss = miss_of_period(&driven, s->returns * period);
        while (orbit->stride < s->returns &&
               (s->returns % orbit->stride != 0 ||
                miss_of_period(&driven, orbit->stride * period).size > REFUSED_MISS)) {
            orbit->stride++;
        }
    }
}

static void take_start(void *context, const double *inputs, double *row) {
    const struct orbit_search *s = context;
    const struct member m = member_of(s, inputs);
    return_state(s->study, row, m.point, NULL);
    memcpy(m.orbit->levels, found_in(s, row) + FOUND_LEVELS, sizeof m.orbit->levels);
    m.orbit->levels[LEVEL_SECTION] = 0;
    m.orbit->period = m.orbit->residual = NAN;
    look_at_system(s, inputs, row, m.orbit);
    close_member(m, (enum member_status)row[ROW_STATUS]);
    if (row[ROW_STATUS] == STATUS_OK && s->shots.plan.section_senses &&
        !starts_on_section(s, inputs, row)) {
        m.orbit->is_open = true;
        copy_point(s, m.tried, m.point);
    }
}

static void take_first_crossing(void *context, const double *inputs, double *row) {
    const struct orbit_search *s = context;
    const struct member m = member_of(s, inputs);
    if (m.orbit->is_open) {
        return_state(s->study, row, m.point, NULL);
        close_member(m, row[ROW_STATUS] == STATUS_STOPPED ? STATUS_OK : STATUS_NOT_CONVERGED);
    }
}

/* ---- Newton's method ---- */

/* Without drag the multipliers' product is 1, so its error tells how far the method has moved those
 * on the unit circle. */
static void keep_multipliers(const struct orbit_search *s, struct member m,
                             const struct multipliers *found) {
    const bool keeps_volume =
        !(s->shots.plan.traits & TRAIT_DRAG) && s->shots.plan.first_noise == 0;
    const double limit = 1 + 1e-4 + (keeps_volume ? fmin(fabs(found->product - 1), 0.01) : 0);
    memcpy(m.multipliers, found->of, (size_t)s->multipliers * sizeof *m.multipliers);
    m.orbit->is_stable = true;
    for (const struct eigenvalue *a = found->of; a < found->of + s->multipliers; a++) {
        m.orbit->is_stable &= a->re * a->re + a->im * a->im <= limit * limit;
    }
}

/* Once no step does better. */
static void conclude(struct member m) {
    close_member(m, m.orbit->closes ? STATUS_OK : STATUS_NOT_CONVERGED);
}

static void accept(const struct orbit_search *s, struct member m, const struct newton_step *made,
                   double t) {
    const size_t bytes = (size_t)s->shots.plan.coordinates * sizeof(double);
    copy_point(s, m.point, m.tried);
    memcpy(m.step, made->step, bytes);
    memcpy(m.sizes, made->sizes, bytes);
    memcpy(m.drift, made->drift, bytes);
    m.orbit->may_drift = made->may_drift;
    m.orbit->symmetry = made->symmetry;
    m.orbit->period = fabs(t);
    m.orbit->residual = made->residual;
    m.orbit->merit = made->merit;
    m.orbit->closes = made->closes;
    m.orbit->gain = made->gain;
    m.orbit->share = 1;
    m.orbit->multiplier_error = fmax(made->multipliers.error, made->symmetry_error);
    keep_multipliers(s, m, &made->multipliers);
}

static double steps_taken(const struct orbit_search *s, const double *row) {
    const struct plan *plan = &s->shots.plan;
    return HAS_CLOCKS(plan) ? row[plan->column_at[BLOCK_CLOCK]]
                            : fabs(row[ROW_TIME] / s->shots.timeline.step);
}

/* Measures coordinate j of what a shot has found against a size, if that is more than its own. */
static void raise_size(const struct plan *plan, double *found, int j, double size) {
    double *own = found + FOUND_COORDINATE(plan, j);
    const double gain = size / own[FOUND_SIZE];
    if (!(gain > 1)) {
        return;
    }
    own[FOUND_SIZE] = size;
    for (int k = 0; k < LEVELS; k++) {
        own[FOUND_SLOPES + k] *= gain;
    }
    for (int i = 0; i < plan->coordinates; i++) {
        if (i != j) {
            own[FOUND_IMAGE + i] *= gain;
            found[FOUND_COORDINATE(plan, i) + FOUND_IMAGE + j] /= gain;
        }
    }
}

/* Returns whether the shot that ends in this row gives a step. */
static bool read_shot(const struct orbit_search *s, struct member m, double *row,
                      struct newton_step *made) {
    const struct plan *plan = &s->shots.plan;
    double *found = row + plan->column_at[BLOCK_SHOT];
    double end[MAX_POINT] = {0};
    if (!has_returned(s, row)) {
        return false;
    }
    for (int j = 0; j < plan->coordinates; j++) {
        if (m.first_sizes[j] == 0) {
            m.first_sizes[j] = found[FOUND_COORDINATE(plan, j) + FOUND_SIZE];
        }
        if (j >= MODEL_COORDINATES(plan)) {
            raise_size(plan, found, j, s->least_size * m.first_sizes[j]);
        }
    }
    return_state(s->study, row, end, NULL);
    const struct shot shot = {
        &s->shots,          m.tried, end, found, m.orbit->levels, m.first_sizes, m.orbit->inertia,
        steps_taken(s, row)};
    return find_newton_step(&shot, made);
}

/* A step that does no better is tried again at a quarter of its length. */
static void take_shot(void *context, const double *inputs, double *row) {
    const struct orbit_search *s = context;
    const struct member m = member_of(s, inputs);
    struct newton_step made;
    if (!m.orbit->is_open) {
        return;
    }
    if (read_shot(s, m, row, &made) && made.merit < m.orbit->merit) {
        accept(s, m, &made, row[ROW_TIME]);
    } else {
        m.orbit->share /= 4;
    }
    const double rounding = m.orbit->share < 1 ? 1e-11 : 1e-14;
    if (m.orbit->merit <= rounding || m.orbit->share < 0.01) {
        conclude(m);
    } else {
        copy_point(s, m.tried, m.point);
        move_point(&s->shots.plan, m.tried, m.orbit->share, m.step);
    }
}

static tumble_status solve(struct orbit_search *s) {
    open_members(s, ANY_STRIDE);
    for (int64_t i = 0; i < s->count; i++) {
        s->open->of[i].merit = INFINITY;
        s->open->of[i].share = 0;
        s->open->of[i].closes = false;
    }
    s->shots.section.starts_on = s->shots.plan.section_senses != 0;
    for (int round = 0; round < MOST_SHOTS; round++) {
        TRY(shoot(s, s->returns, take_shot));
    }
    for (int64_t i = 0; i < s->count; i++) {
        if (s->open->of[i].is_open) {
            conclude(member_at(s, i));
        }
    }
    return TUMBLE_OK;
}

/* The size of a user's state shrinks with its value, and against that a state on its way to 0 would
 * come no nearer. So it first keeps the size of its guess, and the orbit is then solved for in its
 * own. */
static tumble_status solve_from_guesses(struct orbit_search *s) {
    s->least_size = 1;
    TRY(solve(s));
    s->least_size = LEAST_SIZE;
    return s->shots.plan.first_noise > 0 ? solve(s) : TUMBLE_OK;
}

/* The method's error shrinks in a finer shot. A gap that stays as it was belongs to the motion. */
static void take_finer_shot(void *context, const double *inputs, double *row) {
    const struct orbit_search *s = context;
    const struct member m = member_of(s, inputs);
    struct newton_step made;
    double drift = 0;
    double change = 0;
    if (!m.orbit->is_open || !read_shot(s, m, row, &made)) {
        return;
    }
    for (int i = 0; i < s->shots.plan.coordinates; i++) {
        drift = fmax(drift, fabs(m.drift[i]));
        change = fmax(change, fabs(made.drift[i] - m.drift[i]));
    }
    if (change < drift / 4) {
        close_member(m, STATUS_NOT_CONVERGED);
    }
}

/* Newton's method follows a motion that slows without end, until its gap is small enough to close.
 */
static tumble_status drop_drifts(struct orbit_search *s) {
    open_members(s, ANY_STRIDE);
    for (int64_t i = 0; i < s->count; i++) {
        if (!s->open->of[i].may_drift) {
            close_member(member_at(s, i), s->open->of[i].status);
        }
    }
    s->is_finer = true;
    const tumble_status status = shoot(s, s->returns, take_finer_shot);
    s->is_finer = false;
    return status;
}

/* ---- The whole search ---- */

/* Goes on to the next point of the orbit, and keeps the one with the largest key. */
static void take_next_point(void *context, const double *inputs, double *row) {
    const struct orbit_search *s = context;
    const struct member m = member_of(s, inputs);
    if (m.orbit->is_open && has_returned(s, row)) {
        return_state(s->study, row, m.tried, NULL);
        if (key_of(&s->shots.plan, &m.orbit->symmetry, m.tried) >
            key_of(&s->shots.plan, &m.orbit->symmetry, m.point)) {
            copy_point(s, m.point, m.tried);
        }
    }
}

/* The user's C can only be tried by running it. An orbit that has closed once must close again. */
static void take_second_round(void *context, const double *inputs, double *row) {
    const struct orbit_search *s = context;
    const struct member m = member_of(s, inputs);
    double end[MAX_POINT] = {0};
    double gap[MAX_COORDINATES];
    if (!m.orbit->is_open || !has_returned(s, row)) {
        return;
    }
    return_state(s->study, row, end, NULL);
    gap_of(&s->shots.plan, &m.orbit->symmetry, m.sizes, m.point, end, gap);
    for (int i = 0; i < s->shots.plan.coordinates; i++) {
        if (fabs(gap[i]) > STEP_ERROR_LIMIT * m.orbit->gain) {
            m.orbit->miss = (struct period_miss){fabs(gap[i]), IN_CUSTOM_C};
        }
    }
}

static tumble_status check_periods(const struct orbit_search *s) {
    for (int64_t i = 0; i < s->count; i++) {
        if (s->found.of[i].miss.size > REFUSED_MISS) {
            return refuse_period(s->study, s->returns, s->options->first + i, s->found.of[i].miss);
        }
    }
    return TUMBLE_OK;
}

static tumble_status make_arrays(struct orbit_search *s, struct orbits *all) {
    const size_t count = (size_t)s->count;
    const size_t n = (size_t)s->shots.plan.coordinates;
    *(s->open = all) =
        (struct orbits){calloc(count, sizeof *all->of),
                        calloc(count, (size_t)s->point_size * sizeof(double)),
                        calloc(count, (size_t)s->point_size * sizeof(double)),
                        calloc(count, n * sizeof(double)),
                        calloc(count, n * sizeof(double)),
                        calloc(count, n * sizeof(double)),
                        calloc(count, (size_t)s->multipliers * sizeof *all->multipliers)};
    return all->of && all->tried && all->points && all->steps && all->sizes && all->drifts &&
                   all->multipliers
               ? TUMBLE_OK
               : out_of_memory();
}

/* The steps start afresh at each point, so an orbit that is solved for from two of its points
 * differs by the method's error. From the same point it differs by roundings. */
static tumble_status solve_for_comparing(struct orbit_search *s) {
    TRY(make_arrays(s, &s->compared));
    memcpy(s->compared.of, s->found.of, (size_t)s->count * sizeof *s->found.of);
    memcpy(s->compared.points, s->found.points,
           (size_t)(s->count * s->point_size) * sizeof(double));
    for (int stride = 1; stride < s->returns; stride++) {
        open_members(s, stride);
        for (int k = stride; k < s->returns; k += stride) {
            TRY(shoot(s, stride, take_next_point));
        }
    }
    return solve(s);
}

tumble_status search_orbits(struct orbit_search *s, const struct workload *workload) {
    s->shots = study_of_shots(s->study);
    s->count = s->options->end - s->options->first;
    s->point_size = given_size(s->study);
    s->multipliers = count_multipliers(&s->shots);
    s->in_system = mark_system_numbers(&s->study->plan);
    s->first_sizes = calloc((size_t)s->count, (size_t)s->shots.plan.coordinates * sizeof(double));
    TRY(s->in_system && s->first_sizes ? make_arrays(s, &s->found) : out_of_memory());
    TRY(engine_open(&s->shots.plan, s->options, workload, &s->engine));
    TRY(shoot(s, 0, take_start));
    TRY(check_periods(s));
    TRY(shoot(s, 1, take_first_crossing));
    TRY(solve_from_guesses(s));
    TRY(drop_drifts(s));
    if (custom_c_reads_time(&s->shots.plan)) {
        open_members(s, ANY_STRIDE);
        TRY(shoot(s, 2 * s->returns, take_second_round));
        TRY(check_periods(s));
    }
    if (s->returns > 1) {
        TRY(solve_for_comparing(s));
    }
    TRY(mark_duplicates(s, s->open));
    s->open = &s->found;
    open_members(s, ANY_STRIDE);
    return TUMBLE_OK;
}

void orbit_search_free(struct orbit_search *s) {
    engine_close(s->engine, s->options);
    free(s->in_system);
    free(s->first_sizes);
    for (struct orbits *all = &s->found; all; all = all == &s->found ? &s->compared : NULL) {
        free(all->of);
        free(all->tried);
        free(all->points);
        free(all->steps);
        free(all->sizes);
        free(all->drifts);
        free(all->multipliers);
    }
}

double shortest_period(const struct orbit_search *s) {
    double shortest = INFINITY;
    for (int64_t i = 0; i < s->count; i++) {
        shortest = s->found.of[i].is_open ? fmin(shortest, s->found.of[i].period) : shortest;
    }
    return isfinite(shortest) ? shortest : 0;
}

static void take_round(void *context, const double *inputs, double *row) {
    const struct orbit_search *s = context;
    struct orbit *orbit = member_of(s, inputs).orbit;
    if (orbit->status == STATUS_OK && row[ROW_STATUS] != STATUS_STOPPED) {
        orbit->status = STATUS_NOT_CONVERGED;
    }
    row[ROW_STATUS] = orbit->status;
    if (s->study->plan.column_at[BLOCK_STOP]) {
        row[s->study->plan.column_at[BLOCK_STOP]] = 0;
    }
}

struct own_members members_of_rounds(struct orbit_search *s) {
    return (struct own_members){s->found.tried, take_round, s};
}
