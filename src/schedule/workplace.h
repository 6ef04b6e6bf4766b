/* The folder RESULT.work, which holds all that a run has not yet published: the draft of its
 * result, its spools and its checkpoint. A lock on it keeps a second run from the same result. */
#ifndef TUMBLE_SCHEDULE_WORKPLACE_H
#define TUMBLE_SCHEDULE_WORKPLACE_H

#include "base/file.h"

struct workplace {
    path_text folder;
    int lock; /* or -1 */
    path_text mark;
};

tumble_status workplace_enter(const char *result, struct workplace *place);
/* Gives up the lock. The folder goes too, unless `keep` is set and it has something to resume. */
void workplace_leave(struct workplace *place, bool keep);
/* Removes all but the lock. */
void workplace_clear(const struct workplace *place);

#define work_file(place, ...) make_path("%s/%s", (place)->folder.text, make_path(__VA_ARGS__).text)

/* What can be resumed: one run's checkpoint, or the plan of a run that is cut into shares. */
#define CHECKPOINT "checkpoint"
#define SHARES "shares"
bool workplace_has(const struct workplace *place, const char *name);

static inline bool is_resumable(const struct workplace *place) {
    return workplace_has(place, CHECKPOINT) || workplace_has(place, SHARES);
}

#endif
