#include "schedule/work_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "schedule/lock.h"

tumble_status work_folder_enter(const char *result, struct work_folder *place) {
    *place = (struct work_folder){make_path("%s.work", result), -1};
    const path_text lock = work_file(place, LOCK);
    for (int attempt = 0;; attempt++) {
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
        if (file < 0) {
            continue;
        }
        const tumble_status status = take_lock(file, place->folder.text, result, &place->mark);
        /* The run that had the lock may have removed it in the meantime. */
        struct stat about;
        const bool removed = fstat(file, &about) != 0 || about.st_nlink == 0;
        if (status == TUMBLE_OK && !removed) {
            place->lock = file;
            break;
        }
        close(file);
        if (status == TUMBLE_OK) {
            unlink(place->mark.text);
        }
        if (!removed) {
            return status;
        }
    }
    return TUMBLE_OK;
}

tumble_status enter_unused_folder(const char *result, struct work_folder *place) {
    TRY(work_folder_enter(result, place));
    return is_resumable(place)
               ? fail(TUMBLE_BAD_INPUT, "%s has an unfinished run; give the result another name",
                      place->folder.text)
               : TUMBLE_OK;
}

bool work_folder_has(const struct work_folder *place, const char *name) {
    return access(work_file(place, "%s", name).text, F_OK) == 0;
}

/* What can be resumed goes first, so that it never outlasts the files that it names. */
void work_folder_clear(const struct work_folder *place) {
    unlink(work_file(place, CHECKPOINT).text);
    unlink(work_file(place, SHARES).text);
    unlink(work_file(place, GROWTH).text);
    empty_folder(place->folder.text, LOCK);
}

void work_folder_leave(struct work_folder *place, bool keep) {
    if (place->lock < 0) {
        return;
    }
    const bool removes = !keep || !is_resumable(place);
    if (removes) {
        work_folder_clear(place);
    }
    unlink(place->mark.text);
    if (removes) {
        unlink(work_file(place, LOCK).text);
        rmdir(place->folder.text); /* unless another run has come in */
    }
    close(place->lock);
    place->lock = -1;
}
