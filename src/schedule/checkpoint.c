/* The body of a checkpoint: the draft, the writer, the counts, the statistics, the image, and each
 * batch that is not yet written, with its members where they stand. Nothing in it depends on the
 * back end. */
#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "schedule/older_batch.h"
#include "schedule/pool_state.h"
#include "statistics/series_file.h"

/* These structs are stored as they lie. A change to one is a new version, and needs a migration. */
_Static_assert(sizeof(struct counts) == 15776 && offsetof(struct counts, first_at) == 15576,
               "the checkpoint format has changed");

struct progress {
    int64_t next_member, batches, member_steps;
    double seconds;
};

/* From version 3 on. */
struct pilot_progress {
    int64_t next_pilot, extra_members, bins_at, is_listed;
};

static void save_gathered(const struct pool *pool, struct text *body) {
    const struct series *series = &pool->job->gathered->series;
    const struct pilot_progress pilot = {pool->next_pilot, pool->extra_members, pool->bins_at,
                                         series->pilot_is_listed};
    PACK(body, pilot);
    binning_save(&series->binning, true, body);
    for (int64_t time = 0; time < series->count; time++) {
        snapshot_save(series, time, body);
    }
    image_save(&pool->job->gathered->image, body);
}

static tumble_status restore_gathered(struct pool *pool, int version, struct unpacker *body) {
    struct series *series = &pool->job->gathered->series;
    struct pilot_progress pilot;
    if (version < 3) {
        for (int64_t time = 0; time < series->count; time++) {
            TRY(snapshot_load_older(series, time, body));
        }
        return TUMBLE_OK;
    }
    UNPACK(body, pilot);
    pool->next_pilot = pilot.next_pilot;
    pool->extra_members = pilot.extra_members;
    pool->bins_at = pilot.bins_at;
    series->pilot_is_listed = pilot.is_listed;
    TRY(binning_load(&series->binning, pool->job->study, body));
    for (int64_t time = 0; time < series->count; time++) {
        TRY(snapshot_load(series, time, &series->binning, body));
    }
    image_load(&pool->job->gathered->image, body);
    return TUMBLE_OK;
}

static size_t row_bytes(const struct batch_output *output, int width) {
    return (size_t)output->count * (size_t)width * sizeof(double);
}

static void save_slot(struct slot *slot, struct text *body) {
    struct batch_output *output = &slot->output;
    const int64_t head[] = {output->first, output->count,
                            slot->state == SLOT_FINISHED ? 0 : (int64_t)slot->saved.size};
    PACK(body, head);
    PACK(body, output->counts);
    text_add(body, output->inputs, row_bytes(output, output->study->ensemble.width));
    for (int i = 0; i < output->count; i++) {
        const bool ended = has_ended(output, i);
        PACK(body, ended);
        text_add(body, output_final(output, i),
                 ended ? (size_t)output->study->plan.final_width * sizeof(double) : 0);
    }
    spool_save(&output->crossings, body);
    spool_save(&output->trajectory, body);
    text_add(body, slot->saved.data, (size_t)head[2]);
}

/* Before version 5, the drift had only the invariants before Jacobi's. */
static void restore_counts(struct counts *counts, int version, struct unpacker *body) {
    *counts = (struct counts){0};
    unpack_bytes(body, counts,
                 version < 5   ? offsetof(struct counts, drift.worst)
                 : version < 6 ? offsetof(struct counts, doubts)
                               : sizeof *counts);
    for (int span = 0; version < 5 && span < DRIFT_SPANS; span++) {
        unpack_bytes(body, counts->drift.worst[span], INVARIANT_JACOBI * sizeof(double));
    }
    if (version == 4) {
        const size_t at = offsetof(struct counts, first_at);
        unpack_bytes(body, (char *)counts + at, offsetof(struct counts, lost_tangents) - at);
    }
}

static void restore_final_rows(struct batch_output *output, int version, struct unpacker *body) {
    const struct plan *plan = &output->study->plan;
    const int width = version < 4 ? plan->row_width : plan->final_width;
    for (int i = 0; i < output->count; i++) {
        double *row = output_final(output, i);
        char ended = 1;
        if (version >= 3) {
            UNPACK(body, ended);
        }
        row[ROW_STATUS] = STATUS_EMPTY;
        unpack_bytes(body, row, ended ? (size_t)width * sizeof(double) : 0);
        for (int c = width; c < plan->final_width; c++) {
            row[c] = NAN;
        }
    }
}

static tumble_status restore_slot(struct pool *pool, struct slot *slot, int version,
                                  struct unpacker *body) {
    struct batch_output *output = &slot->output;
    int64_t head[3];
    UNPACK(body, head);
    TRY(output_restart(output, head[0], (int)head[1]));
    restore_counts(&output->counts, version, body);
    unpack_bytes(body, output->inputs, row_bytes(output, output->study->ensemble.width));
    restore_final_rows(output, version, body);
    TRY(spool_restore(&output->crossings, body));
    TRY(spool_restore(&output->trajectory, body));
    const char *saved = unpack_view(body, (size_t)head[2]);
    if (saved && head[2] && version < 6) {
        migrate_batch(output, version, (struct unpacker){saved, (size_t)head[2]}, &slot->saved);
    } else if (saved) {
        text_add(&slot->saved, saved, (size_t)head[2]);
    }
    slot->state = head[2] ? SLOT_WAITING : SLOT_FINISHED;
    pool->largest_restored =
        output->count > pool->largest_restored ? output->count : pool->largest_restored;
    return text_status(&slot->saved);
}

tumble_status checkpoint_gather_draft(struct pool *pool, struct text *body) {
    const struct assignment *job = pool->job;
    const struct progress progress = {pool->next_member, pool->claimed - pool->written,
                                      pool->control.member_steps,
                                      seconds_now() - pool->totals->start};
    TRY(writer_flush(job->writer));
    draft_save(job->draft, body);
    PACK(body, progress);
    writer_save(job->writer, body);
    return text_status(body);
}

tumble_status checkpoint_gather_members(struct pool *pool, struct text *body, int64_t *lowest) {
    PACK(body, pool->totals->counts);
    save_gathered(pool, body);
    for (int64_t batch = pool->written; batch < pool->claimed; batch++) {
        save_slot(slot_at(pool, batch), body);
    }
    *lowest = pool->claimed > pool->written ? slot_at(pool, pool->written)->output.first
                                            : pool->next_member;
    *lowest = *lowest < 0 ? 0 : *lowest; /* the pilot has no spools */
    return text_status(body);
}

/* The number at the end of a name that starts so, or -1. */
static long long number_after(const char *start, const char *name) {
    return strncmp(name, start, strlen(start)) == 0 ? strtoll(name + strlen(start), NULL, 10) : -1;
}

/* Syncs the spools that the checkpoint names or, once it is there, removes the other spools and
 * drafts. A worker may remove a spool that it does not name. */
static tumble_status tend_files(const struct draft *draft, int64_t lowest, bool sweep) {
    DIR *listing = opendir(draft->place->folder.text);
    bool synced = listing != NULL;
    for (const struct dirent *entry = NULL; synced && (entry = readdir(listing));) {
        const long long other = number_after("draft-", entry->d_name);
        const long long crossings = number_after("crossings-", entry->d_name);
        const long long spool =
            crossings >= 0 ? crossings : number_after("trajectory-", entry->d_name);
        if (sweep && ((spool >= 0 && spool < lowest) || (other >= 0 && other != draft->number))) {
            unlinkat(dirfd(listing), entry->d_name, 0);
        } else if (!sweep && spool >= lowest) {
            synced =
                sync_file(work_file(draft->place, "%s", entry->d_name).text) || errno == ENOENT;
        }
    }
    const tumble_status status = synced ? TUMBLE_OK
                                        : fail(TUMBLE_FAILED, "%s: cannot write a checkpoint: %s",
                                               draft->place->folder.text, strerror(errno));
    if (listing) {
        closedir(listing);
    }
    return status;
}

tumble_status checkpoint_commit(const struct assignment *job, const struct text *body,
                                int64_t lowest) {
    TRY(tend_files(job->draft, lowest, false));
    TRY(draft_commit(job->draft, body));
    return tend_files(job->draft, lowest, true);
}

tumble_status checkpoint_restore(struct pool *pool, struct sealed *checkpoint, int slots) {
    struct unpacker *body = &checkpoint->body;
    const struct assignment *job = pool->job;
    struct progress progress;
    UNPACK(body, progress);
    TRY(writer_restore(job->writer, job->draft->older, body));
    restore_counts(&pool->totals->counts, checkpoint->version, body);
    TRY(restore_gathered(pool, checkpoint->version, body));
    TRY(make_slots(pool, progress.batches > slots ? (int)progress.batches : slots));
    for (; pool->claimed < progress.batches; pool->claimed++) {
        TRY(restore_slot(pool, slot_at(pool, pool->claimed), checkpoint->version, body));
    }
    pool->next_member = progress.next_member;
    pool->control.member_steps = progress.member_steps;
    pool->totals->start -= progress.seconds;
    return body->failed || body->left ? fail(TUMBLE_BAD_INPUT, "its contents do not fit the study")
                                      : TUMBLE_OK;
}
