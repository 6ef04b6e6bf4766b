#include "schedule/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static path_text own_path(const struct draft *draft) {
    return draft_path(draft->place, draft->number);
}

static tumble_status write_failure(const struct draft *draft) {
    return fail(TUMBLE_FAILED, "%s: cannot write: %s", draft->result, strerror(errno));
}

/* An earlier file of this name may have been given another as well, and must stay as it is. */
tumble_status draft_begin(struct draft *draft) {
    unlink(own_path(draft).text);
    draft->file = overlay_open(own_path(draft).text, O_RDWR | O_CREAT | O_EXCL);
    return draft->file ? TUMBLE_OK : write_failure(draft);
}

void draft_save(struct draft *draft, struct text *body) {
    const int64_t head[] = {draft->number, draft->is_finished};
    PACK(body, head);
    overlay_save(draft->file, body);
    draft->is_named = true;
}

tumble_status draft_continue(struct draft *draft, struct sealed *checkpoint) {
    int64_t finished = 0;
    draft->versions = checkpoint->versions;
    UNPACK(&checkpoint->body, draft->number);
    if (checkpoint->version > 1) {
        UNPACK(&checkpoint->body, finished);
    }
    const bool is_older = checkpoint->version < 4 && !finished; /* its final rows are narrower */
    struct overlay *file = overlay_open(own_path(draft).text, O_RDWR);
    *(is_older ? &draft->older : &draft->file) = file;
    draft->is_named = !is_older;
    draft->is_finished = finished;
    if (!file) {
        return finished && errno == ENOENT
                   ? TUMBLE_OK
                   : fail(TUMBLE_BAD_INPUT, "%s: %s", own_path(draft).text, strerror(errno));
    }
    if (checkpoint->version > 1 && !overlay_restore(file, &checkpoint->body)) {
        return fail(TUMBLE_BAD_INPUT, "%s is cut short", own_path(draft).text);
    }
    errno = overlay_error(file);
    if (errno) {
        return write_failure(draft);
    }
    draft->number += is_older;
    return is_older ? draft_begin(draft) : TUMBLE_OK;
}

tumble_status draft_commit(const struct draft *draft, const struct text *body) {
    return sync_file(own_path(draft).text) ? sealed_write(draft->place, CHECKPOINT, draft->study,
                                                          draft->options, &draft->versions, body)
                                           : write_failure(draft);
}

tumble_status sync_result(const char *path) {
    return sync_name(path) ? TUMBLE_OK
                           : fail(TUMBLE_FAILED, "%s: cannot write: %s", path, strerror(errno));
}

tumble_status draft_deliver(struct draft *draft) {
    if (draft->is_named && !draft->is_finished) {
        struct text body = {0};
        draft->is_finished = true;
        draft_save(draft, &body);
        const tumble_status status = draft_commit(draft, &body);
        text_free(&body);
        TRY(status);
    }
    if (!overlay_apply(draft->file)) {
        return write_failure(draft);
    }
    const tumble_status status =
        draft_publish(own_path(draft).text, draft->result, draft->options->force);
    if (status != TUMBLE_OK && access(own_path(draft).text, F_OK) != 0) {
        work_folder_clear(draft->place); /* it got a name beside the result's */
    }
    TRY(status);
    return sync_result(draft->result);
}

/* A copy must not take the room that resuming will need. */
bool draft_set_aside(struct draft *draft, const char *path) {
    const bool needed = draft->is_named && work_folder_has(draft->place, CHECKPOINT);
    const path_text source = needed ? work_file(draft->place, "partial.tmp") : own_path(draft);
    const bool whole =
        needed ? free_bytes(draft->place->folder.text) > 4 * (double)overlay_size(draft->file) &&
                     overlay_copy(draft->file, source.text)
               : overlay_apply(draft->file);
    const bool kept =
        whole && draft_publish(source.text, path, false) == TUMBLE_OK && sync_name(path);
    unlink(source.text);
    return kept;
}

void draft_close(struct draft *draft) {
    overlay_close(draft->file);
    overlay_close(draft->older);
    draft->file = draft->older = NULL;
}
