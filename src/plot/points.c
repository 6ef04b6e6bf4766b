#include "plot/points.h"

#include <math.h>

#include "base/names.h"
#include "study/study.h"

tumble_status points_open(const tumble_result *result, enum table which, const char *const *names,
                          struct points *points) {
    const struct stored_table *table = &result->tables[which];
    const struct stored_table *inputs = &result->tables[TABLE_INPUTS];
    *points = (struct points){.has_status = table->has_status,
                              .group = facts_number(&result->facts, "", "sensitivity_group", 1)};
    for (; names[points->count]; points->count++) {
        const char *name = names[points->count];
        const int column = table_column(table, name);
        if (column < 0 && table_column(inputs, name) < 0) {
            return fail(TUMBLE_BAD_INPUT, "%s has no column or input '%.80s'; %s", result->path,
                        name, suggest((const char *const *)table->names, name).text);
        }
        points->columns[points->count] = column >= 0 ? column : -1 - table_column(inputs, name);
    }
    TRY(cursor_open(result, table, &points->rows));
    return cursor_open(result, inputs, &points->inputs);
}

void points_use_inputs(struct points *points, int count) {
    for (int i = 0; i < count; i++) {
        const int input =
            points->columns[i] >= 0
                ? table_column(points->inputs.table, points->rows.table->names[points->columns[i]])
                : -1;
        points->columns[i] = input >= 0 ? -1 - input : points->columns[i];
    }
}

/* Both tables are in the order of members. */
static tumble_status input_of(struct points *points, int column, double *value) {
    struct cursor *inputs = &points->inputs;
    while (inputs->next < inputs->table->rows &&
           (inputs->next == 0 || inputs->row[0] < points->rows.row[ROW_MEMBER])) {
        TRY(cursor_next(inputs));
    }
    *value = inputs->row ? inputs->row[column] : (double)NAN;
    return TUMBLE_OK;
}

tumble_status points_next(struct points *points) {
    for (points->found = false; !points->found;) {
        TRY(cursor_next(&points->rows));
        const double *row = points->rows.row;
        if (!row) {
            break;
        }
        points->found = (!points->has_status || row[ROW_STATUS] <= STATUS_STOPPED) &&
                        fabs(row[ROW_MEMBER]) < 1e18;
        points->found =
            points->found && (!points->independent || fmod(row[ROW_MEMBER], points->group) < 2);
        points->stopped = points->has_status && row[ROW_STATUS] == STATUS_STOPPED;
        points->member = points->found ? (int64_t)row[ROW_MEMBER] : 0;
        for (int i = 0; i < points->count; i++) {
            if (points->columns[i] >= 0) {
                points->at[i] = row[points->columns[i]];
            } else {
                TRY(input_of(points, -1 - points->columns[i], &points->at[i]));
            }
            points->found = points->found && isfinite(points->at[i]);
        }
    }
    return TUMBLE_OK;
}

void points_rewind(struct points *points) {
    points->rows.next = points->rows.first = points->rows.held = 0;
    points->inputs.next = points->inputs.first = points->inputs.held = 0;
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
    cursor_close(&points->inputs);
}
