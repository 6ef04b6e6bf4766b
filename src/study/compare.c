/* Whether a study is the one that a checkpoint or a result was made from. */
#include <string.h>

#include "base/names.h"
#include "study/fields.h"
#include "study/limits.h"
#include "study/study.h"
#include "study/tree.h"

static const char *shown(const struct node *node) {
    return !node || node->kind == NODE_NULL ? "absent"
           : node->kind == NODE_SCALAR      ? node->text
           : node->kind == NODE_LIST        ? "a list"
                                            : "a map";
}

static const struct node *given_from(const struct node *node) {
    while (node && node->kind == NODE_NULL) {
        node = node->next;
    }
    return node;
}

static bool differ(const char *path, const struct node *was, const struct node *now);

static bool children_differ(const char *path, const struct node *was, const struct node *now) {
    const struct node *pairs[2] = {given_from(was->first), given_from(now->first)};
    /* Only those that make columns are known by their place. */
    const bool ordered =
        find_name(KEYS("inputs", "observables", "states", "noise", "measures"), path) >= 0;
    bool moved = false;
    for (int index = 0; pairs[0] || pairs[1]; index++) {
        for (int side = 0; side < 2; side++) {
            const char *key = pairs[side] ? pairs[side]->key : NULL;
            char inner[512];
            char number[16];
            snprintf(number, sizeof number, "%d", index);
            snprintf(inner, sizeof inner, "%.300s%s%.80s", path, *path ? "." : "",
                     key ? key : number);
            if (pairs[side] && (key || side == 0 || !pairs[0]) &&
                differ(inner, key ? field(was, key) : pairs[0], key ? field(now, key) : pairs[1])) {
                return true;
            }
        }
        moved = moved || (ordered && pairs[0] && pairs[1] && pairs[0]->key && pairs[1]->key &&
                          strcmp(pairs[0]->key, pairs[1]->key) != 0);
        for (int side = 0; side < 2; side++) {
            pairs[side] = pairs[side] ? given_from(pairs[side]->next) : NULL;
        }
    }
    if (moved) {
        set_error("the %s are in another order", path);
    }
    return moved;
}

static bool differ(const char *path, const struct node *was, const struct node *now) {
    if (!was || !now || was->kind != now->kind ||
        (was->kind == NODE_SCALAR && strcmp(was->text, now->text) != 0)) {
        set_error("%s was %.200s, and is %.200s", path, shown(was), shown(now));
        return true;
    }
    return children_differ(path, was, now);
}

/* `setting` changes the text's tree first, unless it is NULL. */
static bool parsed_differs(struct reader *r, const tumble_study *study, const char *text,
                           const char *setting) {
    if (setjmp(r->escape)) {
        return true;
    }
    struct node *root = tree_parse(r, text, strlen(text), NULL);
    if (setting) {
        tree_set(r, root, setting);
    }
    return differ("", root, study->root);
}

static bool differs_after(const tumble_study *study, const char *text, const char *setting,
                          bool has_same_files) {
    struct reader r = {.name = "the stored study"};
    const bool differs = parsed_differs(&r, study, text, setting);
    arena_free(r.arena);
    if (!differs && !has_same_files) {
        set_error("its table of members or of a curve, or the source of a custom force, has other "
                  "contents");
    }
    return differs || !has_same_files;
}

bool study_differs(const tumble_study *study, const char *text, uint64_t attachments) {
    return differs_after(study, text, NULL, attachments == study->attachments);
}

bool study_differs_in_kind(const tumble_study *study, const tumble_study *stored) {
    const struct node *ensemble = field(study->root, "ensemble");
    const struct node *members = field(ensemble, "members");
    const uint64_t before_more_rows = study->attachments ^ study->ensemble.table_digest ^
                                      table_digest(&study->ensemble, stored->ensemble.members);
    char setting[MAX_FORMULA_BYTES + 32];
    snprintf(setting, sizeof setting,
             members ? "ensemble.members='%s'" : "ensemble.members=", members ? members->text : "");
    return differs_after(study, stored->text, ensemble ? setting : NULL,
                         stored->attachments == study->attachments ||
                             stored->attachments == before_more_rows);
}
