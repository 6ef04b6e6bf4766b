#include "study/fields.h"

#include <math.h>
#include <string.h>

#include "base/names.h"
#include "study/limits.h"
#include "study/tree.h"

void check_not_cut(struct reader *r, const struct node *formula, const struct node *next) {
    if (formula && next->kind == NODE_NULL && strchr(next->key, ')')) {
        reject(r, formula, "inside [ ] or { }, put a formula that has a comma in quotes");
    }
}

void check_key_names(struct reader *r, const struct node *map, const char *const *keys) {
    if (map && map->kind != NODE_MAP) {
        reject(r, map, "must be a map of keys and values, such as {%s: ...}", keys[0]);
    }
    const struct node *before = NULL;
    EACH_CHILD(child, map) {
        if (find_name(keys, child->key) >= 0) {
            before = child;
        } else if (strchr(child->key, ':')) {
            reject(r, child, "unknown key; YAML needs a space after each colon");
        } else {
            check_not_cut(r, before, child);
            reject(r, child, "unknown key; %s", suggest(keys, child->key).text);
        }
    }
}

void check_map(struct reader *r, const struct node *map, const struct key *keys) {
    check_key_names(r, map, names_of_keys(keys).names);
}

const struct node *field(const struct node *map, const char *key) {
    const struct node *child = tree_find(map, key);
    return child && child->kind != NODE_NULL ? child : NULL;
}

const struct node *required(struct reader *r, const struct node *map, const char *key) {
    const struct node *child = field(map, key);
    if (!child) {
        reject(r, map, "the key '%s' is missing, or has no value; add it", key);
    }
    return child;
}

int one_of(struct reader *r, const struct node *map, const char *const *keys) {
    int found = -1;
    for (int i = 0; keys[i]; i++) {
        if (field(map, keys[i]) && found >= 0) {
            reject(r, field(map, keys[i]), "cannot stand together with '%s'; keep one",
                   keys[found]);
        }
        found = field(map, keys[i]) ? i : found;
    }
    return found;
}

const char *read_text(struct reader *r, const struct node *node) {
    if (node->kind != NODE_SCALAR) {
        reject(r, node, "must be a single name, not a list or a map");
    }
    return node->text;
}

int read_choice(struct reader *r, const struct node *node, const char *const *names) {
    const int index = find_name_any_case(names, read_text(r, node));
    if (index < 0) {
        reject(r, node, "unknown name '%.80s'; %s", node->text, suggest(names, node->text).text);
    }
    return index;
}

const char *read_new_name(struct reader *r, const struct node *node, const char *name) {
    if (!*name || name_length(name) != strlen(name) || strlen(name) > MAX_NAME_BYTES) {
        reject(r, node,
               "a name has up to %d letters, digits and underscores, and starts with no digit",
               MAX_NAME_BYTES);
    }
    if (find_name(KEYS("pi", "member"), name) >= 0 || strstr(name, "\u03c0")) {
        reject(r, node, "this name is taken; choose another");
    }
    return name;
}

double read_constant(struct reader *r, const struct node *node, const struct scope *scope) {
    const struct formula formula = formula_parse(r, node, scope);
    if (!is_constant(&formula)) {
        reject(r, node, "must be the same for every member, so it cannot use an input that varies");
    }
    return formula.value;
}

double read_positive(struct reader *r, const struct node *node, const struct scope *scope) {
    const double value = read_constant(r, node, scope);
    if (value <= 0) {
        reject(r, node, "must be above zero, not %g", value);
    }
    return value;
}

int64_t read_count(struct reader *r, const struct node *node, const struct scope *scope,
                   int64_t low, int64_t high) {
    const double value = read_constant(r, node, scope);
    if (value != floor(value) || value < (double)low || value > (double)high) {
        reject(r, node, "must be a whole number from %lld to %lld, not %.80s", (long long)low,
               (long long)high, node->text);
    }
    return (int64_t)value;
}

/* Reads n formulas into out[0], out[stride], ... */
static void read_entries(struct reader *r, const struct node *node, const struct scope *scope,
                         int n, int stride, struct formula *out) {
    if (node->kind != NODE_LIST) {
        reject(r, node, "must be a list of %d numbers, in [ ]", n);
    }
    int i = 0;
    EACH_CHILD(child, node) {
        const struct formula entry = formula_parse(r, child, scope);
        if (i < n) {
            out[(ptrdiff_t)i++ * stride] = entry;
        }
    }
    if (node->count != n) {
        reject(r, node, "must have %d numbers, not %d%s", n, node->count,
               node->count > n && node->flow ? " (a decimal comma splits a number in two)" : "");
    }
}

void read_vector(struct reader *r, const struct node *node, const struct scope *scope, int n,
                 struct formula *out) {
    if (node) {
        read_entries(r, node, scope, n, 1, out);
    }
}

void read_constants(struct reader *r, const struct node *node, const struct scope *scope, int n,
                    double *out) {
    read_vector(r, node, scope, n, NEW(r, struct formula, n));
    EACH_CHILD(entry, node) {
        *out++ = read_constant(r, entry, scope);
    }
}

bool read_switch(struct reader *r, const struct node *node, bool otherwise) {
    return node ? read_choice(r, node, KEYS("false", "true", "no", "yes", "off", "on")) % 2
                : otherwise;
}

void read_rows(struct reader *r, const struct node *node, const struct scope *scope, int n,
               struct formula *out) {
    if (node && (node->kind != NODE_LIST || node->count != n)) {
        reject(r, node, "must be %d rows of %d numbers, as [[...], [...], ...]", n, n);
    }
    EACH_CHILD(row, node) {
        read_entries(r, row, scope, n, 1, out);
        out += n;
    }
}

void read_matrix(struct reader *r, const struct node *node, const struct scope *scope, int n,
                 struct formula *out) {
    if (node && node->first && node->first->kind == NODE_LIST) {
        read_rows(r, node, scope, n, out);
    } else if (node && node->count == n * n) {
        reject(r, node, "write a full matrix as %d rows: [[...], [...], ...]", n);
    } else if (node) {
        read_entries(r, node, scope, n, n + 1, out);
    }
}

bool is_diagonal(const struct formula *matrix, int n) {
    for (int i = 0; i < n * n; i++) {
        if (i % (n + 1) != 0 && !is_zero(&matrix[i])) {
            return false;
        }
    }
    return true;
}
