/* The key `curves`: functions from data, laid out as in kernels/formula/curve.h. */
#include "study/curve_points.h"
#include "study/fields.h"
#include "study/limits.h"

/* The step kernel may hold the count of a curve's points as a float. */
_Static_assert(MAX_CURVE_POINTS <= 1 << 24, "a float must hold every count of points");

static void read_keys(struct reader *r, struct curve *curve) {
    const struct node *node = curve->node;
    check_map(r, node, curve_keys);
    curve->holds = field(node, "interpolation") &&
                   read_choice(r, field(node, "interpolation"), interpolation_names);
    if (one_of(r, node, KEYS("points", "table")) < 0) {
        reject(r, node, "needs `points`, or a `table` and its columns `x` and `y`");
    }
    one_of(r, node, KEYS("points", "x"));
    one_of(r, node, KEYS("points", "y"));
    if (field(node, "table")) {
        read_text(r, required(r, node, "x"));
        read_text(r, required(r, node, "y"));
    }
}

static void lay_out_curve(struct curve *curve, struct points points, double *numbers) {
    const size_t count = (size_t)points.count;
    *numbers++ = points.count;
    curve->jumps = curve->holds;
    for (size_t i = 0; i < count; i++) {
        const double *point = points.numbers + 2 * i;
        const bool is_doubled = i + 1 < count && point[2] == point[0];
        curve->jumps = curve->jumps || (is_doubled && point[3] != point[1]);
        numbers[i] = point[0];
        numbers[count + i] = point[1];
        numbers[2 * count + i] = curve->holds || is_doubled || i + 1 == count
                                     ? 0
                                     : (point[3] - point[1]) / (point[2] - point[0]);
    }
}

/* The first place from this one on that a float holds exactly, for the same reason. */
static int exact_place(int place) {
    while ((int)(float)place != place) {
        place++;
    }
    return place;
}

void read_curves(tumble_study *study, const struct node *map) {
    struct reader *r = &study->reader;
    struct glossary *glossary = &study->glossary;
    if (map && (map->kind != NODE_MAP || map->count > MAX_CURVES)) {
        reject(r, map, "must be a map from names to curves, within the limit of %d", MAX_CURVES);
    }
    int count = 0;
    glossary->curves = NEW(r, struct curve, map ? map->count : 0);
    EACH_CHILD(node, map) {
        read_new_name(r, node, node->key);
        if (node->kind != NODE_NULL) {
            glossary->curves[count].node = node;
            read_keys(r, &glossary->curves[count++]);
        }
    }
    struct points points[MAX_CURVES];
    int places[MAX_CURVES];
    int end = count;
    read_curve_points(study, count, points);
    for (int i = 0; i < count; i++) {
        places[i] = exact_place(end);
        end = places[i] + 1 + 3 * points[i].count;
    }
    double *numbers = NEW(r, double, end);
    for (int i = 0; i < count; i++) {
        numbers[i] = places[i];
        lay_out_curve(&glossary->curves[i], points[i], numbers + places[i]);
    }
    study->plan.curve_numbers = end;
    glossary->curve_count = count;
    study->scope.graph->curves = numbers;
}
