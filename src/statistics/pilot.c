#include "statistics/pilot.h"

int64_t independent_before(const struct ensemble *ensemble, int64_t member) {
    const int64_t role = member % ensemble->group;
    return ensemble->group == 1 ? member : member / ensemble->group * 2 + (role < 2 ? role : 2);
}

bool pilot_comes_first(const tumble_study *study) {
    const struct ensemble *ensemble = &study->ensemble;
    for (int i = 0; i < ensemble->count; i++) {
        if (ensemble->inputs[i].kind == INPUT_GRID || ensemble->inputs[i].kind == INPUT_COLUMN) {
            return false;
        }
    }
    return !study->scope.used[0]; /* the name `member` */
}

/* The place within a stretch varies, so that the pilot keeps step with no grid. */
static int64_t place_of(const tumble_study *study, int64_t index) {
    if (pilot_comes_first(study)) {
        return index;
    }
    const int64_t all = independent_before(&study->ensemble, study->ensemble.members);
    const int64_t first = index * all / PILOT_MEMBERS;
    uint64_t mixed = (uint64_t)index + 1;
    for (int round = 0; round < 3; round++) {
        mixed = (mixed ^ mixed >> 32) * 0x9e3779b97f4a7c15;
    }
    return first + (int64_t)(mixed >> 16) % ((index + 1) * all / PILOT_MEMBERS - first);
}

int64_t pilot_member(const tumble_study *study, int index) {
    const int64_t place = place_of(study, index);
    return study->ensemble.group == 1 ? place : place / 2 * study->ensemble.group + place % 2;
}

bool is_in_pilot(const tumble_study *study, int64_t member) {
    const int64_t place = independent_before(&study->ensemble, member);
    const int64_t all = independent_before(&study->ensemble, study->ensemble.members);
    const int64_t index =
        pilot_comes_first(study) ? place : ((place + 1) * PILOT_MEMBERS - 1) / all;
    return index < PILOT_MEMBERS && place_of(study, index) == place;
}
