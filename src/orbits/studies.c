#include "orbits/studies.h"

#include <math.h>

#include "orbits/period.h"
#include "orbits/system.h"
#include "study/force.h"

/* Whether the section, a force or a rate reads one of so many columns of a program's row. */
static bool reads_columns(const struct plan *plan, int first, int count) {
    for (int id = 0; id < PROGRAM_GAUGES; id++) {
        if (id != PROGRAM_STOPS && program_reads(&plan->programs[id], LEAF_COLUMN, first, count)) {
            return true;
        }
    }
    return first >= ROW_COLUMNS && first < ROW_COLUMNS + COLUMNS &&
           (plan->section_columns >> (first - ROW_COLUMNS) & ((1 << count) - 1));
}

static bool depends_on_time(const struct plan *plan) {
    for (int i = 0; i < plan->force_count; i++) {
        if (plan->force_id[i] == FORCE_gravity_gradient ||
            has_form(plan, i, FORCE_load, "frequency")) {
            return true;
        }
    }
    return reads_columns(plan, ROW_TIME, 1) || custom_c_reads_time(plan);
}

tumble_status check_for_orbits(const tumble_study *study) {
    const struct plan *plan = &study->plan;
    const char *why =
        plan->dimension ? "are for the models body and vehicle"
        : !plan->section_senses && study->period == 0
            ? "need a `section` to return to; add one, such as {variable: wy} or {period: 2*pi}"
        : plan->tick_rates ? "cannot have noise or states that tick; give the states a `rate`"
        : plan->section_senses && depends_on_time(plan)
            ? "on a surface need forces and a section that do not depend on the time; take "
              "`section: {period: T}`, with the period of the forces"
            : NULL;
    return why ? fail(TUMBLE_BAD_INPUT, "%s: periodic orbits %s", study->reader.name, why)
               : TUMBLE_OK;
}

static tumble_study without_ends(const tumble_study *study) {
    tumble_study made = *study;
    struct plan *plan = &made.plan;
    plan->stops = plan->stops_on_chaos = plan->has_image = 0;
    plan->programs_used &= ~(1 << PROGRAM_STOPS);
    plan->programs[PROGRAM_STOPS] = (struct program){0};
    made.section = (struct section_rules){0};
    made.statistics_stride = made.statistics_times = 0;
    add_count_rows(plan);
    return made;
}

tumble_study study_of_shots(const tumble_study *study) {
    tumble_study shots = without_ends(study);
    struct plan *plan = &shots.plan;
    plan->chaos = plan->crossing_width = 0;
    plan->coordinates = count_coordinates(plan, (plan->traits & TRAIT_PLACED) ||
                                                    reads_columns(plan, ROW_COLUMNS + COLUMN_X, 3));
    add_shot_rows(plan);
    shots.period = 0;
    shots.trajectories = 0;
    return shots;
}

/* Where members have their own clocks, the steps only measure progress. */
static struct timeline timeline_over(const tumble_study *study, double span) {
    const struct timeline *line = &study->timeline;
    return fixed_timeline(HAS_CLOCKS(&study->plan) && span > 0 ? span / 1000 : fabs(line->step),
                          copysign(span, line->step));
}

void aim_shots(tumble_study *shots, const tumble_study *study, int returns) {
    shots->section.count = returns;
    shots->limits = study->limits;
    shots->timeline = study->period > 0 || returns == 0
                          ? timeline_over(study, returns * study->period)
                          : study->timeline;
}

void refine_shots(tumble_study *shots) {
    if (HAS_CLOCKS(&shots->plan)) {
        shots->limits.tolerance /= 32;
        shots->limits.longest /= 2;
    } else {
        shots->timeline = fixed_timeline(fabs(shots->timeline.step) / 2, shots->timeline.duration);
    }
}

int count_multipliers(const tumble_study *shots) {
    const struct plan *plan = &shots->plan;
    const bool is_free = outer_forces(plan) == 0 && MODEL_COORDINATES(plan) <= COORDINATE_X &&
                         !reads_columns(plan, ROW_COLUMNS + COLUMN_Q, 4) &&
                         !reads_columns(plan, ROTATION_COLUMN, 9);
    return plan->coordinates - 3 * is_free;
}

tumble_study study_of_rounds(const tumble_study *study, int returns, double shortest) {
    tumble_study rounds = without_ends(study);
    struct plan *plan = &rounds.plan;
    plan->solve_for = 0;
    rounds.section.count = rounds.returns = returns;
    if (study->period > 0) {
        plan->has_when = 0;
        rounds.phase = study->period + fmod(study->phase, study->period);
        rounds.timeline = timeline_over(study, (returns + 1.0) * study->period);
    } else {
        rounds.section.after =
            1e-3 * shortest / returns; /* a start may be a rounding short of it */
    }
    if (plan->crossing_width == 0) { /* the observables have all of its numbers, in its order */
        plan->programs[PROGRAM_CROSSING] = study->whole_crossing;
        plan->programs[PROGRAM_CROSSING].first_number =
            plan->programs[PROGRAM_OBSERVABLES].first_number;
        plan->crossing_width = plan->row_width;
        rounds.crossing_columns = study->columns;
    }
    return rounds;
}
