#include "schedule/sealed.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

/* From version 2 on, a struct versions follows it. */
struct seal {
    char magic[8];
    int64_t version, first, end, study_size;
    uint64_t attachments;
};

tumble_status sealed_write(const struct work_folder *place, const char *name,
                           const tumble_study *study, const tumble_options *options,
                           const struct versions *versions, const struct text *body) {
    const struct seal seal = {"tumble\n",
                              SEALED_VERSION,
                              options->first,
                              options->end,
                              (int64_t)strlen(study->text) + 1,
                              study->attachments};
    const path_text draft = work_file(place, "%s.tmp", name);
    struct text head = {0};
    PACK(&head, seal);
    PACK(&head, *versions);
    text_add(&head, study->text, (size_t)seal.study_size);
    const uint64_t sum =
        XXH3_64bits_withSeed(body->data, body->size, XXH3_64bits(head.data, head.size));
    const int file = head.failed || body->failed
                         ? -1
                         : open(draft.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool written = file >= 0 && write_all(file, head.data, head.size) &&
                   write_all(file, body->data, body->size) && write_all(file, &sum, sizeof sum) &&
                   sync_descriptor(file);
    written = file >= 0 && close(file) == 0 && written;
    written = written && rename(draft.text, work_file(place, "%s", name).text) == 0 &&
              sync_name(draft.text) && sync_name(place->folder.text);
    const tumble_status status = written ? TUMBLE_OK
                                         : fail(TUMBLE_FAILED, "%s: cannot write a checkpoint: %s",
                                                place->folder.text, strerror(errno));
    unlink(draft.text);
    text_free(&head);
    return status;
}

tumble_status sealed_read(const struct work_folder *place, const char *name,
                          const tumble_study *study, const tumble_options *options,
                          struct sealed *sealed) {
    struct text *file = &sealed->file;
    struct unpacker *body = &sealed->body;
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
    sealed->version = (int)seal.version;
    sealed->versions = (struct versions){"0.1.0"};
    if (seal.version > 1) {
        UNPACK(body, sealed->versions);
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
    if (seal.first != options->first || seal.end != options->end) {
        return fail(TUMBLE_BAD_INPUT,
                    "cannot resume: the checkpoint is of the members %lld:%lld, not %lld:%lld",
                    (long long)seal.first, (long long)seal.end, (long long)options->first,
                    (long long)options->end);
    }
    return TUMBLE_OK;
}

bool sealed_is_own(const tumble_study *study, const tumble_options *options,
                   const struct work_folder *place, const char *name) {
    struct sealed sealed = {0};
    const bool is = sealed_read(place, name, study, options, &sealed) == TUMBLE_OK;
    text_free(&sealed.file);
    return is;
}
