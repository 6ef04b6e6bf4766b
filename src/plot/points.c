#include "plot/points.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "study/study.h"

static tumble_status find_source(const tumble_result *result, enum table own, const char *name,
                                 bool may_be_final, struct point_source *source) {
    static const char prefix[] = "final.";
    const bool is_final = strncmp(name, prefix, strlen(prefix)) == 0;
    const enum table tables[] = {own, TABLE_INPUTS, TABLE_FINAL};
    for (int i = is_final ? 2 : 0; i < (is_final || may_be_final ? 3 : 2); i++) {
        *source =
            (struct point_source){tables[i], table_column(&result->tables[tables[i]],
                                                          is_final ? name + strlen(prefix) : name)};
        if (source->column >= 0) {
            return TUMBLE_OK;
        }
    }
    const enum table listed = is_final || own == TABLE_IMAGE ? TABLE_FINAL : own;
    return fail(TUMBLE_BAD_INPUT, "%s has no column or input '%.80s'; %s", result->path, name,
                suggest((const char *const *)result->tables[listed].names, name).text);
}

tumble_status points_open(const tumble_result *result, enum table which, const char *const *names,
                          struct points *points) {
    const struct stored_table *table = &result->tables[which];
    *points = (struct points){.table = which,
                              .has_status = table->has_status,
                              .group = facts_number(&result->facts, "", "sensitivity_group", 1),
                              .first_member = facts_number(&result->facts, "", "first_member", 0)};
    for (; names[points->count]; points->count++) {
        TRY(find_source(result, which, names[points->count], points->count == 2,
                        &points->sources[points->count]));
    }
    return cursor_open(result, table, &points->rows);
}

void points_use_inputs(struct points *points, int count) {
    const struct stored_table *tables = points->rows.result->tables;
    for (struct point_source *source = points->sources; source < points->sources + count;
         source++) {
        const int input =
            table_column(&tables[TABLE_INPUTS], tables[source->table].names[source->column]);
        *source = input >= 0 ? (struct point_source){TABLE_INPUTS, input} : *source;
    }
}

/* Members come in order, but for those of an image, whose window is therefore the whole column. */
static tumble_status value_of_member(const struct points *points, struct point_source *source,
                                     double *value) {
    const struct stored_table *table = &points->rows.result->tables[source->table];
    const int64_t room = points->table == TABLE_IMAGE ? table->rows : BLOCK_ROWS;
    const double place = (double)points->member - points->first_member;
    *value = NAN;
    if (!(place >= 0 && place < (double)table->rows)) {
        return TUMBLE_OK;
    }
    const int64_t row = (int64_t)place;
    source->window = source->window ? source->window : malloc((size_t)room * sizeof(double));
    if (!source->window) {
        return out_of_memory();
    }
    if (row < source->first || row >= source->first + source->held) {
        source->first = row / room * room;
        source->held = table->rows - source->first < room ? table->rows - source->first : room;
        TRY(result_read(points->rows.result, table, source->column, source->first, source->held,
                        source->window));
    }
    *value = source->window[row - source->first];
    return TUMBLE_OK;
}

tumble_status points_next(struct points *points) {
    for (points->found = false; !points->found;) {
        TRY(cursor_next(&points->rows));
        const double *row = points->rows.row;
        if (!row) {
            break;
        }
        const double member = row[points->table == TABLE_IMAGE ? IMAGE_MEMBER : ROW_MEMBER];
        points->found =
            (!points->has_status || row[ROW_STATUS] <= STATUS_STOPPED) && fabs(member) < 1e18;
        points->found = points->found && (!points->independent || fmod(member, points->group) < 2);
        points->stopped = points->has_status && row[ROW_STATUS] == STATUS_STOPPED;
        points->member = points->found ? (int64_t)member : 0;
        for (int i = 0; i < points->count; i++) {
            if (points->sources[i].table == points->table) {
                points->at[i] = row[points->sources[i].column];
            } else {
                TRY(value_of_member(points, &points->sources[i], &points->at[i]));
            }
            points->found = points->found && isfinite(points->at[i]);
        }
    }
    return TUMBLE_OK;
}

void points_rewind(struct points *points) {
    points->rows.next = points->rows.first = points->rows.held = 0;
}

tumble_status points_each(struct points *points,
                          void (*visit)(void *context, const struct points *point), void *context) {
    points_rewind(points);
    for (;;) {
        TRY(points_next(points));
        if (!points->found) {
            return TUMBLE_OK;
        }
        visit(context, points);
    }
}

void points_close(struct points *points) {
    cursor_close(&points->rows);
    for (int i = 0; i < MAX_NAMES; i++) {
        free(points->sources[i].window);
        points->sources[i].window = NULL;
    }
}
