/* What is kept of a section's crossings: the keys `when`, `after`, `count`, `columns` and `image`.
 */
#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/study.h"

static void add_column(tumble_study *study, const struct node *node, struct term **terms) {
    struct reader *r = &study->reader;
    const char *name = read_text(r, node);
    const int earlier = find_name(study->crossing_columns, name);
    if (name_length(name) != strlen(name) || !*name) {
        reject(r, node, "'%.80s' is no name; give the formula one under `observables`", name);
    }
    if (earlier >= ROW_COLUMNS) {
        reject(r, node, "'%s' is in the list already", name);
    }
    if (earlier < 0) {
        terms[study->plan.crossing_width] = read_quantity(study, node);
        study->crossing_columns[study->plan.crossing_width++] = name;
    }
}

/* Returns the terms of those that are stored, with room for two more. */
static struct term **read_stored_columns(tumble_study *study, const struct node *list) {
    struct reader *r = &study->reader;
    struct plan *plan = &study->plan;
    if (list && list->kind != NODE_LIST) {
        reject(r, list, "must be a list of names, such as [wx, wy]; [] stores no crossing");
    }
    const int room = plan->row_width + (list ? list->count : 0) + 2;
    struct term **terms = NEW(r, struct term *, room);
    study->crossing_columns = NEW(r, const char *, room);
    for (; plan->crossing_width < (list ? ROW_COLUMNS : plan->row_width); plan->crossing_width++) {
        terms[plan->crossing_width] = study->motion.column_terms[plan->crossing_width];
        study->crossing_columns[plan->crossing_width] = study->columns[plan->crossing_width];
    }
    EACH_CHILD(node, list) {
        add_column(study, node, terms);
    }
    if ((list && list->count == 0) || (!plan->section_senses && study->period == 0)) {
        plan->crossing_width = 0;
    }
    return terms;
}

static void read_pixels(tumble_study *study, const struct node *node) {
    enum { DEFAULT_PIXELS = 1000 };
    int *pixels = study->grid.pixels;
    pixels[0] = pixels[1] = DEFAULT_PIXELS;
    if (node && (node->kind != NODE_LIST || node->count != 2)) {
        reject(&study->reader, node, "must be a width and a height, such as [2000, 1400]");
    }
    EACH_CHILD(count, node) {
        *pixels++ = (int)read_count(&study->reader, count, &study->scope, 1, MAX_PIXELS);
    }
    if ((int64_t)study->grid.pixels[0] * study->grid.pixels[1] > MAX_PIXELS) {
        reject(&study->reader, node, "the image is over the limit of %d pixels", MAX_PIXELS);
    }
}

static void read_image(tumble_study *study, const struct node *node, struct term **axes) {
    static const char *const keys[2][2] = {{"x", "xrange"}, {"y", "yrange"}};
    struct reader *r = &study->reader;
    check_map(r, node, image_keys);
    for (int k = 0; k < 2; k++) {
        double ends[2];
        axes[k] = read_quantity(study, required(r, node, keys[k][0]));
        study->image_axes[k] = field(node, keys[k][0])->text;
        read_constants(r, required(r, node, keys[k][1]), &study->scope, 2, ends);
        if (!(ends[0] < ends[1]) || isinf(ends[1] - ends[0])) {
            reject(r, field(node, keys[k][1]),
                   "must rise from its first number to its second, not from %g to %g", ends[0],
                   ends[1]);
        }
        study->grid.low[k] = ends[0];
        study->grid.high[k] = ends[1];
    }
    read_pixels(study, field(node, "pixels"));
    for (int k = 0; k < 2; k++) {
        const struct image_grid *grid = &study->grid;
        const double size = fmax(fabs(grid->low[k]), fabs(grid->high[k]));
        if ((grid->high[k] - grid->low[k]) / grid->pixels[k] < 1e-14 * size + 1e-300) {
            reject(r, field(node, keys[k][1]), "is too narrow for numbers to tell %d pixels apart",
                   grid->pixels[k]);
        }
    }
}

static void read_rules(tumble_study *study, const struct node *section) {
    enum { MOST_CROSSINGS = 10000000 }; /* a float counts them exactly */
    struct reader *r = &study->reader;
    const struct node *when = field(section, "when");
    if (field(section, "after")) {
        study->section.after = read_span(study, field(section, "after"), "no crossing is kept");
    }
    if (field(section, "count")) {
        study->section.count =
            (double)read_count(r, field(section, "count"), &study->scope, 1, MOST_CROSSINGS);
    }
    if (when) {
        struct term *condition = read_quantity(study, when);
        if ((condition->reads & READS_INDICATOR) && study->plan.section_senses) {
            reject(r, when,
                   "the chaos indicators are not numbers at the crossings of a surface; a "
                   "`stop` may read them, and `tumble plot --color` their final values");
        }
        study->plan.has_when = 1;
        study->plan.programs[PROGRAM_WHEN] =
            program_for(study->scope.graph, &condition, 1, NULL, NULL);
    }
}

void read_crossings(tumble_study *study, const struct node *section) {
    struct plan *plan = &study->plan;
    read_rules(study, section);
    struct term **terms = read_stored_columns(study, field(section, "columns"));
    plan->has_image = field(section, "image") != NULL;
    if (plan->has_image) {
        read_image(study, field(section, "image"), terms + plan->crossing_width);
    }
    plan->programs[PROGRAM_CROSSING] = program_for(
        study->scope.graph, terms, plan->crossing_width + 2 * plan->has_image, NULL, NULL);
    if (section && plan->crossing_width == 0) {
        study->whole_crossing = program_for(study->scope.graph, study->motion.column_terms,
                                            plan->row_width, NULL, NULL);
    }
}
