/* Settings that change a tree, and the tree as YAML again. */
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/number.h"
#include "base/text.h"
#include "study/limits.h"
#include "study/tree.h"

static struct node *step_into(struct reader *r, struct node *node, const char *key) {
    struct node from_setting = *node;
    from_setting.line = 0;
    if (node->kind == NODE_LIST) {
        int64_t index = 0;
        if (!read_whole(key, 0, node->count, &index)) {
            reject(r, &from_setting,
                   "is a list, so '%.80s' must be an index from 0 to %d (the last adds an entry)",
                   key, node->count);
        }
        struct node *child = node->first;
        for (; index > 0; index--) {
            child = child->next;
        }
        return child ? child : tree_add(r, node, NULL, 0);
    }
    if (node->kind == NODE_SCALAR) {
        reject(r, &from_setting, "is a single value, and has no '%.80s' in it; set it whole", key);
    }
    if (node->kind == NODE_NULL && strcmp(key, "0") == 0) {
        node->kind = NODE_LIST;
        return tree_add(r, node, NULL, 0);
    }
    node->kind = NODE_MAP;
    struct node *child = tree_find(node, key);
    return child ? child : tree_add(r, node, key, 0);
}

void tree_set(struct reader *r, struct node *root, const char *setting) {
    const struct node nowhere = {0};
    const char *equals = strchr(setting, '=');
    if (!equals) {
        reject(r, &nowhere, "'%.80s' has no value; write KEY=VALUE, as in integrator.step=0.01",
               setting);
    }
    struct node *node = root;
    int depth = 0;
    for (const char *key = setting; key <= equals;) {
        const size_t size = strcspn(key, ".=");
        if (size == 0 || ++depth > MAX_NESTING) {
            reject(r, &nowhere, "'%.80s' does not start with a dotted key, such as integrator.step",
                   setting);
        }
        node = step_into(r, node, copy_text(r, key, size));
        key += size + 1;
    }
    *node = (struct node){.key = node->key, .parent = node->parent, .next = node->next};
    tree_parse(r, equals + 1, strlen(equals + 1), node);
    if (node->parent->count > MAX_KEYS && node->key) {
        reject(r, node, "a map is over the limit of %d keys", MAX_KEYS);
    }
}

static int add_scalar(yaml_document_t *document, const char *text, yaml_scalar_style_t style) {
    return yaml_document_add_scalar(document, NULL, (const yaml_char_t *)text, -1, style);
}

/* Returns the node's number in the document, or 0. Null values mean "not given", and are left out.
 */
static int add_node(yaml_document_t *document, const struct node *node) {
    if (node->kind == NODE_SCALAR || node->kind == NODE_NULL) {
        return add_scalar(document, node->kind == NODE_NULL ? "null" : node->text,
                          YAML_ANY_SCALAR_STYLE);
    }
    const int id =
        node->kind == NODE_LIST
            ? yaml_document_add_sequence(
                  document, NULL, node->flow ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE)
            : yaml_document_add_mapping(
                  document, NULL, node->flow ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    EACH_CHILD(child, node) {
        if (child->key && child->kind == NODE_NULL) {
            continue;
        }
        const int key = child->key ? add_scalar(document, child->key, YAML_ANY_SCALAR_STYLE) : 1;
        const int value = add_node(document, child);
        if (!id || !key || !value ||
            !(child->key ? yaml_document_append_mapping_pair(document, id, key, value)
                         : yaml_document_append_sequence_item(document, id, value))) {
            return 0;
        }
    }
    return id;
}

static int collect(void *text, unsigned char *bytes, size_t size) {
    text_add(text, bytes, size);
    return !((struct text *)text)->failed;
}

static bool emit(const struct node *root, struct text *text) {
    yaml_document_t document;
    yaml_emitter_t emitter;
    if (!yaml_document_initialize(&document, NULL, NULL, NULL, 1, 1)) {
        return false;
    }
    if (!add_node(&document, root) || !yaml_emitter_initialize(&emitter)) {
        yaml_document_delete(&document);
        return false;
    }
    yaml_emitter_set_output(&emitter, collect, text);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    const bool emitted = yaml_emitter_dump(&emitter, &document) && yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
    return emitted;
}

const char *tree_text(struct reader *r, const struct node *root) {
    struct text text = {0};
    if (!emit(root, &text)) {
        text_free(&text);
        give_up(r, out_of_memory());
    }
    return settle_text(r, &text);
}
