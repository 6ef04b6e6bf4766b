#include "schedule/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"

/* The buffer grows to these bytes, or these rows a member if that is more. */
enum { BUFFER_BYTES = 8 << 20, ROWS_A_MEMBER = 8 };

void spool_init(struct spool *spool, int width, const char *folder, const char *name) {
    *spool = (struct spool){.width = width, .folder = folder, .name = name, .file = -1};
}

static path_text file_of(const struct spool *spool) {
    return make_path("%s/%s-%lld", spool->folder, spool->name, (long long)spool->first);
}

void spool_restart(struct spool *spool, int64_t first, int members) {
    if (spool->file >= 0) {
        close(spool->file);
        unlink(spool->pinned ? "" : file_of(spool).text);
    }
    spool->pinned = false;
    text_free(&spool->ends);
    spool->file = -1;
    spool->count = 0;
    spool->first = first;
    spool->members = members;
}

void spool_free(struct spool *spool) {
    spool_restart(spool, 0, 0);
    free(spool->rows);
    free(spool->sorted);
    free(spool->places);
}

static size_t row_bytes(const struct spool *spool) { return (size_t)spool->width * sizeof(double); }
static double *row_at(const struct spool *spool, size_t index) {
    return spool->rows + index * (size_t)spool->width;
}
static int64_t member_of(const struct spool *spool, const double *row) {
    return (int64_t)row[ROW_MEMBER] - spool->first;
}

static tumble_status spool_failure(const struct spool *spool) {
    return fail(TUMBLE_FAILED, "%s: cannot keep rows on the disk there: %s", spool->folder,
                strerror(errno));
}

/* A counting sort, which keeps each member's rows in the order that they came. */
static tumble_status sort(struct spool *spool) {
    uint32_t *starts = calloc((size_t)spool->members + 1, sizeof *starts);
    if (!starts) {
        return out_of_memory();
    }
    for (size_t i = 0; i < spool->count; i++) {
        starts[spool->places[i] + 1]++;
    }
    for (int m = 0; m < spool->members; m++) {
        starts[m + 1] += starts[m];
    }
    for (size_t i = 0; i < spool->count; i++) {
        spool->sorted[starts[spool->places[i]]++] = (uint32_t)i;
    }
    free(starts);
    return TUMBLE_OK;
}

/* The row that is i-th in that order. Those that follow lie anywhere, so they are fetched ahead. */
static const double *sorted_row(const struct spool *spool, size_t i) {
    enum { AHEAD = 6, LINE = 8 };
    for (int c = 0; i + AHEAD < spool->count && c < spool->width + LINE - 1; c += LINE) {
        __builtin_prefetch(row_at(spool, spool->sorted[i + AHEAD]) +
                           (c < spool->width ? c : spool->width - 1));
    }
    return row_at(spool, spool->sorted[i]);
}

/* Counts the next rows of the buffer as its own. */
static void note_rows(struct spool *spool, size_t count) {
    for (; count > 0; count--, spool->count++) {
        spool->places[spool->count] = (uint32_t)member_of(spool, row_at(spool, spool->count));
    }
}

static int64_t run_end(const struct spool *spool, size_t runs) {
    int64_t end = 0;
    if (runs > 0) {
        memcpy(&end, spool->ends.data + (runs - 1) * sizeof end, sizeof end);
    }
    return end;
}

static tumble_status spill(struct spool *spool) {
    if (spool->file < 0) {
        spool->file =
            open(file_of(spool).text, O_RDWR | O_APPEND | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
        if (spool->file < 0) {
            return spool_failure(spool);
        }
    }
    TRY(sort(spool));
    struct text block = {0};
    bool written = true;
    for (size_t i = 0; written && i < spool->count; i++) {
        text_add(&block, sorted_row(spool, i), row_bytes(spool));
        if (block.size >= 1 << 16 || i + 1 == spool->count) {
            written = !block.failed && write_all(spool->file, block.data, block.size);
            block.size = 0;
        }
    }
    const tumble_status status = written ? TUMBLE_OK : spool_failure(spool);
    text_free(&block);
    TRY(status);
    const int64_t end = run_end(spool, spool->ends.size / sizeof end) + (int64_t)spool->count;
    text_add(&spool->ends, &end, sizeof end);
    spool->count = 0;
    return text_status(&spool->ends);
}

static tumble_status grow(struct spool *spool, size_t capacity) {
    double *rows = realloc(spool->rows, capacity * row_bytes(spool));
    spool->rows = rows ? rows : spool->rows;
    uint32_t *sorted = realloc(spool->sorted, capacity * sizeof *sorted);
    spool->sorted = sorted ? sorted : spool->sorted;
    uint32_t *places = realloc(spool->places, capacity * sizeof *places);
    spool->places = places ? places : spool->places;
    if (!rows || !sorted || !places) {
        return out_of_memory();
    }
    spool->capacity = capacity;
    return TUMBLE_OK;
}

tumble_status spool_add(struct spool *spool, const double *rows, size_t count) {
    while (count > 0) {
        if (spool->count == spool->capacity) {
            const size_t by_bytes = BUFFER_BYTES / row_bytes(spool);
            const size_t by_members = (size_t)spool->members * ROWS_A_MEMBER;
            const size_t most = by_bytes > by_members ? by_bytes : by_members;
            TRY(spool->capacity < most ? grow(spool, most) : spill(spool));
        }
        const size_t taken =
            count < spool->capacity - spool->count ? count : spool->capacity - spool->count;
        memcpy(row_at(spool, spool->count), rows, taken * row_bytes(spool));
        note_rows(spool, taken);
        rows += taken * (size_t)spool->width;
        count -= taken;
    }
    return TUMBLE_OK;
}

/* One run during the merge: its share of the buffer holds the file's rows from `first` to `held`.
 */
struct run {
    int64_t next, first, held, end;
};

static tumble_status copy_member(struct spool *spool, struct run *run, double *share, int64_t room,
                                 int member, struct writer *writer, enum table table) {
    for (; run->next < run->end; run->next++) {
        if (run->next == run->held) {
            run->first = run->next;
            run->held = run->end - run->first < room ? run->end : run->first + room;
            if (!read_all_at(spool->file, share,
                             (size_t)(run->held - run->first) * row_bytes(spool),
                             run->first * (int64_t)row_bytes(spool))) {
                return spool_failure(spool);
            }
        }
        const double *row = share + (run->next - run->first) * spool->width;
        if (member_of(spool, row) != member) {
            break;
        }
        TRY(writer_add(writer, table, row));
    }
    return TUMBLE_OK;
}

static tumble_status merge(struct spool *spool, struct writer *writer, enum table table) {
    const size_t count = spool->ends.size / sizeof(int64_t);
    if (spool->capacity < count) {
        TRY(grow(spool, count));
    }
    const size_t room = spool->capacity / count;
    struct run *runs = calloc(count, sizeof *runs);
    tumble_status status = runs ? TUMBLE_OK : out_of_memory();
    for (size_t r = 0; runs && r < count; r++) {
        runs[r] = (struct run){
            .next = run_end(spool, r), .held = run_end(spool, r), .end = run_end(spool, r + 1)};
    }
    for (int member = 0; member < spool->members; member++) {
        for (size_t r = 0; status == TUMBLE_OK && r < count; r++) {
            status = copy_member(spool, &runs[r], row_at(spool, r * room), (int64_t)room, member,
                                 writer, table);
        }
    }
    free(runs);
    return status;
}

tumble_status spool_drain(struct spool *spool, struct writer *writer, enum table table) {
    if (spool->file >= 0) {
        TRY(spill(spool));
        TRY(merge(spool, writer, table));
    } else if (spool->count > 0) {
        TRY(sort(spool));
        for (size_t i = 0; i < spool->count; i++) {
            TRY(writer_add(writer, table, sorted_row(spool, i)));
        }
    }
    spool_restart(spool, 0, 0);
    return TUMBLE_OK;
}

void spool_save(struct spool *spool, struct text *bytes) {
    const uint64_t sizes[] = {spool->ends.size, spool->count};
    PACK(bytes, sizes);
    text_add(bytes, spool->ends.data, spool->ends.size);
    text_add(bytes, spool->rows, spool->count * row_bytes(spool));
    spool->pinned = spool->file >= 0;
}

tumble_status spool_restore(struct spool *spool, struct unpacker *from) {
    uint64_t sizes[2];
    UNPACK(from, sizes);
    text_add(&spool->ends, unpack_view(from, sizes[0]), from->failed ? 0 : sizes[0]);
    TRY(text_status(&spool->ends));
    if (sizes[1] > spool->capacity) {
        TRY(grow(spool, sizes[1]));
    }
    unpack_bytes(from, spool->rows, sizes[1] * row_bytes(spool));
    spool->count = 0;
    note_rows(spool, from->failed ? 0 : sizes[1]);
    if (spool->ends.size > 0) {
        const off_t size =
            run_end(spool, spool->ends.size / sizeof(int64_t)) * (off_t)row_bytes(spool);
        spool->file = open(file_of(spool).text, O_RDWR | O_APPEND | O_CLOEXEC);
        spool->pinned = true;
        if (spool->file < 0 || lseek(spool->file, 0, SEEK_END) < size ||
            ftruncate(spool->file, size) != 0) {
            return fail(TUMBLE_BAD_INPUT, "%s is missing or cut short", file_of(spool).text);
        }
    }
    return TUMBLE_OK;
}
