/* Periodic orbits on a section: a ring at each point of a stable one, and a cross for an unstable.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plot/plot.h"
#include "plot/points.h"
#include "store/selection.h"

struct marking {
    const struct axes *axes;
    struct selection orbits;
};

enum { MEMBER, SAME_AS, STABLE };

/* A white edge sets it off from the dots. */
static void draw_mark(const struct canvas *canvas, double x, double y, bool is_stable) {
    const double reach = 2.6;
    cairo_t *cr = canvas->cr;
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    if (is_stable) {
        cairo_arc(cr, x, y, reach, 0, 2 * M_PI);
    }
    for (int side = -1; side <= 1 && !is_stable; side += 2) {
        cairo_move_to(cr, x - reach, y - side * reach);
        cairo_line_to(cr, x + reach, y + side * reach);
    }
    set_colour(canvas, (colour){1, 1, 1}, 1);
    cairo_fill_preserve(cr);
    cairo_set_line_width(cr, 2.6);
    cairo_stroke_preserve(cr);
    set_colour(canvas, INK, 1);
    cairo_set_line_width(cr, 1.1);
    cairo_stroke(cr);
}

static void mark_point(void *context, const struct points *point) {
    const struct marking *m = context;
    const double row = (double)point->member - m->orbits.rows[0].at[MEMBER];
    if (row >= 0 && row < (double)m->orbits.count) {
        const double *orbit = m->orbits.rows[(size_t)row].at;
        if (orbit[SAME_AS] == orbit[MEMBER]) {
            draw_mark(m->axes->canvas, axes_x(m->axes, point->at[0]), axes_y(m->axes, point->at[1]),
                      orbit[STABLE] > 0);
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
    const size_t used = strlen(axes->remark);
    snprintf(axes->remark + used, sizeof axes->remark - used,
             "%speriodic orbits: \u25cb stable, \u00d7 unstable", used ? "; " : "");
}
