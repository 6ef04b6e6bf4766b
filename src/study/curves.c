/* The key `curves`: functions from data, laid out as in kernels/formula/curve.h. */
#include <math.h>
#include <string.h>
#include <xxhash.h>

#include "base/number.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/study.h"

/* x and y, point by point. */
struct points {
    const double *numbers;
    int count;
};

/* Why a point cannot follow the one before it, or NULL. */
static const char *disorder(const double *point) {
    if (point[0] == point[-2]) {
        return "x must be sorted, with no value twice; for a jump, take `interpolation: hold`, or "
               "move the second point a little";
    }
    return point[0] < point[-2] ? "the points must be sorted by rising x"
           : isfinite(point[0] - point[-2]) &&
                   isfinite((point[1] - point[-1]) / (point[0] - point[-2]))
               ? NULL
               : "the slope between them is too large for a number";
}

static struct points read_points(tumble_study *study, const struct node *list) {
    struct reader *r = &study->reader;
    if (list->kind != NODE_LIST || list->count == 0 || list->first->kind != NODE_LIST) {
        reject(r, list, "must be a list of pairs [x, y], such as [[0, 0], [5, 20]]");
    }
    double *numbers = NEW(r, double, 2 * list->count);
    double *point = numbers;
    EACH_CHILD(node, list) {
        read_constants(r, node, &study->scope, 2, point);
        if (point > numbers && disorder(point)) {
            reject(r, node, "x = %g comes after x = %g: %s", point[0], point[-2], disorder(point));
        }
        point += 2;
    }
    return (struct points){numbers, list->count};
}

/* A result keeps the points of a table as lines "x,y", with numbers that read back exactly. */
static void keep_points(tumble_study *study, const char *name, struct points points) {
    struct text lines = {0};
    for (int i = 0; i < 2 * points.count; i++) {
        text_printf(&lines, "%s%c", exact_text(points.numbers[i]).text, i % 2 ? '\n' : ',');
    }
    keep_file(study, "curves", name, settle_text(&study->reader, &lines));
}

/* One that has not kept them gives a curve of one point. */
static struct points stored_points(tumble_study *study, const struct node *node) {
    const char *at = stored_file(study, "curves", node->key);
    double *numbers = NEW(&study->reader, double, at ? strlen(at) / 2 + 2 : 2);
    int count = 0;
    for (const char *end = NULL; at && *at; at = end + 1, count++) {
        numbers[count] = read_number(at, &end);
        if (end == at || *end != (count % 2 ? '\n' : ',') ||
            (count % 2 && count > 1 && disorder(numbers + count - 1))) {
            reject(&study->reader, node, "the result's copy of this curve is damaged");
        }
    }
    return (struct points){numbers, count > 1 ? count / 2 : 1};
}

static struct points read_points_in_table(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const struct node *table = field(node, "table");
    const char *const *wanted =
        KEYS(read_text(r, required(r, node, "x")), read_text(r, required(r, node, "y")));
    if (r->detached) {
        return stored_points(study, node);
    }
    const struct csv_numbers found = read_csv(r, table, wanted, "taken as a point");
    for (size_t i = 2; i < found.count; i += 2) {
        const double *point = found.values + i;
        if (disorder(point)) {
            reject(r, table, "%s: row %lld: %s = %g comes after %g: %s", table->text,
                   found.rows[i / 2], wanted[0], point[0], point[-2], disorder(point));
        }
    }
    study->attachments =
        XXH3_64bits_withSeed(found.values, found.count * sizeof(double), study->attachments);
    const struct points points = {found.values, (int)(found.count / 2)};
    if (points.count <= MAX_CURVE_POINTS) {
        keep_points(study, node->key, points);
    }
    return points;
}

static struct points read_curve(tumble_study *study, struct curve *curve) {
    struct reader *r = &study->reader;
    const struct node *node = curve->node;
    check_map(r, node, curve_keys);
    curve->holds = field(node, "interpolation") &&
                   read_choice(r, field(node, "interpolation"), interpolation_names);
    if (one_of(r, node, KEYS("points", "table")) < 0) {
        reject(r, node, "needs `points`, or a `table` and its columns `x` and `y`");
    }
    one_of(r, node, KEYS("points", "x"));
    one_of(r, node, KEYS("points", "y"));
    return field(node, "points") ? read_points(study, field(node, "points"))
                                 : read_points_in_table(study, node);
}

/* Returns the end of its numbers. */
static double *lay_out_curve(struct points points, bool holds, double *numbers) {
    const size_t count = (size_t)points.count;
    *numbers++ = points.count;
    for (size_t i = 0; i < count; i++) {
        const double *point = points.numbers + 2 * i;
        numbers[i] = point[0];
        numbers[count + i] = point[1];
        numbers[2 * count + i] =
            holds || i + 1 == count ? 0 : (point[3] - point[1]) / (point[2] - point[0]);
    }
    return numbers + 3 * count;
}

void read_curves(tumble_study *study, const struct node *map) {
    struct reader *r = &study->reader;
    struct glossary *glossary = &study->glossary;
    if (map && (map->kind != NODE_MAP || map->count > MAX_CURVES)) {
        reject(r, map, "must be a map from names to curves, within the limit of %d", MAX_CURVES);
    }
    struct points points[MAX_CURVES];
    int count = 0;
    int total = 0;
    glossary->curves = NEW(r, struct curve, map ? map->count : 0);
    EACH_CHILD(node, map) {
        read_new_name(r, node, node->key);
        if (node->kind != NODE_NULL) {
            glossary->curves[count].node = node;
            points[count] = read_curve(study, &glossary->curves[count]);
            total += points[count++].count;
        }
        if (total > MAX_CURVE_POINTS) {
            reject(r, node, "the curves are over the limit of %d points in all", MAX_CURVE_POINTS);
        }
    }
    study->plan.curve_numbers = 2 * count + 3 * total;
    double *numbers = NEW(r, double, study->plan.curve_numbers);
    double *next = numbers + count;
    for (int i = 0; i < count; i++) {
        numbers[i] = (double)(next - numbers);
        next = lay_out_curve(points[i], glossary->curves[i].holds, next);
    }
    glossary->curve_count = count;
    study->scope.graph->curves = numbers;
}
