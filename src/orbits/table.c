/* The table `orbits`, with its duplicates marked. */
#include <math.h>
#include <stdlib.h>

#include "orbits/search.h"

struct keyed {
    uint64_t system;
    double key;
    int64_t index, first; /* the second of the first member, in this order, with the same orbit */
};

static int by_key(const void *a, const void *b) {
    const struct keyed *x = a;
    const struct keyed *y = b;
    if (x->system != y->system) {
        return x->system > y->system ? 1 : -1;
    }
    return x->key != y->key ? (x->key > y->key) - (x->key < y->key)
                            : (x->index > y->index) - (x->index < y->index);
}

static double closeness(const struct orbit_search *s) {
    const double tolerance = HAS_CLOCKS(&s->shots.plan) ? s->study->limits.tolerance : 0;
    return fmax(s->shots.plan.single ? 1e-3 : 1e-7, fmin(1000 * tolerance, 1e-2));
}

/* Whether each multiplier of a is near one of b. A double one moves by the root of a change. */
static bool has_multipliers_of(const struct orbit_search *s, const struct orbits *by, int64_t a,
                               int64_t b) {
    const double allowed =
        sqrt(closeness(s)) + 10 * (by->of[a].multiplier_error + by->of[b].multiplier_error);
    for (int i = 0; i < s->multipliers; i++) {
        const struct eigenvalue own = by->multipliers[a * s->multipliers + i];
        bool is_near = false;
        for (int j = 0; j < s->multipliers && !is_near; j++) {
            is_near = !(multiplier_gap(own, by->multipliers[b * s->multipliers + j]) > allowed);
        }
        if (!is_near) {
            return false;
        }
    }
    return true;
}

/* A state that is exactly 0 has a size that says nothing, so the smaller of the two sizes counts.
 */
static bool are_same(const struct orbit_search *s, const struct orbits *by, int64_t a, int64_t b) {
    const struct plan *plan = &s->shots.plan;
    double sizes[MAX_COORDINATES];
    double gap[MAX_COORDINATES];
    for (int i = 0; i < plan->coordinates; i++) {
        sizes[i] = fmin(by->sizes[a * plan->coordinates + i], by->sizes[b * plan->coordinates + i]);
    }
    gap_of(plan, &by->of[a].symmetry, sizes, by->points + a * s->point_size,
           by->points + b * s->point_size, gap);
    bool same = fabs(by->of[a].period - by->of[b].period) <= closeness(s) * by->of[a].period;
    for (int i = 0; i < plan->coordinates; i++) {
        same = same && fabs(gap[i]) <= closeness(s);
    }
    return same && by->of[a].is_stable == by->of[b].is_stable && has_multipliers_of(s, by, a, b) &&
           has_multipliers_of(s, by, b, a);
}

/* Points that are close have keys that are close, so only neighbours in that order are compared,
 * within each system. */
tumble_status mark_duplicates(struct orbit_search *s, const struct orbits *by) {
    const struct plan *plan = &s->shots.plan;
    struct orbit *found = s->found.of;
    struct keyed *order = malloc((size_t)s->count * sizeof *order);
    size_t count = 0;
    if (!order) {
        return out_of_memory();
    }
    for (int64_t i = 0; i < s->count; i++) {
        found[i].same_as = i;
        if (by->of[i].status == STATUS_OK) {
            order[count++] = (struct keyed){
                found[i].system, key_of(plan, &by->of[i].symmetry, by->points + i * s->point_size),
                i, i};
        }
    }
    qsort(order, count, sizeof *order, by_key);
    for (size_t k = 0; k < count; k++) {
        struct keyed *own = &order[k];
        const double reach =
            2 * closeness(s) * key_reach(plan, by->sizes + own->index * plan->coordinates);
        for (size_t j = k;
             j > 0 && own->system == order[j - 1].system && own->key - order[j - 1].key <= reach;
             j--) {
            if (are_same(s, by, own->index, order[j - 1].index)) {
                own->first = order[j - 1].first;
                break;
            }
        }
        if (own->index < found[own->first].same_as) {
            found[own->first].same_as = own->index;
        }
    }
    for (size_t k = 0; k < count; k++) {
        found[order[k].index].same_as = found[order[k].first].same_as;
    }
    free(order);
    return TUMBLE_OK;
}

struct column_names {
    const char *names[6 + 2 * MAX_COORDINATES + 2];
    char texts[2 * MAX_COORDINATES][32];
};

static void add_row(const struct orbit_search *s, int64_t i, struct sheet *sheet) {
    const struct orbit *orbit = &s->found.of[i];
    const double known = orbit->status == STATUS_OK ? 1 : (double)NAN;
    SHEET_NUMBERS(sheet, (double)(s->options->first + i));
    sheet_text(sheet, member_status_names[orbit->status]);
    SHEET_NUMBERS(sheet, orbit->status == STATUS_OK ? orbit->period : known, orbit->residual,
                  known * (double)(s->options->first + orbit->same_as), known * orbit->is_stable);
    for (int k = 0; k < s->multipliers; k++) {
        const struct eigenvalue *value = &s->found.multipliers[i * s->multipliers + k];
        SHEET_NUMBERS(sheet, known * value->re, known * value->im);
    }
    SHEET_NUMBERS(sheet, known * orbit->multiplier_error);
}

static void advise_on_multipliers(const struct orbit_search *s, tumble_facts *facts) {
    const double limit = s->shots.plan.single ? 1e-2 : 1e-4;
    int64_t count = 0;
    int64_t first = 0;
    for (int64_t i = 0; i < s->count; i++) {
        if (s->found.of[i].status == STATUS_OK && s->found.of[i].multiplier_error > limit) {
            first = count++ ? first : s->options->first + i;
        }
    }
    if (count > 0) {
        facts_text(
            facts, "advice", "multiplier_error",
            "%lld members, first member %lld: rounding has moved some multipliers by over %g, "
            "as it does to the small ones beside a huge one; those of which it has left no digit "
            "are NaN",
            (long long)count, (long long)first, limit);
    }
    doubts_report(&(struct doubts){{[DOUBT_TIE] = s->ties}}, s->study, facts);
    if (s->study->jumps_with_state) {
        facts_text(facts, "advice", "multipliers", "%s", JUMP_WARNING);
    }
}

static void advise_on_period(const struct orbit_search *s, tumble_facts *facts) {
    double miss = 0;
    for (int64_t i = 0; i < s->count; i++) {
        miss = fmax(miss, s->found.of[i].miss.size);
    }
    if (custom_c_reads_time(&s->shots.plan)) {
        facts_text(
            facts, "advice", "period",
            "the custom C reads the time, and its period cannot be checked in full; the orbits "
            "hold only if it repeats with the section. To have that checked, give it what varies "
            "as a parameter, such as drive: cos(t)");
    } else if (miss > WARNED_MISS) {
        facts_text(
            facts, "advice", "period",
            "the section's period misses that of the forces by %.1g of a radian, and the orbits "
            "are off by about as much; give it in full, as in 2*pi/3",
            miss);
    }
}

tumble_status list_orbits(const struct orbit_search *s, struct sheet *sheet, tumble_facts *facts,
                          void **names) {
    struct column_names *columns = *names = malloc(sizeof *columns);
    if (!columns) {
        return out_of_memory();
    }
    *columns =
        (struct column_names){{"member", "status", "period", "residual", "same_as", "stable"}};
    for (int c = 0; c < 2 * s->multipliers; c++) {
        snprintf(columns->texts[c], sizeof columns->texts[c], "multiplier_%d_%s", c / 2 + 1,
                 c % 2 ? "im" : "re");
        columns->names[6 + c] = columns->texts[c];
    }
    columns->names[6 + 2 * s->multipliers] = "multiplier_error";
    *sheet = (struct sheet){TABLE_ORBITS, columns->names};
    int64_t distinct[2] = {0};
    for (int64_t i = 0; i < s->count; i++) {
        const struct orbit *orbit = &s->found.of[i];
        add_row(s, i, sheet);
        distinct[orbit->is_stable] += orbit->status == STATUS_OK && orbit->same_as == i;
    }
    facts_whole(facts, "", "returns", s->returns);
    facts_whole(facts, "", "stable_orbits", distinct[1]);
    facts_whole(facts, "", "unstable_orbits", distinct[0]);
    advise_on_multipliers(s, facts);
    advise_on_period(s, facts);
    return TUMBLE_OK;
}
