#include "schedule/ending.h"

#include "schedule/pool_state.h"

static struct pool ended_pool(const struct assignment *job, struct totals *totals) {
    const tumble_options *options = job->options;
    return (struct pool){
        .control = {.member_steps = (options->end - options->first) * job->study->timeline.steps},
        .job = job,
        .totals = totals,
        .bins_at = INT64_MAX,
        .next_member = options->end};
}

tumble_status prepare_ending(const struct assignment *job, struct totals *totals,
                             struct text *start) {
    if (!job->options->progress || job->options->checkpoint < 0) {
        return TUMBLE_OK;
    }
    struct pool pool = ended_pool(job, totals);
    const bool was_named = job->draft->is_named;
    const tumble_status status = checkpoint_gather_draft(&pool, start);
    job->draft->is_named = was_named;
    return status;
}

tumble_status save_ending(const struct assignment *job, struct totals *totals, struct text *start) {
    if (start->size == 0) {
        return TUMBLE_OK;
    }
    struct pool pool = ended_pool(job, totals);
    int64_t lowest = 0;
    TRY(checkpoint_gather_members(&pool, start, &lowest));
    return checkpoint_commit(job, start, lowest);
}
