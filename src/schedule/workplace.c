#include "schedule/workplace.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

enum { SEALED_VERSION = 1 };

struct seal {
    char magic[8];
    int64_t version, first, end, study_size;
    uint64_t attachments;
};

tumble_status workplace_enter(const char *result, struct workplace *place) {
    *place = (struct workplace){make_path("%s.work", result), -1};
    const path_text lock = work_file(place, "lock");
    for (int attempt = 0; place->lock < 0; attempt++) {
        const bool made = mkdir(place->folder.text, 0777) == 0;
        /* A folder of this name with no lock or checkpoint may be the user's own, and is left
         * alone. */
        const bool ours =
            made || (errno == EEXIST &&
                     (access(lock.text, F_OK) == 0 ||
                      access(work_file(place, CHECKPOINT).text, F_OK) == 0 ||
                      (rmdir(place->folder.text) == 0 && mkdir(place->folder.text, 0777) == 0)));
        const int file = ours ? open(lock.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666) : -1;
        if (file < 0 && attempt >= 2) {
            return fail(errno == ENOSPC ? TUMBLE_FAILED : TUMBLE_BAD_INPUT,
                        "%s: cannot write there, in the folder %s: %s", result, place->folder.text,
                        strerror(errno));
        }
        if (file >= 0 && flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            close(file);
            return fail(TUMBLE_BAD_INPUT,
                        "%s: another run is writing this result; wait for it, or give this one "
                        "another name",
                        result);
        }
        /* The run that had the lock may have removed it in the meantime. */
        struct stat about;
        if (file >= 0 && fstat(file, &about) == 0 && about.st_nlink > 0) {
            place->lock = file;
        } else if (file >= 0) {
            close(file);
        }
    }
    return TUMBLE_OK;
}

bool workplace_has(const struct workplace *place, const char *name) {
    return access(work_file(place, "%s", name).text, F_OK) == 0;
}

/* What can be resumed goes first, so that it never outlasts the files that it names. */
void workplace_clear(const struct workplace *place) {
    unlink(work_file(place, CHECKPOINT).text);
    unlink(work_file(place, SHARES).text);
    empty_folder(place->folder.text, "lock");
}

void workplace_leave(struct workplace *place, bool keep) {
    if (place->lock < 0) {
        return;
    }
    if (!keep || !(workplace_has(place, CHECKPOINT) || workplace_has(place, SHARES))) {
        workplace_clear(place);
        remove_folder(place->folder.text);
    }
    close(place->lock);
    place->lock = -1;
}

tumble_status sealed_write(const struct workplace *place, const char *name,
                           const tumble_study *study, int64_t first, int64_t end,
                           const struct text *body) {
    const struct seal seal = {
        "tumble\n",        SEALED_VERSION, first, end, (int64_t)strlen(study->text) + 1,
        study->attachments};
    const path_text draft = work_file(place, "%s.tmp", name);
    struct text head = {0};
    PACK(&head, seal);
    text_add(&head, study->text, (size_t)seal.study_size);
    const uint64_t sum =
        XXH3_64bits_withSeed(body->data, body->size, XXH3_64bits(head.data, head.size));
    const int file = head.failed || body->failed
                         ? -1
                         : open(draft.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool written = file >= 0 && write_all(file, head.data, head.size) &&
                   write_all(file, body->data, body->size) && write_all(file, &sum, sizeof sum) &&
                   fsync(file) == 0;
    written = file >= 0 && close(file) == 0 && written;
    const tumble_status status =
        written ? draft_publish(draft.text, work_file(place, "%s", name).text, true)
                : fail(TUMBLE_FAILED, "%s: cannot write a checkpoint: %s", place->folder.text,
                       strerror(errno));
    unlink(draft.text);
    text_free(&head);
    sync_file(place->folder.text);
    return status;
}

tumble_status sealed_read(const struct workplace *place, const char *name,
                          const tumble_study *study, int64_t first, int64_t end, struct text *file,
                          struct unpacker *body) {
    const path_text path = work_file(place, "%s", name);
    struct seal seal;
    uint64_t sum = 0;
    TRY(read_file(path.text, SIZE_MAX / 2, file));
    *body = (struct unpacker){file->data, file->size};
    UNPACK(body, seal);
    if (!body->failed && memcmp(seal.magic, "tumble\n", 8) == 0 && seal.version > SEALED_VERSION &&
        seal.version < 1000) {
        return fail(TUMBLE_BAD_INPUT, "%s is from a later tumble; upgrade this one", path.text);
    }
    const bool fits = !body->failed && body->left > sizeof sum && seal.study_size > 0 &&
                      (size_t)seal.study_size <= body->left - sizeof sum;
    const char *text = body->next;
    if (fits) {
        *body = (struct unpacker){text + seal.study_size,
                                  body->left - (size_t)seal.study_size - sizeof sum};
        memcpy(&sum, body->next + body->left, sizeof sum);
    }
    if (!fits ||
        sum != XXH3_64bits_withSeed(body->next, body->left,
                                    XXH3_64bits(file->data, (size_t)(body->next - file->data)))) {
        return fail(TUMBLE_BAD_INPUT,
                    "%s is damaged; start afresh with --force and without --resume", path.text);
    }
    if (study_differs(study, text, seal.attachments)) {
        return fail(TUMBLE_BAD_INPUT,
                    "cannot resume: the study has changed since the checkpoint: %s; undo that, or "
                    "start afresh with --force and without --resume",
                    tumble_error());
    }
    if (seal.first != first || seal.end != end) {
        return fail(TUMBLE_BAD_INPUT,
                    "cannot resume: the checkpoint is of the members %lld:%lld, not %lld:%lld",
                    (long long)seal.first, (long long)seal.end, (long long)first, (long long)end);
    }
    return TUMBLE_OK;
}
