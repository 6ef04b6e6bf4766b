#include "schedule/counts.h"

#include <math.h>
#include <string.h>

#include "study/fields.h"

void count_status(struct counts *counts, int64_t member, enum member_status status) {
    counts->members++;
    if (counts->with[status]++ == 0) {
        counts->first_with[status] = member;
    }
}

static void note_step_error(struct counts *counts, int64_t member, double error) {
    if (error > counts->worst_error) {
        counts->worst_error = error;
        counts->worst_member = member;
    }
}

void count_final_row(struct counts *counts, const struct plan *plan, const double *row) {
    const enum member_status status = (enum member_status)row[ROW_STATUS];
    const int error_at = plan->column_at[BLOCK_STEP_ERROR];
    if (counts->with[status] == 0) {
        counts->first_at[status] = row[ROW_TIME];
    }
    count_status(counts, (int64_t)row[ROW_MEMBER], status);
    if (HAS_CLOCKS(plan)) {
        counts->most_steps = fmax(counts->most_steps, row[plan->column_at[BLOCK_CLOCK]]);
        counts->rejected += row[plan->column_at[BLOCK_CLOCK] + 1];
    }
    for (int c = 0; plan->chaos && status <= STATUS_STOPPED && row[ROW_TIME] != 0 &&
                    c < 2 + SPECTRUM_COLUMNS(plan);
         c++) {
        if (!isfinite(row[plan->column_at[BLOCK_CHAOS] + c])) {
            counts->lost_tangents++;
            break;
        }
    }
    if (plan->spectrum && status <= STATUS_STOPPED) {
        counts->least_exponent =
            fmin(counts->least_exponent, row[plan->column_at[BLOCK_CHAOS] + 1 + plan->spectrum]);
    }
    if (error_at && status <= STATUS_STOPPED) {
        counts->coarse += row[error_at] > STEP_ERROR_LIMIT;
        note_step_error(counts, (int64_t)row[ROW_MEMBER], row[error_at]);
    }
}

void note_invalid(struct counts *counts, struct flaw flaw) {
    if (!*counts->invalid_why && flaw.reason) {
        snprintf(counts->invalid_why, sizeof counts->invalid_why, "%s: %s", flaw.key, flaw.reason);
    }
}

void counts_merge(struct counts *into, const struct counts *from) {
    if (into->with[STATUS_INVALID] == 0) {
        memcpy(into->invalid_why, from->invalid_why, sizeof into->invalid_why);
    }
    for (int status = 0; status < STATUSES; status++) {
        if (into->with[status] == 0) {
            into->first_with[status] = from->first_with[status];
            into->first_at[status] = from->first_at[status];
        }
        into->with[status] += from->with[status];
    }
    into->members += from->members;
    into->member_steps += from->member_steps;
    into->most_steps = fmax(into->most_steps, from->most_steps);
    into->rejected += from->rejected;
    into->coarse += from->coarse;
    into->least_exponent = fmin(into->least_exponent, from->least_exponent);
    into->lost_tangents += from->lost_tangents;
    note_step_error(into, from->worst_member, from->worst_error);
    doubts_merge(&into->doubts, &from->doubts);
    drift_merge(&into->drift, &from->drift);
}

static void advise(const struct counts *counts, const tumble_study *study, int status,
                   tumble_facts *facts) {
    const char *name = member_status_names[status];
    const long long first = counts->first_with[status];
    const double step = fabs(study->timeline.step);
    if (status == STATUS_INFEASIBLE) {
        facts_text(
            facts, "advice", name,
            "first member %lld: no value of that momentum gives the energy of initial.on_energy",
            first);
    } else if (status == STATUS_INVALID) {
        facts_text(facts, "advice", name, "first member %lld: %.255s", first, counts->invalid_why);
    } else if (status == STATUS_NOT_CONVERGED && study->returns) {
        facts_text(facts, "advice", name,
                   "first member %lld: Newton's method found no orbit from its start; try a nearer "
                   "guess, other --returns, or a longer duration if it never came back",
                   first);
    } else if (status == STATUS_NOT_CONVERGED && HAS_CLOCKS(&study->plan)) {
        facts_text(
            facts, "advice", name,
            "first member %lld: its step collapsed at t = %.9g, where its motion is singular, "
            "chatters, or is too stiff; for stiff drag take rkmk with the tableau radau3, and "
            "for a very long run lower min_step from %g",
            first, counts->first_at[status], study->limits.shortest);
    } else if (status == STATUS_NOT_FINITE && HAS_CLOCKS(&study->plan)) {
        facts_text(facts, "advice", name,
                   "first member %lld: its state overflowed or met a singular force at t = %.9g; "
                   "check its inputs",
                   first, counts->first_at[status]);
    } else if (status == STATUS_NOT_CONVERGED) {
        facts_text(facts, "advice", name,
                   "first member %lld: the step is too long for its motion; try a smaller step, "
                   "such as %g",
                   first, step / 4);
    } else if (status == STATUS_NOT_FINITE) {
        facts_text(facts, "advice", name,
                   "first member %lld: its state overflowed or met a singular force; check its "
                   "inputs, or try a smaller step",
                   first);
    }
}

static bool has_custom_force(const struct plan *plan) {
    for (int i = 0; i < plan->force_count; i++) {
        if (plan->force_id[i] == FORCE_custom) {
            return true;
        }
    }
    return false;
}

void warn_of_long_steps(const struct counts *counts, const tumble_study *study,
                        tumble_facts *facts) {
    enum { FEW_STEPS = 100, STEEPEST_FALL = 3 };
    const double step = fabs(study->timeline.step);
    if (!HAS_CLOCKS(&study->plan) && counts->least_exponent * step < -STEEPEST_FALL) {
        facts_text(
            facts, "advice", "spectrum",
            "an exponent of %.3g is too steep for the step to follow, so the true one may be "
            "far lower; shorten integrator.step, or give a tolerance",
            counts->least_exponent);
    }
    const bool is_bounded = field(field(study->root, "integrator"), "max_step") != NULL;
    if (HAS_CLOCKS(&study->plan) && has_custom_force(&study->plan) && !is_bounded &&
        study->timeline.duration != 0 && counts->with[STATUS_OK] > 0 &&
        counts->member_steps < FEW_STEPS * (double)counts->with[STATUS_OK]) {
        facts_text(
            facts, "advice", "custom",
            "the steps were as long as %.3g on average, and tumble cannot see a briefer event "
            "in your own C; set integrator.max_step below its shortest",
            fabs(study->timeline.duration) * (double)counts->with[STATUS_OK] /
                counts->member_steps);
    }
}

void counts_report(const struct counts *counts, const tumble_study *study, tumble_facts *facts) {
    for (int status = 0; status < STATUSES; status++) {
        facts_whole(facts, "counts", member_status_names[status], counts->with[status]);
    }
    for (int status = 0; status < STATUSES; status++) {
        if (counts->with[status] > 0) {
            advise(counts, study, status, facts);
        }
    }
    if (counts->worst_error > 0) {
        facts_real(facts, "accuracy", "step_error", counts->worst_error);
        facts_whole(facts, "accuracy", "worst_member", counts->worst_member);
        facts_whole(facts, "accuracy", "coarse_members", counts->coarse);
    }
    if (counts->lost_tangents > 0) {
        facts_text(facts, "advice", "chaos",
                   "%lld members have indicators that are not numbers: a force has no slope where "
                   "they passed, or the step is too long for their tangents; try a smaller one",
                   (long long)counts->lost_tangents);
    }
    doubts_report(&counts->doubts, study, facts);
    drift_report(&counts->drift, study, facts);
}
