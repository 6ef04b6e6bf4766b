#include "orbits/period.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <xxhash.h>

#include "base/file.h"
#include "orbits/point.h"
#include "orbits/system.h"
#include "study/custom.h"
#include "study/force.h"

/* ---- Built-in forces ---- */

static const double *key_values(const struct driven_member *member, int force, const char *name) {
    const struct plan *plan = &member->study->plan;
    int k = 0;
    while (strcmp(force_kinds[plan->force_id[force]].keys[k].name, name) != 0) {
        k++;
    }
    return member->parameters + plan->key_at[force * MAX_FORCE_KEYS + k];
}

static bool is_null(const double *vector) {
    return vector[0] == 0 && vector[1] == 0 && vector[2] == 0;
}

/* It is 0 for a steady force. On a circular orbit the tide is the same on opposite sides. */
static double frequency_of(const struct driven_member *member, int force) {
    switch (member->study->plan.force_id[force]) {
    case FORCE_load:
        return is_null(key_values(member, force, "force")) &&
                       is_null(key_values(member, force, "torque"))
                   ? 0
                   : fabs(*key_values(member, force, "frequency"));
    case FORCE_gravity_gradient:
        return fabs(*key_values(member, force, "mean_motion")) *
               (*key_values(member, force, "eccentricity") == 0 ? 2 : 1);
    default:
        return 0;
    }
}

/* ---- Formulas ----
 *
 * A formula may repeat though its parts do not, as sin(x - t) does. So each is tried whole, at
 * states round the member's start, and at pairs of times that lie one span apart. */

enum { STATES_A_SEARCH = 4096, TIMES_A_STATE = 16 };

/* An orbit lasts for ever, so the formulas are also tried up to so many spans on. */
static const double MOST_SPANS = 1e5;

struct trial {
    const struct driven_member *member;
    double span, horizon;
    uint64_t draws;
    double row[PROGRAM_COLUMNS], row_errors[PROGRAM_COLUMNS];
};

/* From 0 to 1. */
static double draw(struct trial *trial) {
    trial->draws++;
    const uint64_t member = (uint64_t)trial->member->row[ROW_MEMBER];
    return (double)(XXH3_64bits_withSeed(&trial->draws, sizeof trial->draws, member) >> 11) *
           0x1p-53;
}

static void draw_state(struct trial *trial, double spread) {
    const struct plan *plan = &trial->member->study->plan;
    double *q = trial->row + ROW_COLUMNS + COLUMN_Q;
    for (int c = ROW_COLUMNS; c < plan->first_observable; c++) {
        const double start = trial->member->row[c];
        trial->row[c] = start + spread * (1 + fabs(start)) * (2 * draw(trial) - 1);
    }
    const double norm = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    double point[MAX_POINT] = {0};
    for (int i = 0; i < 4; i++) {
        point[STATE_Q + i] = q[i] /= norm;
    }
    for (int i = 0; i < 3; i++) {
        in_body_axes_of(point, (double[]){i == 0, i == 1, i == 2},
                        trial->row + ROTATION_COLUMN + 3 * i);
    }
}

static void run_at(struct trial *trial, const struct program *program, double t, double *results) {
    trial->row[ROW_TIME] = t;
    program_run(program, trial->member->parameters, trial->row, results);
}

/* How one result has varied with the time, at one state. */
struct variation {
    double least, most;
    double gap, when; /* the largest change over a span, and the time at which that starts */
};

static void try_time(struct trial *trial, const struct program *program, double t,
                     struct variation *seen) {
    double now[program->result_count];
    double later[program->result_count];
    run_at(trial, program, t, now);
    run_at(trial, program, t + trial->span, later);
    for (int i = 0; i < program->result_count; i++) {
        const double gap = fabs(later[i] - now[i]);
        if (isfinite(gap)) {
            seen[i].least = fmin(seen[i].least, fmin(now[i], later[i]));
            seen[i].most = fmax(seen[i].most, fmax(now[i], later[i]));
        }
        if (isfinite(gap) && gap > seen[i].gap) {
            seen[i].gap = gap;
            seen[i].when = t;
        }
    }
}

static bool is_rounding(struct trial *trial, const struct program *program, int result,
                        const struct variation *seen) {
    double errors[program->result_count];
    trial->row[ROW_TIME] = seen->when + trial->span;
    trial->row_errors[ROW_TIME] = DBL_EPSILON * fabs(trial->row[ROW_TIME]);
    program_errors(program, trial->member->parameters, trial->row, trial->row_errors, errors);
    return isfinite(errors[result]) && seen->gap <= 64 * errors[result];
}

/* Half of the times lie in the first span, and the others anywhere up to the horizon. */
static void try_state(struct trial *trial, const struct program *program,
                      struct period_miss *worst) {
    struct variation seen[program->result_count];
    for (int i = 0; i < program->result_count; i++) {
        seen[i] = (struct variation){INFINITY, -INFINITY};
    }
    for (int k = 0; k < TIMES_A_STATE; k++) {
        try_time(trial, program, draw(trial) * (k % 2 ? trial->horizon : trial->span), seen);
    }
    for (int i = 0; i < program->result_count; i++) {
        const double size = seen[i].gap > 0 ? 2 * seen[i].gap / (seen[i].most - seen[i].least) : 0;
        if (size > fmax(worst->size, WARNED_MISS) && !is_rounding(trial, program, i, &seen[i])) {
            *worst = (struct period_miss){size, IN_FORMULAS, seen[i].when};
        }
    }
}

static void try_formulas(const struct driven_member *member, double span,
                         struct period_miss *worst) {
    static const int ids[] = {PROGRAM_POSE_FORCES, PROGRAM_DRAG_FORCES, PROGRAM_RATES,
                              PROGRAM_CUSTOM};
    static const double spreads[] = {1e-3, 0.1, 1, 30};
    const double duration = member->study->timeline.duration;
    struct trial trial = {member, copysign(span, duration)};
    const int64_t states = 1 + STATES_A_SEARCH / member->members;
    for (int k = 0; k < COUNT(ids); k++) {
        const struct program *program = &member->study->plan.programs[ids[k]];
        const bool reads_time = program_reads(program, LEAF_COLUMN, ROW_TIME, 1);
        for (int64_t i = 0; reads_time && i < states && worst->size <= REFUSED_MISS; i++) {
            draw_state(&trial, spreads[(int)(draw(&trial) * COUNT(spreads))]);
            trial.horizon = copysign(fmax(fabs(duration) - span, span), duration);
            try_state(&trial, program, worst);
            trial.horizon = trial.span * pow(MOST_SPANS, draw(&trial));
            if (worst->size <= REFUSED_MISS) {
                try_state(&trial, program, worst);
            }
        }
    }
}

struct period_miss miss_of_period(const struct driven_member *member, double span) {
    struct period_miss worst = {0};
    for (int force = 0; force < member->study->plan.force_count; force++) {
        const double frequency = frequency_of(member, force);
        const double size = fabs(remainder(frequency * span, 2 * M_PI));
        if (size > worst.size) {
            worst = (struct period_miss){size, force, 2 * M_PI / frequency};
        }
    }
    try_formulas(member, span, &worst);
    return worst;
}

tumble_status refuse_period(const tumble_study *study, int returns, int64_t member,
                            struct period_miss miss) {
    const double span = returns * study->period;
    const path_text cause =
        miss.force == IN_CUSTOM_C
            ? make_path("under its custom C, an orbit that closes once does not close again")
        : miss.force == IN_FORMULAS
            ? make_path("a formula of a force or a rate differs between t = %.6g and t = %.6g (a "
                        "curve repeats only as in wave(mod(t, T)))",
                        miss.time, miss.time + copysign(span, study->timeline.duration))
            : make_path("forces.%d, of type %s, has the period %.15g", miss.force,
                        force_kinds[study->plan.force_id[miss.force]].name, miss.time);
    return fail(TUMBLE_BAD_INPUT,
                "%s: no orbit can be periodic, since the forces of member %lld do not repeat after "
                "%.15g, the time of %d return%s: %s; make section.period a whole multiple of the "
                "period of every force",
                study->reader.name, (long long)member, span, returns, returns == 1 ? "" : "s",
                cause.text);
}

/* The time is the one field called t of anything that such a file is given. */
static bool names_field_t(const char *code) {
    for (const char *at = code; (at = strpbrk(at, ".>")) != NULL; at++) {
        const char *name = at + 1 + strspn(at + 1, " \t\r\n");
        if ((*at == '.' || (at > code && at[-1] == '-')) && *name == 't' &&
            !isalnum((unsigned char)name[1]) && name[1] != '_') {
            return true;
        }
    }
    return false;
}

bool custom_c_reads_time(const struct plan *plan) {
    for (const struct user_file *file = plan->user_files; file; file = file->next) {
        if (names_field_t(file->code)) {
            return true;
        }
    }
    return false;
}
