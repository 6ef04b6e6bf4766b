#include "store/overlay.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

enum { PAGE = 1024 };

/* Stored in checkpoints as it lies. */
struct page {
    int64_t offset;
    char bytes[PAGE];
};

struct overlay {
    int descriptor, users, error;
    pid_t writer; /* the process that may write, or 0; a forked child closes HDF5's files too */
    int64_t size, on_disk;
    int64_t kept;        /* whole pages */
    struct page **pages; /* by offset */
    size_t count, capacity;
};

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }
static int64_t most(int64_t a, int64_t b) { return a > b ? a : b; }

struct overlay *overlay_open(const char *path, int flags) {
    struct stat about;
    const int descriptor = open(path, flags | O_CLOEXEC, 0666);
    struct overlay *file =
        descriptor >= 0 && fstat(descriptor, &about) == 0 ? malloc(sizeof *file) : NULL;
    if (file) {
        *file = (struct overlay){
            descriptor,   1, 0, flags == O_RDONLY ? 0 : getpid(), about.st_size, about.st_size,
            about.st_size};
    } else if (descriptor >= 0) {
        close(descriptor);
    }
    return file;
}

struct overlay *overlay_share(struct overlay *file) {
    file->users++;
    return file;
}

static bool cut_to(struct overlay *file, int64_t size) {
    file->on_disk = size;
    return ftruncate(file->descriptor, size) == 0;
}

void overlay_close(struct overlay *file) {
    if (!file || --file->users > 0) {
        return;
    }
    if (file->writer == getpid() && file->on_disk > file->kept) {
        cut_to(file, file->kept);
    }
    close(file->descriptor);
    for (size_t i = 0; i < file->count; i++) {
        free(file->pages[i]);
    }
    free(file->pages);
    free(file);
}

int64_t overlay_size(const struct overlay *file) { return file->size; }
void overlay_resize(struct overlay *file, int64_t size) { file->size = size; }
int overlay_error(const struct overlay *file) { return file->error; }

/* The index of the first page that ends after the offset. */
static size_t page_from(const struct overlay *file, int64_t offset) {
    size_t low = 0;
    for (size_t high = file->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (file->pages[middle]->offset + PAGE <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool overlay_read(const struct overlay *file, int64_t offset, size_t size, void *bytes) {
    const int64_t end = offset + (int64_t)size;
    const size_t stored = (size_t)most(least(end, file->on_disk) - offset, 0);
    if (!read_all_at(file->descriptor, bytes, stored, offset)) {
        return false;
    }
    memset((char *)bytes + stored, 0, size - stored);
    for (size_t i = page_from(file, offset); i < file->count && file->pages[i]->offset < end; i++) {
        const struct page *page = file->pages[i];
        const int64_t from = most(page->offset, offset);
        memcpy((char *)bytes + (from - offset), page->bytes + (from - page->offset),
               (size_t)(least(page->offset + PAGE, end) - from));
    }
    return true;
}

/* The page with this byte, which starts as a copy of the disk's; or NULL. */
static struct page *page_at(struct overlay *file, int64_t offset) {
    const size_t index = page_from(file, offset);
    if (index < file->count && file->pages[index]->offset <= offset) {
        return file->pages[index];
    }
    if (file->count == file->capacity) {
        struct page **pages = realloc(file->pages, (2 * file->count + 16) * sizeof(struct page *));
        if (!pages) {
            return NULL;
        }
        file->pages = pages;
        file->capacity = 2 * file->count + 16;
    }
    struct page *page = malloc(sizeof *page);
    if (!page || !overlay_read(file, offset / PAGE * PAGE, PAGE, page->bytes)) {
        free(page);
        return NULL;
    }
    page->offset = offset / PAGE * PAGE;
    memmove(file->pages + index + 1, file->pages + index,
            (file->count++ - index) * sizeof(struct page *));
    return file->pages[index] = page;
}

static void write_pages(struct overlay *file, int64_t offset, int64_t end, const char *bytes) {
    while (offset < end) {
        struct page *page = page_at(file, offset);
        if (!page) {
            file->error = file->error ? file->error : errno;
            return;
        }
        const int64_t size = least(page->offset + PAGE, end) - offset;
        memcpy(page->bytes + (offset - page->offset), bytes, (size_t)size);
        offset += size;
        bytes += size;
    }
}

void overlay_write(struct overlay *file, int64_t offset, size_t size, const void *bytes) {
    const int64_t end = offset + (int64_t)size;
    int64_t direct =
        file->error || file->writer != getpid() ? end : least(most(file->kept, offset), end);
    if (direct < end) {
        if (write_all_at(file->descriptor, (const char *)bytes + (direct - offset),
                         (size_t)(end - direct), direct)) {
            file->on_disk = most(file->on_disk, end);
        } else {
            file->error = errno;
            file->on_disk = most(file->on_disk, lseek(file->descriptor, 0, SEEK_END));
            direct = end;
        }
    }
    write_pages(file, offset, direct, bytes);
    file->size = most(file->size, end);
}

static void keep_all(struct overlay *file) {
    file->kept = most(file->kept, (file->size + PAGE - 1) / PAGE * PAGE);
}

void overlay_save(struct overlay *file, struct text *bytes) {
    keep_all(file);
    const int64_t head[] = {file->size, least(file->on_disk, file->size), file->kept,
                            (int64_t)file->count};
    PACK(bytes, head);
    for (size_t i = 0; i < file->count; i++) {
        PACK(bytes, *file->pages[i]);
    }
}

bool overlay_restore(struct overlay *file, struct unpacker *from) {
    int64_t head[4];
    UNPACK(from, head);
    if (from->failed || file->on_disk < head[1]) {
        return false;
    }
    for (int64_t i = 0; i < head[3] && !from->failed; i++) {
        struct page page;
        UNPACK(from, page);
        write_pages(file, page.offset, page.offset + PAGE, page.bytes);
    }
    file->size = head[0];
    file->kept = head[2];
    if (file->on_disk > file->kept && !cut_to(file, file->kept)) {
        file->error = errno;
    }
    return !from->failed;
}

bool overlay_apply(struct overlay *file) {
    keep_all(file);
    for (size_t i = 0; i < file->count && file->pages[i]->offset < file->size; i++) {
        const struct page *page = file->pages[i];
        if (!write_all_at(file->descriptor, page->bytes,
                          (size_t)least(PAGE, file->size - page->offset), page->offset)) {
            return false;
        }
    }
    return cut_to(file, file->size) && sync_descriptor(file->descriptor);
}

bool overlay_copy(const struct overlay *file, const char *path) {
    char block[1 << 16];
    const int copy = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool copied = copy >= 0;
    for (int64_t done = 0; copied && done < file->size; done += (int64_t)sizeof block) {
        const size_t size = (size_t)least(sizeof block, file->size - done);
        copied = overlay_read(file, done, size, block) && write_all(copy, block, size);
    }
    copied = copied && sync_descriptor(copy);
    return copy >= 0 && close(copy) == 0 && copied;
}
