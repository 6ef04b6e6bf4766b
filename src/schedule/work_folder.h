/* The folder RESULT.work, which holds all that a run has not yet published: the draft of its
 * result, its spools and its checkpoint. A lock on it keeps a second run from the same result. */
#ifndef TUMBLE_SCHEDULE_WORK_FOLDER_H
#define TUMBLE_SCHEDULE_WORK_FOLDER_H

#include "base/file.h"

struct work_folder {
    path_text folder;
    int lock; /* or -1 */
    path_text mark;
};

tumble_status work_folder_enter(const char *result, struct work_folder *place);
/* The same for work that is never resumed. It refuses the folder of an unfinished run. */
tumble_status enter_unused_folder(const char *result, struct work_folder *place);
/* Gives up the lock. The folder goes too, unless `keep` is set and it has something to resume. */
void work_folder_leave(struct work_folder *place, bool keep);
/* Removes all but the lock. */
void work_folder_clear(const struct work_folder *place);

#define work_file(place, ...) make_path("%s/%s", (place)->folder.text, make_path(__VA_ARGS__).text)

/* What can be resumed: one run's checkpoint, or the plan of a run that is cut into shares or that
 * extends a result. */
#define CHECKPOINT "checkpoint"
#define SHARES "shares"
#define GROWTH "growth"
bool work_folder_has(const struct work_folder *place, const char *name);

static inline bool is_resumable(const struct work_folder *place) {
    return work_folder_has(place, CHECKPOINT) || work_folder_has(place, SHARES) ||
           work_folder_has(place, GROWTH);
}

#endif
