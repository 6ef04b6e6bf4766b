#include "study/glossary.h"

#include <string.h>

#include "base/names.h"
#include "study/fields.h"

static struct definition definition_at(struct reader *r, const struct node *node,
                                       bool is_observable) {
    if (!is_observable || node->kind != NODE_MAP) {
        return (struct definition){node, is_observable, node};
    }
    check_map(r, node, observable_keys);
    return (struct definition){node, true, required(r, node, "formula"), field(node, "period")};
}

static void add_names(struct reader *r, struct glossary *glossary, const struct node *map,
                      const struct node *define) {
    const bool is_observable = map != define;
    if (map && map->kind != NODE_MAP) {
        reject(r, map, "must be a map from names to formulas");
    }
    const struct node *before = NULL;
    EACH_CHILD(node, map) {
        check_not_cut(r, before, node);
        before = node->kind == NODE_NULL ? before : node;
        const char *name = read_new_name(r, node, node->key);
        if (find_name(glossary->motion->columns, name) >= 0) {
            reject(r, node, "a column has this name already; choose another");
        }
        if (!is_observable && find_name(glossary->motion->inputs, name) >= 0) {
            reject(r, node, "an input has this name already; choose another");
        }
        if (is_observable && field(define, name) && node->kind != NODE_NULL) {
            reject(r, node,
                   "`define` has this name already; to record it, move it here, where every "
                   "formula still sees it");
        }
        if (node->kind != NODE_NULL) {
            glossary->definitions[glossary->definition_count++] =
                definition_at(r, node, is_observable);
        }
    }
}

void add_definitions(struct reader *r, struct glossary *glossary, const struct node *define,
                     const struct node *observables) {
    glossary->definitions =
        NEW(r, struct definition,
            (define ? define->count : 0) + (observables ? observables->count : 0));
    add_names(r, glossary, define, define);
    if (observables) {
        add_names(r, glossary, observables, define);
    }
}

struct definition *find_definition(const struct scope *scope, const char *name) {
    const struct glossary *glossary = scope->glossary;
    for (int i = 0; glossary && i < glossary->definition_count; i++) {
        struct definition *found = &glossary->definitions[i];
        if (strcmp(found->node->key, name) != 0) {
            continue;
        }
        const struct definition *open = glossary->open;
        const bool is_ahead = open && open->is_observable && found > open;
        const bool is_built_in = (found == open || is_ahead) && scope->attitude_terms &&
                                 find_name(attitude_names, name) >= 0;
        return is_built_in || is_ahead || (found->is_observable && !scope->columns) ? NULL : found;
    }
    return NULL;
}

static _Noreturn void reject_loop(struct reader *r, const struct glossary *glossary,
                                  const struct definition *again) {
    advice loop;
    snprintf(loop.text, sizeof loop.text, "%s", again->node->key);
    for (const struct definition *at = glossary->open; at != again->caller; at = at->caller) {
        const advice rest = loop;
        snprintf(loop.text, sizeof loop.text, "%.64s -> %.900s", at->node->key, rest.text);
    }
    reject(r, again->node, "is a circular definition: %s", loop.text);
}

struct term *defined_term(struct reader *r, struct glossary *glossary,
                          struct definition *definition) {
    if (definition->is_open) {
        reject_loop(r, glossary, definition);
    }
    if (!definition->term) {
        definition->is_open = true;
        definition->caller = glossary->open;
        glossary->open = definition;
        definition->term = formula_parse(r, definition->formula, glossary->motion).term;
        glossary->open = definition->caller;
        definition->is_open = false;
    }
    return definition->term;
}

int find_curve(const struct glossary *glossary, const char *name) {
    for (int i = 0; glossary && i < glossary->curve_count; i++) {
        if (strcmp(glossary->curves[i].node->key, name) == 0) {
            return i;
        }
    }
    return -1;
}

void warn_of_unused_names(struct reader *r, const struct glossary *glossary) {
    for (int i = 0; i < glossary->definition_count; i++) {
        if (!glossary->definitions[i].is_used && !glossary->definitions[i].is_observable) {
            warn(r, glossary->definitions[i].node,
                 "nothing uses this formula; to record it, move it to `observables`");
        }
    }
    for (int i = 0; i < glossary->curve_count; i++) {
        if (!glossary->curves[i].calls) {
            warn(r, glossary->curves[i].node, "nothing calls this curve");
        }
    }
}
