/* Periodic orbits on a section: a ring at each point of a stable one, and a cross for an unstable.
 */
#include <stdlib.h>

#include "plot/plot.h"
#include "plot/points.h"
#include "store/selection.h"

struct marking {
    const struct axes *axes;
    struct selection orbits;
};

enum { MEMBER, SAME_AS, STABLE };

static void mark_point(void *context, const struct points *point) {
    const struct marking *m = context;
    const double row = (double)point->member - m->orbits.rows[0].at[MEMBER];
    if (row >= 0 && row < (double)m->orbits.count) {
        const double *orbit = m->orbits.rows[(size_t)row].at;
        if (orbit[SAME_AS] == orbit[MEMBER]) {
            draw_mark(m->axes->canvas, axes_x(m->axes, point->at[0]), axes_y(m->axes, point->at[1]),
                      orbit[STABLE] > 0, INK);
        }
    }
}

static tumble_status mark_all(const tumble_result *result, const char *const *names,
                              struct marking *m) {
    const struct stored_table *table = NULL;
    struct points points;
    TRY(result_table(result, table_names[TABLE_ORBITS], &table));
    TRY(select_rows(result, TABLE_ORBITS, NULL, NULL,
                    (const char *const[]){"member", "same_as", "stable", NULL}, &m->orbits));
    tumble_status status = points_open(result, TABLE_CROSSINGS,
                                       (const char *const[]){names[0], names[1], NULL}, &points);
    status = status == TUMBLE_OK ? points_each(&points, mark_point, m) : status;
    points_close(&points);
    return status;
}

tumble_status mark_orbits(const struct plot *plot, const struct axes *axes,
                          const char *const *names) {
    tumble_result *result = NULL;
    struct marking marking = {axes};
    TRY(tumble_result_open(plot->orbits, &result));
    const tumble_status status = mark_all(result, names, &marking);
    free(marking.orbits.rows);
    tumble_result_free(result);
    return status;
}

void explain_orbits(struct axes *axes) {
    add_remark(axes, "periodic orbits: \u25cb stable, \u00d7 unstable");
}
