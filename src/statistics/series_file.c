#include "statistics/series_file.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "statistics/pilot.h"
#include "study/limits.h"

static void pack_list(struct text *bytes, const void *data, size_t size) {
    pack_wholes(bytes, &(long long){(long long)size}, 1);
    text_add(bytes, data, size);
}

/* A list of entries of this size, as bytes to unpack. */
static struct unpacker unpack_list(struct unpacker *from, size_t entry) {
    long long size = 0;
    unpack_wholes(from, &size, 1);
    const char *data = unpack_view(from, (size_t)size);
    from->failed = from->failed || (size_t)size % entry != 0;
    return (struct unpacker){data, from->failed ? 0 : (size_t)size};
}

void binning_save(const struct binning *binning, bool whole, struct text *bytes) {
    PACK(bytes, binning->hash);
    pack_list(bytes, binning->edges, whole ? binning->size : 0);
}

static tumble_status take_edges(struct binning *binning, const void *edges, size_t size) {
    binning->size = size;
    binning->edges = size ? malloc(size) : NULL;
    if (binning->edges) {
        memcpy(binning->edges, edges, size);
    }
    return binning->edges || !size ? TUMBLE_OK : out_of_memory();
}

tumble_status binning_load(struct binning *binning, const tumble_study *study,
                           struct unpacker *from) {
    *binning = (struct binning){0};
    UNPACK(from, binning->hash);
    const struct unpacker edges = unpack_list(from, sizeof *binning->edges);
    const size_t size =
        (size_t)study->statistics_times * binning_stride(study) * sizeof *binning->edges;
    if (from->failed || (edges.left > 0 && (edges.left != size || (XXH3_64bits(edges.next, size) |
                                                                   1) != binning->hash))) {
        return damaged_statistics();
    }
    return take_edges(binning, edges.next, edges.left);
}

tumble_status binning_copy(struct binning *to, const struct binning *from) {
    to->hash = from->hash;
    return take_edges(to, from->edges, from->size);
}

void snapshot_save(const struct series *series, int64_t time, struct text *bytes) {
    const struct snapshot *snapshot = &series->snapshots[time];
    const long long sums =
        snapshot->sums && snapshot->spans ? series->study->variable_count + 1 : 0;
    pack_list(bytes, snapshot->rows.data, snapshot->rows.size);
    pack_list(bytes, snapshot->pilot_rows.data, snapshot->pilot_rows.size);
    pack_wholes(bytes, snapshot->counts, STATUSES);
    pack_wholes(bytes, &sums, 1);
    for (int i = 0; i < sums; i++) {
        save_sums(&snapshot->sums[i], bytes);
        pack_list(bytes, snapshot->spans[i].data, snapshot->spans[i].size);
    }
}

static tumble_status load_variable(struct series *series, int64_t time, int index,
                                   const struct binning *binning, struct unpacker *from) {
    struct snapshot *snapshot = &series->snapshots[time];
    struct text *spans = &snapshot->spans[index];
    struct accumulator sums;
    load_sums(&sums, from);
    const struct unpacker more = unpack_list(from, sizeof(struct span));
    if (from->failed) {
        return damaged_statistics();
    }
    const size_t at = (size_t)time * binning_stride(series->study) + (size_t)index * BINS;
    const double *edges = binning && binning->edges && index < series->study->variable_count
                              ? binning->edges + at
                              : NULL;
    const bool foreign =
        edges && (!series->binning.edges ||
                  memcmp((const char *)edges, (const char *)(series->binning.edges + at),
                         BINS * sizeof *edges) != 0);
    merge_sums(&snapshot->sums[index], &sums, !foreign);
    text_add(spans, more.next, more.left);
    if (foreign) {
        add_bin_spans(spans, &sums, edges);
    }
    limit_spans(spans, LISTED_MEMBERS);
    return text_status(spans);
}

tumble_status snapshot_load(struct series *series, int64_t time, const struct binning *binning,
                            struct unpacker *from) {
    struct snapshot *snapshot = &series->snapshots[time];
    struct text *lists[] = {&snapshot->rows, &snapshot->pilot_rows};
    for (int i = 0; i < COUNT(lists); i++) {
        const struct unpacker rows = unpack_list(from, listed_row_bytes(series->study));
        text_add(lists[i], rows.next, rows.left);
        TRY(text_status(lists[i]));
    }
    long long counts[STATUSES];
    long long sums = 0;
    unpack_wholes(from, counts, STATUSES);
    unpack_wholes(from, &sums, 1);
    for (int status = 0; status < STATUSES; status++) {
        from->failed = from->failed || counts[status] < 0 || counts[status] > MAX_MEMBERS;
        snapshot->counts[status] += from->failed ? 0 : counts[status];
    }
    if (from->failed || (sums != 0 && sums != series->study->variable_count + 1)) {
        return damaged_statistics();
    }
    for (int i = 0; i < sums; i++) {
        TRY(snapshot_open_sums(series, snapshot));
        TRY(load_variable(series, time, i, binning, from));
    }
    return snapshot_settle(series, time);
}

tumble_status snapshot_load_pilot(struct series *series, int64_t time, struct unpacker *from) {
    const tumble_study *study = series->study;
    struct text *pilot = &series->snapshots[time].pilot_rows;
    for (struct unpacker rows = unpack_list(from, listed_row_bytes(study)); rows.left > 0;) {
        const char *row = unpack_view(&rows, listed_row_bytes(study));
        double member = 0;
        memcpy(&member, row, sizeof member);
        if (member >= 0 && member < (double)study->ensemble.members &&
            is_in_pilot(study, (int64_t)member)) {
            text_add(pilot, row, listed_row_bytes(study));
        }
    }
    return from->failed || pilot->size > PILOT_MEMBERS * listed_row_bytes(study)
               ? damaged_statistics()
               : text_status(pilot);
}
