/* The lock that keeps a second run out of a work folder.
 *
 * flock() is the first means, since it ends with its process. Some cluster file systems lack it, so
 * each run also leaves a mark: an empty file whose name says which process it is, and whether that
 * has the flock. A run goes on only if every other mark is known to be of a process that has ended.
 */
#ifndef TUMBLE_SCHEDULE_LOCK_H
#define TUMBLE_SCHEDULE_LOCK_H

#include "base/file.h"

/* The name of the file for flock(), and the start of each mark's. */
#define LOCK "lock"

/* Given that file, open. Leaves the mark's path in `mark`, for the caller to remove. Messages call
 * the folder by its `result`. */
tumble_status take_lock(int file, const char *folder, const char *result, path_text *mark);

#endif
