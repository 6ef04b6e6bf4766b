/* The scheduler's state, which pool.c runs and checkpoint.c saves and restores. */
#ifndef TUMBLE_SCHEDULE_POOL_STATE_H
#define TUMBLE_SCHEDULE_POOL_STATE_H

#include <pthread.h>

#include "schedule/pool.h"
#include "schedule/worker.h"

/* These numbers are stored in checkpoints. */
enum slot_state {
    SLOT_RUNNING,
    SLOT_FINISHED,
    SLOT_LOST,
    SLOT_WAITING /* restored, and without a worker */
};

/* A place in the ring of batches that are claimed but not yet written. */
struct slot {
    struct batch_output output;
    enum slot_state state;
    struct text saved; /* as worker_save() left it, while it waits or its worker is paused */
};

struct pool {
    struct control control; /* first, so that a worker's pause can find its pool */
    const struct assignment *job;
    struct totals *totals;
    int batch_members, pilot_batch, largest_restored;

    pthread_mutex_t lock; /* over all below, and the totals */
    pthread_cond_t moved, settled;
    struct slot *slots;
    int slot_count;
    int64_t claimed, written; /* batches */
    int64_t next_member;
    int64_t next_pilot;    /* below 0 while members that run only for the pilot are left */
    int64_t extra_members; /* all of those */
    int64_t bins_at;       /* members from this one on wait for the bins; or INT64_MAX */
    bool writing;          /* or making the bins */
    int started, running, left_out, idle; /* workers */
    int holding;                          /* those that hold totals */
    tumble_status status;
    char message[MESSAGE_SIZE];
};

static inline struct slot *slot_at(const struct pool *pool, int64_t batch) {
    return &pool->slots[batch % pool->slot_count];
}

/* At least this many. */
tumble_status make_slots(struct pool *pool, int count);

/* While every worker is idle: the two halves of a checkpoint's body, and the lowest member that is
 * in a slot. Only the first half needs the writer. */
tumble_status checkpoint_gather_draft(struct pool *pool, struct text *body);
tumble_status checkpoint_gather_members(struct pool *pool, struct text *body, int64_t *lowest);
/* While they work again: puts it on the disk, after the files that it names. */
tumble_status checkpoint_commit(const struct assignment *job, const struct text *body,
                                int64_t lowest);
/* Before they start. Makes the slots. */
tumble_status checkpoint_restore(struct pool *pool, struct sealed *checkpoint, int slots);

#endif
