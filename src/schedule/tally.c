#include "schedule/tally.h"

#include <math.h>
#include <string.h>

void tally_member(struct tally *tally, int64_t member, enum member_status status) {
    tally->members++;
    if (tally->counts[status]++ == 0) {
        tally->first_with[status] = member;
    }
}

void tally_invalid(struct tally *tally, struct flaw flaw) {
    if (!*tally->invalid_why) {
        snprintf(tally->invalid_why, sizeof tally->invalid_why, "%s: %s", flaw.key, flaw.reason);
    }
}

void tally_merge(struct tally *into, const struct tally *from) {
    if (into->counts[STATUS_INVALID] == 0) {
        memcpy(into->invalid_why, from->invalid_why, sizeof into->invalid_why);
    }
    for (int status = 0; status < STATUSES; status++) {
        if (into->counts[status] == 0) {
            into->first_with[status] = from->first_with[status];
        }
        into->counts[status] += from->counts[status];
    }
    into->members += from->members;
    into->member_steps += from->member_steps;
    drift_merge(&into->drift, &from->drift);
}

static void advise(const struct tally *tally, const tumble_study *study, int status,
                   tumble_facts *facts) {
    const char *name = member_status_names[status];
    const long long first = tally->first_with[status];
    const double step = fabs(study->timeline.step);
    if (status == STATUS_INFEASIBLE) {
        facts_text(
            facts, "advice", name,
            "first member %lld: no value of that momentum gives the energy of initial.on_energy",
            first);
    } else if (status == STATUS_INVALID) {
        facts_text(facts, "advice", name, "first member %lld: %.255s", first, tally->invalid_why);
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

void tally_report(const struct tally *tally, const tumble_study *study, tumble_facts *facts) {
    for (int status = 0; status < STATUSES; status++) {
        facts_whole(facts, "counts", member_status_names[status], tally->counts[status]);
    }
    for (int status = 0; status < STATUSES; status++) {
        if (tally->counts[status] > 0) {
            advise(tally, study, status, facts);
        }
    }
    drift_report(&tally->drift, facts);
}
