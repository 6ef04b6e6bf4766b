#include "study/curve_points.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

#include "base/decimal.h"
#include "base/file.h"
#include "base/names.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/log.h"

/* Why a point cannot follow the one before it, or NULL. `sense` is -1 where x falls. */
static const char *disorder(const double *point, int sense) {
    const double run = point[0] - point[-2];
    return sense * run < 0 ? "the points must be sorted by rising x, or by falling x"
           : run == 0 || (isfinite(run) && isfinite((point[1] - point[-1]) / run))
               ? NULL
               : "the slope between them is too large for a number";
}

/* Most steps tell, since a clock that is set back ends below its start. */
static int sense_of(struct points points) {
    int rises = 0;
    for (const double *x = points.numbers + 2; x < points.numbers + 2 * (size_t)points.count;
         x += 2) {
        rises += (x[0] > x[-2]) - (x[0] < x[-2]);
    }
    return rises < 0 ? -1 : 1;
}

/* The first point that is out of order, with the cause; or 0. */
static int first_disorder(struct points points, const char **cause) {
    const int sense = sense_of(points);
    for (int i = 1; i < points.count; i++) {
        *cause = disorder(points.numbers + 2 * (size_t)i, sense);
        if (*cause) {
            return i;
        }
    }
    return 0;
}

static void make_rising(struct points points) {
    double *low = points.numbers;
    double *high = low + 2 * (size_t)(points.count - 1);
    for (const bool falls = *high < *low; falls && low < high; low += 2, high -= 2) {
        double point[2];
        memcpy(point, low, sizeof point);
        memcpy(low, high, sizeof point);
        memcpy(high, point, sizeof point);
    }
}

/* Of several points at one x, the curve comes to the first and leaves from the last. */
static void drop_hidden_points(struct reader *r, const struct node *node, struct points *points) {
    const double *end = points->numbers + 2 * (size_t)points->count;
    double *kept = points->numbers + 2;
    double first = 0;
    int hidden = 0;
    for (const double *point = kept; point < end; point += 2) {
        if (point + 2 < end && point[0] == kept[-2] && point[0] == point[2]) {
            first = hidden++ ? first : point[0];
        } else {
            *kept++ = point[0];
            *kept++ = point[1];
        }
    }
    points->count -= hidden;
    if (hidden) {
        warn(r, node,
             "skipped %d point%s between two others at the same x, first at x = %.15g; two points "
             "make a jump, so if x is rounded, save it with more digits",
             hidden, hidden > 1 ? "s" : "", first);
    }
}

/* The values of x as they are written. */
struct axis {
    enum date_form form;
    double least; /* in any row of its log, so that all channels keep one clock */
};

/* The x that becomes 0. */
static double origin_of(tumble_study *study, const struct node *curve, struct axis axis) {
    static const char *const forms[] = {"a number, or a date with a zone for Unix time",
                                        "a time of day", "a date without a zone",
                                        "a date with a zone"};
    struct reader *r = &study->reader;
    const struct node *node = field(curve, "origin");
    if (!node && axis.form != NO_DATE) {
        warn(r, curve,
             "x counts the seconds since %s, the earliest time in the table; say so by `origin: "
             "first`, or give another origin",
             date_text(axis.least, axis.form).text);
    }
    if (!node || strcasecmp(read_text(r, node), "first") == 0) {
        return node || axis.form != NO_DATE ? axis.least : 0;
    }
    double origin = 0;
    const enum date_form form = read_date(node->text, &origin);
    if (form != axis.form && !(form == ZONED_DATE && axis.form == NO_DATE)) {
        reject(r, node, "must be `first`, or %s, as x is: that starts at %s", forms[axis.form],
               date_text(axis.least, axis.form).text);
    }
    return form == NO_DATE ? read_constant(r, node, &study->scope) : origin;
}

/* For points that are in order. */
static void settle(tumble_study *study, const struct node *curve, struct axis axis,
                   struct points *points) {
    const double origin = origin_of(study, curve, axis);
    make_rising(*points);
    for (size_t i = 0; origin != 0 && i < (size_t)points->count; i++) {
        points->numbers[2 * i] = decimal_difference(points->numbers[2 * i], origin);
    }
    const char *cause = NULL;
    if (origin != 0 && (first_disorder(*points, &cause) || !isfinite(*points->numbers))) {
        reject(&study->reader, curve, "its origin is too far from its points");
    }
    drop_hidden_points(&study->reader, curve, points);
}

static struct points read_listed(tumble_study *study, const struct node *curve) {
    struct reader *r = &study->reader;
    const struct node *list = field(curve, "points");
    if (list->kind != NODE_LIST || list->count == 0 || list->first->kind != NODE_LIST) {
        reject(r, list, "must be a list of pairs [x, y], such as [[0, 0], [5, 20]]");
    }
    struct points points = {NEW(r, double, 2 * list->count), list->count};
    struct axis axis = {NO_DATE, INFINITY};
    double *point = points.numbers;
    EACH_CHILD(node, list) {
        read_constants(r, node, &study->scope, 2, point);
        axis.least = fmin(axis.least, *point);
        point += 2;
    }
    const char *cause = NULL;
    const int wrong = first_disorder(points, &cause);
    const struct node *node = list->first;
    for (point = points.numbers; point < points.numbers + 2 * (size_t)wrong; point += 2) {
        node = node->next;
    }
    if (wrong) {
        reject(r, node, "x = %.15g comes after x = %.15g: %s", point[0], point[-2], cause);
    }
    settle(study, curve, axis, &points);
    return points;
}

/* A result keeps the points of a table as lines "x,y", with numbers that read back exactly. */
static void keep_points(tumble_study *study, const char *name, struct points points) {
    struct text lines = {0};
    for (int i = 0; i < 2 * points.count; i++) {
        add_decimal(&lines, points.numbers[i], i % 2 ? '\n' : ',');
    }
    keep_file(study, "curves", name, settle_text(&study->reader, &lines));
    study->attachments = XXH3_64bits_withSeed(
        points.numbers, 2 * (size_t)points.count * sizeof(double), study->attachments);
}

/* One that has not kept them gives a curve of one point. */
static struct points read_stored(tumble_study *study, const struct node *node) {
    const char *at = stored_file(study, "curves", node->key);
    double *numbers = NEW(&study->reader, double, at ? strlen(at) / 2 + 2 : 2);
    int count = 0;
    for (const char *end = NULL; at && *at; at = end + 1, count++) {
        numbers[count] = read_decimal(at, &end);
        if (end == at || *end != (count % 2 ? '\n' : ',') || !isfinite(numbers[count]) ||
            (count % 2 && count > 1 && disorder(numbers + count - 1, 1))) {
            reject(&study->reader, node, "the result's copy of this curve is damaged");
        }
    }
    return (struct points){numbers, count > 1 ? count / 2 : 1};
}

/* The columns that the curves take from one file, which is read once for them all. */
struct channels {
    const char *path;
    const char *names[2 * MAX_CURVES + 1];
    int count;
    struct csv_numbers numbers;
    struct log_column *columns;
};

static struct channels *read_channels(tumble_study *study, int first, int curves) {
    struct reader *r = &study->reader;
    const struct node *table = field(study->glossary.curves[first].node, "table");
    struct channels *c = NEW(r, struct channels, 1);
    c->path = path_named(r, table);
    for (int i = first; i < curves; i++) {
        const struct node *curve = study->glossary.curves[i].node;
        if (!field(curve, "table") || strcmp(path_named(r, field(curve, "table")), c->path) != 0) {
            continue;
        }
        for (const char *const *key = KEYS("x", "y"); *key; key++) {
            if (find_name(c->names, field(curve, *key)->text) < 0) {
                c->names[c->count++] = field(curve, *key)->text;
            }
        }
    }
    c->columns = NEW(r, struct log_column, c->count);
    c->numbers = read_log(r, table, c->names, c->columns);
    return c;
}

static struct points read_channel(tumble_study *study, struct curve *curve,
                                  const struct channels *c) {
    struct reader *r = &study->reader;
    const struct node *table = field(curve->node, "table");
    const int x = find_name(c->names, field(curve->node, "x")->text);
    const int y = find_name(c->names, field(curve->node, "y")->text);
    const size_t rows = c->numbers.count / (size_t)c->count;
    if (c->columns[y].form != NO_DATE) {
        reject(r, field(curve->node, "y"), "this column has dates or times, which only x may");
    }
    struct points points = {NEW(r, double, 2 * rows)};
    struct axis axis = {c->columns[x].form, INFINITY};
    double *point = points.numbers;
    for (size_t i = 0; i < rows; i++) {
        point[0] = c->numbers.values[i * (size_t)c->count + (size_t)x];
        point[1] = c->numbers.values[i * (size_t)c->count + (size_t)y];
        axis.least = point[0] < axis.least ? point[0] : axis.least;
        point += isnan(point[0]) || isnan(point[1]) ? 0 : 2;
    }
    points.count = (int)((point - points.numbers) / 2);
    if (points.count == 0) {
        reject(r, table, "%s: no row has values of both '%.80s' and '%.80s'", table->text,
               c->names[x], c->names[y]);
    }
    const char *cause = NULL;
    const int wrong = first_disorder(points, &cause);
    for (size_t i = 0, passed = 0; wrong && i < rows; i++) {
        const double *row = c->numbers.values + i * (size_t)c->count;
        if (!isnan(row[x]) && !isnan(row[y]) && passed++ == (size_t)wrong) {
            reject(r, table, "%s: row %lld: %s = %s comes after %s: %s", table->text,
                   c->numbers.rows[i], c->names[x], date_text(row[x], axis.form).text,
                   date_text(points.numbers[2 * (size_t)wrong - 2], axis.form).text, cause);
        }
    }
    curve->x_title = c->columns[x].title;
    settle(study, curve->node, axis, &points);
    keep_points(study, curve->node->key, points);
    return points;
}

void read_curve_points(tumble_study *study, int count, struct points *points) {
    struct reader *r = &study->reader;
    const struct channels *logs[MAX_CURVES + 1] = {0};
    int64_t total = 0;
    for (int i = 0; i < count; i++) {
        struct curve *curve = &study->glossary.curves[i];
        const struct node *table = field(curve->node, "table");
        const char *path = table ? path_named(r, table) : NULL;
        if (!path) {
            points[i] = read_listed(study, curve->node);
        } else if (r->detached) {
            points[i] = read_stored(study, curve->node);
        } else {
            const struct channels **log = logs;
            while (*log && strcmp((*log)->path, path) != 0) {
                log++;
            }
            *log = *log ? *log : read_channels(study, i, count);
            points[i] = read_channel(study, curve, *log);
        }
        total += points[i].count;
        if (total > MAX_CURVE_POINTS) {
            reject(r, curve->node, "the curves are over the limit of %d points in all",
                   MAX_CURVE_POINTS);
        }
    }
}
