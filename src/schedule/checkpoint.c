/* The body of a checkpoint: the writer, the tally, the statistics, and each batch that is not yet
 * written, with its members where they stand. Nothing in it depends on the back end. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "schedule/pool_state.h"

/* These structs are stored as they lie. A change to one is a new version, and needs a migration. */
_Static_assert(sizeof(struct tally) == 8376 && sizeof(struct passenger) == 144,
               "the checkpoint format has changed");

struct progress {
    int64_t draft, next_member, batches, member_steps;
    double seconds;
};

static size_t row_bytes(const struct harvest *harvest, int width) {
    return (size_t)harvest->count * (size_t)width * sizeof(double);
}

static void save_berth(struct berth *berth, struct text *body) {
    struct harvest *harvest = &berth->harvest;
    const int64_t head[] = {harvest->first, harvest->count,
                            berth->state == BERTH_FINISHED ? 0 : (int64_t)berth->flight.size};
    PACK(body, head);
    PACK(body, harvest->tally);
    text_add(body, harvest->inputs, row_bytes(harvest, harvest->study->ensemble.width));
    text_add(body, harvest->final, row_bytes(harvest, harvest->study->row_width));
    spool_save(&harvest->crossings, body);
    spool_save(&harvest->trajectory, body);
    text_add(body, berth->flight.data, (size_t)head[2]);
}

static tumble_status restore_berth(struct pool *pool, struct berth *berth, struct unpacker *body) {
    struct harvest *harvest = &berth->harvest;
    int64_t head[3];
    UNPACK(body, head);
    TRY(harvest_restart(harvest, head[0], (int)head[1]));
    UNPACK(body, harvest->tally);
    unpack_bytes(body, harvest->inputs, row_bytes(harvest, harvest->study->ensemble.width));
    unpack_bytes(body, harvest->final, row_bytes(harvest, harvest->study->row_width));
    TRY(spool_restore(&harvest->crossings, body));
    TRY(spool_restore(&harvest->trajectory, body));
    text_add(&berth->flight, unpack_view(body, (size_t)head[2]),
             body->failed ? 0 : (size_t)head[2]);
    berth->state = head[2] ? BERTH_WAITING : BERTH_FINISHED;
    pool->largest_restored =
        harvest->count > pool->largest_restored ? harvest->count : pool->largest_restored;
    return text_status(&berth->flight);
}

tumble_status checkpoint_gather(struct pool *pool, struct text *body, int64_t *lowest) {
    const struct assignment *job = pool->job;
    const struct progress progress = {job->draft, pool->next_member, pool->claimed - pool->written,
                                      pool->control.member_steps,
                                      seconds_now() - pool->outcome->start};
    PACK(body, progress);
    TRY(writer_save(job->writer, body));
    PACK(body, pool->outcome->tally);
    for (int64_t i = 0; i < job->timelapse->count; i++) {
        snapshot_save(&job->timelapse->snapshots[i], job->study, body);
    }
    for (int64_t batch = pool->written; batch < pool->claimed; batch++) {
        save_berth(berth_at(pool, batch), body);
    }
    *lowest =
        progress.batches > 0 ? berth_at(pool, pool->written)->harvest.first : pool->next_member;
    return text_status(body);
}

/* Syncs the drafts and spools that the checkpoint names or, once it is there, removes the others.
 */
static void tend_files(const struct assignment *job, int64_t lowest, bool sweep) {
    DIR *listing = opendir(job->place->folder.text);
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        const char *dash = strchr(entry->d_name, '-');
        const long long number = dash ? strtoll(dash + 1, NULL, 10) : 0;
        const bool named =
            strncmp(entry->d_name, "draft-", 6) == 0 ? number == job->draft : number >= lowest;
        if (dash && sweep && !named) {
            unlinkat(dirfd(listing), entry->d_name, 0);
        } else if (dash && !sweep && named) {
            sync_file(work_file(job->place, "%s", entry->d_name).text);
        }
    }
    if (listing) {
        closedir(listing);
    }
}

tumble_status checkpoint_commit(const struct assignment *job, const struct text *body,
                                int64_t lowest) {
    tend_files(job, lowest, false);
    TRY(sealed_write(job->place, CHECKPOINT, job->study, job->options->first, job->options->end,
                     body));
    tend_files(job, lowest, true);
    return TUMBLE_OK;
}

int64_t checkpoint_draft(struct unpacker body) {
    struct progress progress;
    UNPACK(&body, progress);
    return progress.draft;
}

tumble_status checkpoint_restore(struct pool *pool, struct unpacker *body, int berths) {
    const struct assignment *job = pool->job;
    struct progress progress;
    UNPACK(body, progress);
    TRY(writer_restore(job->writer, draft_path(job->place, progress.draft).text, body));
    UNPACK(body, pool->outcome->tally);
    for (int64_t i = 0; i < job->timelapse->count; i++) {
        TRY(snapshot_load(&job->timelapse->snapshots[i], job->study, body));
    }
    TRY(make_berths(pool, progress.batches > berths ? (int)progress.batches : berths));
    for (; pool->claimed < progress.batches; pool->claimed++) {
        TRY(restore_berth(pool, berth_at(pool, pool->claimed), body));
    }
    pool->next_member = progress.next_member;
    pool->control.member_steps = progress.member_steps;
    pool->outcome->start -= progress.seconds;
    return body->failed || body->left ? fail(TUMBLE_BAD_INPUT, "its contents do not fit the study")
                                      : TUMBLE_OK;
}
