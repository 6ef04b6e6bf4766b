#include "plot/points.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "plot/plot.h"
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
            source->circle = own == TABLE_FINAL && tables[i] == TABLE_FINAL
                                 ? circle_for(result, result->tables[own].names[source->column])
                                 : (struct circle){0};
            return TUMBLE_OK;
        }
    }
    const enum table listed = is_final || own == TABLE_IMAGE ? TABLE_FINAL : own;
    return fail(TUMBLE_BAD_INPUT, "%s has no column or input '%.80s'; %s", result->path, name,
                suggest((const char *const *)result->tables[listed].names, name).text);
}

static tumble_status read_replayed(const tumble_result *result, struct points *points) {
    const struct stored_table *table = &result->tables[TABLE_FINAL];
    points->replayed = calloc((size_t)table->rows + 1, sizeof *points->replayed);
    return points->replayed
               ? result_read(result, table, ROW_MEMBER, 0, table->rows, points->replayed)
               : out_of_memory();
}

static void choose_columns(struct points *points) {
    struct cursor *rows = &points->rows;
    rows->chosen[rows->chosen_count++] = points->table == TABLE_IMAGE ? IMAGE_MEMBER : ROW_MEMBER;
    if (points->has_status) {
        rows->chosen[rows->chosen_count++] = ROW_STATUS;
    }
    for (int i = 0; i < points->count; i++) {
        if (points->sources[i].table == points->table) {
            rows->chosen[rows->chosen_count++] = points->sources[i].column;
        }
    }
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
    TRY(cursor_open(result, table, &points->rows));
    choose_columns(points);
    return tumble_facts_find(&result->facts, "", "replayed") ? read_replayed(result, points)
                                                             : TUMBLE_OK;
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

tumble_status points_tell_misses(struct points *points) {
    const tumble_result *result = points->rows.result;
    if (count_misses(result) == 0) {
        return TUMBLE_OK;
    }
    points->missed = hdf5_read_bytes(result->file, "plot/missed", &points->missed_size);
    return points->missed ? TUMBLE_OK
                          : fail(TUMBLE_BAD_INPUT,
                                 "%s: its list of the members that miss a requirement is damaged",
                                 result->path);
}

static enum fate fate_of_row(const struct points *points, double status) {
    const size_t row = (size_t)points->rows.next - 1;
    if (points->missed && row / 8 < points->missed_size &&
        (unsigned char)points->missed[row / 8] >> row % 8 & 1) {
        return FATE_MISSED;
    }
    return status == STATUS_OK ? FATE_OK : status == STATUS_STOPPED ? FATE_STOPPED : FATE_FAILED;
}

/* Of the point's member, in a table with a row for each. */
static double place_of_member(const struct points *points) {
    if (!points->replayed) {
        return (double)points->member - points->first_member;
    }
    const double *at = points->replayed;
    for (int64_t left = points->rows.result->tables[TABLE_FINAL].rows; left > 1; left -= left / 2) {
        at += at[left / 2] <= (double)points->member ? left / 2 : 0;
    }
    return (double)(at - points->replayed);
}

/* Members come in order, but for those of an image, whose window is therefore the whole column. */
static tumble_status value_of_member(const struct points *points, struct point_source *source,
                                     double *value) {
    const struct stored_table *table = &points->rows.result->tables[source->table];
    const int64_t room = points->table == TABLE_IMAGE ? table->rows : BLOCK_ROWS;
    const double place = place_of_member(points);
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
        const double status = points->has_status ? row[ROW_STATUS] : STATUS_OK;
        points->fate = fate_of_row(points, status);
        points->found =
            (points->fate != FATE_FAILED || (points->with_failed && status != STATUS_INFEASIBLE)) &&
            fabs(member) < 1e18 && (!points->independent || fmod(member, points->group) < 2);
        points->member = points->found ? (int64_t)member : 0;
        for (int i = 0; i < points->count; i++) {
            if (points->sources[i].table == points->table) {
                points->at[i] =
                    unwrapped(&points->sources[i].circle, row[points->sources[i].column]);
            } else {
                TRY(value_of_member(points, &points->sources[i], &points->at[i]));
            }
            points->found = points->found && (points->with_undefined || isfinite(points->at[i]));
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
    free(points->replayed);
    points->replayed = NULL;
    free(points->missed);
    points->missed = NULL;
    for (int i = 0; i < MAX_NAMES; i++) {
        free(points->sources[i].window);
        points->sources[i].window = NULL;
    }
}
