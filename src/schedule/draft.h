/* The draft of a result, from its start in the work folder to its last name.
 *
 * The bytes that a checkpoint relies on never change (store/overlay.h), so a resumed run goes on in
 * the same file. They must change in the end. So a last checkpoint says that the draft is finished,
 * and holds those changes: making them again does no harm. */
#ifndef TUMBLE_SCHEDULE_DRAFT_H
#define TUMBLE_SCHEDULE_DRAFT_H

#include "schedule/sealed.h"
#include "store/overlay.h"

/* The caller sets the first four. */
struct draft {
    const struct work_folder *place;
    const tumble_study *study;
    const tumble_options *options;
    const char *result; /* its path to be */
    struct versions versions;

    int64_t number;
    struct overlay *file; /* NULL if it is finished, and has left the work folder */
    bool is_named;        /* by a checkpoint */
    bool is_finished;
    struct overlay
        *older; /* the draft of an older version, if the rows so far are to come from it */
};

static inline path_text draft_path(const struct work_folder *place, int64_t number) {
    return work_file(place, "draft-%lld.h5", (long long)number);
}

tumble_status draft_begin(struct draft *draft);
/* The start of a checkpoint's body, and the draft again from that. */
void draft_save(struct draft *draft, struct text *body);
tumble_status draft_continue(struct draft *draft, struct sealed *checkpoint);
/* Puts the draft on the disk, and then the checkpoint with that body. */
tumble_status draft_commit(const struct draft *draft, const struct text *body);

/* Gives a complete draft the result's name, on the disk for good. */
tumble_status draft_deliver(struct draft *draft);
/* The last step of that, which a killed run may have missed. */
tumble_status sync_result(const char *path);
/* Gives a draft that lacks members another name, or a copy of it if a checkpoint needs it. */
bool draft_set_aside(struct draft *draft, const char *path);

void draft_close(struct draft *draft);

#endif
