#include "api/merge_gathered.h"

#include <stdlib.h>

#include "api/stored.h"
#include "base/file.h"
#include "statistics/series_file.h"

static bool is_older(const tumble_result *part) {
    return facts_number(&part->facts, "", "format_version", 0) < 2;
}

/* The caller frees the bytes. A time of -1 stands for the binning. */
static tumble_status read_stored(const tumble_result *part, int64_t time, char **bytes,
                                 struct unpacker *from) {
    const path_text name = time < 0 ? make_path("accumulators/binning")
                                    : make_path("accumulators/%lld", (long long)time);
    *from = (struct unpacker){0};
    from->next = *bytes = hdf5_read_bytes(part->file, name.text, &from->left);
    return *bytes ? TUMBLE_OK : fail(TUMBLE_BAD_INPUT, "it lacks the sums behind its statistics");
}

static tumble_status read_binning(const struct series *series, const tumble_result *part,
                                  struct binning *binning) {
    char *bytes = NULL;
    struct unpacker from;
    TRY(read_stored(part, -1, &bytes, &from));
    const tumble_status status = binning_load(binning, series->study, &from);
    free(bytes);
    return status;
}

static struct binning *binning_at(const struct joining *joining, size_t index) {
    return index < joining->binnings.size / sizeof(struct binning)
               ? (struct binning *)(void *)joining->binnings.data + index
               : NULL;
}

static struct binning *known_binning(const struct joining *joining, uint64_t hash) {
    size_t index = 0;
    while (binning_at(joining, index) && binning_at(joining, index)->hash != hash) {
        index++;
    }
    return binning_at(joining, index);
}

/* With `for_pilot`, only those rows. */
static tumble_status load_snapshots(struct series *series, const tumble_result *part,
                                    const struct binning *binning, bool for_pilot) {
    tumble_status status = TUMBLE_OK;
    for (int64_t time = 0; status == TUMBLE_OK && time < series->count; time++) {
        char *bytes = NULL;
        struct unpacker from;
        TRY(read_stored(part, time, &bytes, &from));
        status = for_pilot        ? snapshot_load_pilot(series, time, &from)
                 : is_older(part) ? snapshot_load_older(series, time, &from)
                                  : snapshot_load(series, time, binning, &from);
        free(bytes);
    }
    return status;
}

tumble_status joining_survey(struct joining *joining, const tumble_result *part) {
    struct series *series = &joining->gathered->series;
    struct binning binning = {0};
    joining->has_older = joining->has_older || is_older(part);
    if (series->count == 0 || is_older(part)) {
        return TUMBLE_OK;
    }
    TRY(read_binning(series, part, &binning));
    if (binning.edges && !known_binning(joining, binning.hash)) {
        PACK(&joining->binnings, binning);
    }
    if (binning.edges && whole_fact(part, "ensemble_members") > joining->largest_ensemble) {
        joining->largest_ensemble = whole_fact(part, "ensemble_members");
        joining->chosen = binning.hash;
    }
    if (!known_binning(joining, binning.hash) ||
        known_binning(joining, binning.hash)->edges != binning.edges) {
        free(binning.edges);
    }
    TRY(text_status(&joining->binnings));
    return series->wants_bins && joining->binnings.size == 0
               ? load_snapshots(series, part, NULL, true)
               : TUMBLE_OK;
}

/* If no part has bins, the pilot is among their listed rows, unless an older part has some of it.
 */
tumble_status joining_settle(struct joining *joining, const tumble_options *options) {
    struct series *series = &joining->gathered->series;
    if (series->wants_bins && !binning_at(joining, 0) && !joining->has_older) {
        return series_make_bins(series, (struct helpers){host_threads(options)});
    }
    for (int64_t time = 0; time < series->count; time++) {
        text_free(&series->snapshots[time].pilot_rows);
    }
    const struct binning *chosen = known_binning(joining, joining->chosen);
    series->wants_bins = chosen != NULL;
    return chosen ? binning_copy(&series->binning, chosen) : TUMBLE_OK;
}

static tumble_status add_pixels(const tumble_study *study, struct cursor *cursor,
                                struct image *image) {
    for (;;) {
        TRY(cursor_next(cursor));
        const double *row = cursor->row;
        if (!row) {
            return TUMBLE_OK;
        }
        if (cursor->table->width != IMAGE_COLUMNS ||
            !(row[IMAGE_COUNT] > 0 && row[IMAGE_COUNT] < 1e18) ||
            !(row[IMAGE_MEMBER] >= 0 && row[IMAGE_MEMBER] < (double)study->ensemble.members)) {
            return fail(TUMBLE_BAD_INPUT, "its image is damaged");
        }
        const struct pixel pixel = {(unsigned long long)row[IMAGE_COUNT],
                                    ~(unsigned long long)row[IMAGE_MEMBER]};
        image_add(image, pixel_at(&study->grid, row[IMAGE_X], row[IMAGE_Y]), &pixel, 1);
    }
}

static tumble_status add_image(const tumble_study *study, const tumble_result *part,
                               struct image *image) {
    if (!image->pixels) {
        return TUMBLE_OK;
    }
    struct cursor cursor = {0};
    const double outside = facts_number(&part->facts, "image", "outside", 0);
    image->pixels[image->count - 1].count +=
        outside > 0 && outside < 1e18 ? (unsigned long long)outside : 0;
    tumble_status status = cursor_open(part, &part->tables[TABLE_IMAGE], &cursor);
    status = status == TUMBLE_OK ? add_pixels(study, &cursor, image) : status;
    cursor_close(&cursor);
    return status;
}

tumble_status joining_add(struct joining *joining, const tumble_result *part) {
    struct series *series = &joining->gathered->series;
    struct binning own = {0};
    TRY(add_image(series->study, part, &joining->gathered->image));
    if (series->count > 0 && !is_older(part)) {
        TRY(read_binning(series, part, &own));
    }
    free(own.edges);
    if (own.hash && !known_binning(joining, own.hash)) {
        return fail(TUMBLE_BAD_INPUT, "no part has the edges of the bins behind its statistics");
    }
    return load_snapshots(series, part, known_binning(joining, own.hash), false);
}

void joining_free(struct joining *joining) {
    for (size_t i = 0; binning_at(joining, i); i++) {
        free(binning_at(joining, i)->edges);
    }
    text_free(&joining->binnings);
}
