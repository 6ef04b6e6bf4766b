/* What only plots and the report take from a study: `plot`, `units`, and its opening comment. */
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/study.h"

enum { MAX_UNIT_BYTES = 200 };

/* Its column in a final row, or else its own among the inputs, negated. */
static int find_labelled(tumble_study *study, const struct node *node, const char *name) {
    const int column = find_name(study->final_columns, name);
    const int input = find_name(study->ensemble.names, name);
    if (column < 0 && input < 0) {
        reject(&study->reader, node, "'%.80s' is no column, observable or input; %s", name,
               suggest(study->final_columns, name).text);
    }
    return column >= 0 ? column : -input;
}

static const char *read_axis(tumble_study *study, const struct node *node) {
    if (!node) {
        return NULL;
    }
    const char *name = read_text(&study->reader, node);
    const int input = find_name(study->ensemble.names, name);
    find_labelled(study, node, name);
    if (input > 0) {
        study->scope.used[input] = true;
    }
    return name;
}

static void read_plot(tumble_study *study, const struct node *node) {
    struct reader *r = &study->reader;
    const struct node *down = field(node, "down");
    check_map(r, node, plot_keys);
    study->plot_colour = read_axis(study, field(node, "color"));
    study->plot_x = read_axis(study, field(node, "x"));
    study->plot_y = read_axis(study, field(node, "y"));
    if (down && down->kind != NODE_LIST) {
        reject(r, down, "must be a list of the columns that point down, such as [z]");
    }
    EACH_CHILD(name, down) {
        const int column = find_labelled(study, name, read_text(r, name));
        if (column < 0) {
            reject(r, name, "is an input; for that, `tumble plot` has --ydirection");
        }
        study->outcomes.notes[column].points_down = true;
    }
}

/* A setting may have removed what a unit of the file belongs to. That unit then goes too. */
static bool is_left_over(const tumble_study *study, const struct node *unit) {
    return study->reader.has_settings && unit->line > 0 &&
           find_name(study->final_columns, unit->key) < 0 &&
           find_name(study->ensemble.names, unit->key) < 0;
}

static void read_units(tumble_study *study, const struct node *map) {
    struct reader *r = &study->reader;
    struct outcomes *outcomes = &study->outcomes;
    if (map && map->kind != NODE_MAP) {
        reject(r, map, "must be a map from names to their units, such as {z: m}");
    }
    outcomes->input_units = NEW(r, const char *, study->ensemble.width);
    for (struct node *node = map ? map->first : NULL; node; node = node->next) {
        if (node->kind == NODE_NULL || is_left_over(study, node)) {
            node->kind = NODE_NULL;
            continue;
        }
        const int column = find_labelled(study, node, node->key);
        if (strlen(read_text(r, node)) > MAX_UNIT_BYTES || strchr(node->text, '\n')) {
            reject(r, node, "a unit is one line, within the limit of %d bytes", MAX_UNIT_BYTES);
        }
        *(column < 0 ? &outcomes->input_units[-column] : &outcomes->notes[column].unit) =
            node->text;
    }
}

/* An extreme or a mean of a column is labelled like that. */
static void label_measures(tumble_study *study) {
    struct outcomes *outcomes = &study->outcomes;
    for (int i = 0; i < study->plan.measures; i++) {
        const struct measure *measure = &outcomes->measures[i];
        struct column_notes *own = &outcomes->notes[study->plan.row_width + i];
        if (measure->column >= 0 && measure->kind != MEASURE_INTEGRAL) {
            own->unit = own->unit ? own->unit : outcomes->notes[measure->column].unit;
            own->points_down = own->points_down ||
                               (outcomes->notes[measure->column].points_down && !measure->is_size);
        }
    }
}

void read_labels(tumble_study *study, const struct node *root) {
    read_plot(study, field(root, "plot"));
    read_units(study, field(root, "units"));
    label_measures(study);
}

/* YAML ends a line at three more characters. */
static size_t line_length(const char *line, const char *end) {
    const char *at = line;
    for (; at < end && *at != '\n' && *at != '\r'; at++) {
        for (const char *const *other = KEYS("\xc2\x85", "\u2028", "\u2029"); *other; other++) {
            if ((size_t)(end - at) >= strlen(*other) && memcmp(at, *other, strlen(*other)) == 0) {
                return (size_t)(at - line);
            }
        }
    }
    return (size_t)(at - line);
}

const char *with_opening_comment(struct reader *r, const char *source, size_t size,
                                 const char *text) {
    const char *end = source + size;
    char *joined = NEW(r, char, size + strlen(text) + 2);
    char *to = joined;
    for (const char *at = source + (size >= 3 && memcmp(source, "\ufeff", 3) == 0 ? 3 : 0);
         at < end;) {
        const size_t length = *at == '#' || *at == '-' ? line_length(at, end) : 0;
        if (*at == '#') {
            to = mempcpy(to, at, length);
            *to++ = '\n';
            at += length;
        } else if (length == 3 && memcmp(at, "---", 3) == 0) {
            at += length;
        } else if (strchr(" \t\r\n", *at)) {
            at++;
        } else {
            break;
        }
    }
    memcpy(to, text, strlen(text) + 1);
    return joined;
}
