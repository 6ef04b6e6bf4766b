#include <ctype.h>
#include <string.h>
#include <yaml.h>

#include "base/names.h"
#include "study/limits.h"
#include "study/tree.h"

struct parse {
    struct reader *r;
    const char *text;
    size_t size;
    bool is_setting;
    yaml_parser_t parser;
    yaml_event_t event;
    const char *anchors[MAX_ANCHORS];
    const struct node *anchored[MAX_ANCHORS];
    int anchor_count;
};

struct node *tree_add(struct reader *r, struct node *parent, const char *key, int line) {
    struct node *node = NEW(r, struct node, 1);
    *node = (struct node){.key = key, .parent = parent, .line = line};
    if (parent) {
        *(parent->last ? &parent->last->next : &parent->first) = node;
        parent->last = node;
        parent->count++;
    }
    if (++r->nodes > MAX_NODES) {
        reject(r, node, "the study is over the limit of %d values, with its aliases expanded",
               MAX_NODES);
    }
    return node;
}

struct node *tree_find(const struct node *map, const char *key) {
    struct node *child = map && map->kind == NODE_MAP ? map->first : NULL;
    while (child && strcmp(child->key, key) != 0) {
        child = child->next;
    }
    return child;
}

static int line_of(const struct parse *p, yaml_mark_t mark) {
    return p->is_setting ? 0 : (int)mark.line + 1;
}

/* The start of a line, from 0, or the end of the text. */
static size_t line_start(const struct parse *p, size_t line) {
    size_t at = 0;
    for (; line > 0 && at < p->size; at++) {
        line -= p->text[at] == '\n';
    }
    return at;
}

static bool indented_with_tab(const struct parse *p, size_t line) {
    size_t at = line_start(p, line);
    while (at < p->size && p->text[at] == ' ') {
        at++;
    }
    return at < p->size && p->text[at] == '\t';
}

/* The first byte of the character at a mark, whose column counts characters. */
static char character_at(const struct parse *p, yaml_mark_t mark) {
    size_t column = 0;
    for (size_t at = line_start(p, mark.line); at < p->size; at++) {
        if ((p->text[at] & 0xc0) != 0x80 && column++ == mark.column) {
            return p->text[at];
        }
    }
    return '\0';
}

static _Noreturn void reject_syntax(struct parse *p, const struct node *inside) {
    const yaml_parser_t *parser = &p->parser;
    struct node at =
        p->is_setting ? *inside : (struct node){.line = line_of(p, parser->problem_mark)};
    if (parser->error == YAML_MEMORY_ERROR) {
        give_up(p->r, out_of_memory());
    }
    if (parser->error == YAML_READER_ERROR) {
        for (size_t i = 0; !p->is_setting && i < parser->problem_offset && i < p->size; i++) {
            at.line += p->text[i] == '\n';
        }
        reject(p->r, &at, "not UTF-8 or UTF-16 text (%s); save the study as UTF-8",
               parser->problem);
    }
    if (indented_with_tab(p, parser->problem_mark.line)) {
        reject(p->r, &at, "this line is indented with a tab; YAML takes spaces");
    }
    if (character_at(p, parser->problem_mark) == '\t') {
        reject(p->r, &at, "column %zu has a tab, where YAML takes a space",
               parser->problem_mark.column + 1);
    }
    if (character_at(p, parser->problem_mark) == '`') {
        reject(p->r, &at, "YAML takes no backtick here; delete the ``` around a pasted study");
    }
    if (parser->context && !p->is_setting) {
        reject(p->r, &at, "not valid YAML: %s %s that starts on line %d", parser->problem,
               parser->context, line_of(p, parser->context_mark));
    }
    reject(p->r, &at, "not valid YAML: %s", parser->problem);
}

static yaml_event_type_t next_event(struct parse *p, const struct node *inside) {
    yaml_event_delete(&p->event);
    if (!yaml_parser_parse(&p->parser, &p->event)) {
        reject_syntax(p, inside);
    }
    return p->event.type;
}

static const char *scalar_text(struct parse *p, const struct node *at) {
    const char *text = (const char *)p->event.data.scalar.value;
    if (strlen(text) != p->event.data.scalar.length) {
        reject(p->r, at, "a value holds a NUL character");
    }
    return copy_text(p->r, text, p->event.data.scalar.length);
}

static void check_depth(struct parse *p, const struct node *node, int depth) {
    if (depth > MAX_NESTING) {
        reject(p->r, node, "lists and maps are nested beyond the limit of %d", MAX_NESTING);
    }
}

static void copy_value(struct parse *p, struct node *to, const struct node *from, int depth) {
    check_depth(p, to, depth);
    to->kind = from->kind;
    to->text = from->text;
    to->flow = from->flow;
    EACH_CHILD(child, from) {
        copy_value(p, tree_add(p->r, to, child->key, child->line), child, depth + 1);
    }
}

static void read_alias(struct parse *p, struct node *node, int depth) {
    const char *name = (const char *)p->event.data.alias.anchor;
    for (int i = p->anchor_count - 1; i >= 0; i--) {
        if (strcmp(p->anchors[i], name) == 0) {
            copy_value(p, node, p->anchored[i], depth);
            return;
        }
    }
    reject(p->r, node, "the alias *%.80s follows no finished anchor of that name", name);
}

static void read_value(struct parse *p, struct node *node, int depth);

static void read_map(struct parse *p, struct node *map, int depth) {
    while (next_event(p, map) != YAML_MAPPING_END_EVENT) {
        if (p->event.type != YAML_SCALAR_EVENT) {
            reject(p->r, map, "a key must be a plain name");
        }
        const char *key = scalar_text(p, map);
        const struct node *twin = tree_find(map, key);
        struct node *child = tree_add(p->r, map, key, line_of(p, p->event.start_mark));
        if (map->count > MAX_KEYS) {
            reject(p->r, map, "a map is over the limit of %d keys", MAX_KEYS);
        }
        next_event(p, child);
        read_value(p, child, depth + 1);
        if (map->flow && child->kind == NODE_NULL && isdigit((unsigned char)key[0]) &&
            !strchr(key, ')')) {
            reject(p->r, map, "',%.40s' looks like a decimal comma; write numbers with a point",
                   key);
        }
        if (twin) {
            reject(p->r, child, "duplicate key, first given on line %d; keep one", twin->line);
        }
    }
}

static void read_list(struct parse *p, struct node *list, int depth) {
    while (next_event(p, list) != YAML_SEQUENCE_END_EVENT) {
        read_value(p, tree_add(p->r, list, NULL, line_of(p, p->event.start_mark)), depth + 1);
    }
}

static const char *anchor_of(struct parse *p, const yaml_char_t *anchor) {
    return anchor ? copy_text(p->r, (const char *)anchor, strlen((const char *)anchor)) : NULL;
}

/* Reads the value that starts with the current event. */
static void read_value(struct parse *p, struct node *node, int depth) {
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL", NULL};
    const char *anchor = NULL;
    check_depth(p, node, depth);
    if (p->event.type == YAML_ALIAS_EVENT) {
        read_alias(p, node, depth);
    } else if (p->event.type == YAML_SCALAR_EVENT) {
        anchor = anchor_of(p, p->event.data.scalar.anchor);
        node->text = scalar_text(p, node);
        const bool plain = p->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
        node->kind = plain && find_name(nulls, node->text) >= 0 ? NODE_NULL : NODE_SCALAR;
    } else if (p->event.type == YAML_SEQUENCE_START_EVENT) {
        anchor = anchor_of(p, p->event.data.sequence_start.anchor);
        node->kind = NODE_LIST;
        node->flow = p->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
        read_list(p, node, depth);
    } else {
        anchor = anchor_of(p, p->event.data.mapping_start.anchor);
        node->kind = NODE_MAP;
        node->flow = p->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
        read_map(p, node, depth);
    }
    if (anchor) {
        if (p->anchor_count == MAX_ANCHORS) {
            reject(p->r, node, "the study is over the limit of %d anchors", MAX_ANCHORS);
        }
        p->anchors[p->anchor_count] = anchor;
        p->anchored[p->anchor_count++] = node;
    }
}

static void read_stream(struct parse *p, struct node *root) {
    next_event(p, root);
    while (next_event(p, root) == YAML_DOCUMENT_START_EVENT) {
        const int line = line_of(p, p->event.start_mark);
        struct node *document = root->kind == NODE_NULL ? root : tree_add(p->r, NULL, NULL, line);
        next_event(p, root);
        read_value(p, document, 0);
        if (document != root && document->kind != NODE_NULL) {
            reject(p->r, document, "a second YAML document starts here; a file holds one study");
        }
        next_event(p, root);
    }
}

/* libyaml holds memory of its own, so errors pass through here on their way out. */
static bool read_guarded(struct parse *p, struct node *root) {
    if (setjmp(p->r->escape)) {
        return false;
    }
    read_stream(p, root);
    return true;
}

struct node *tree_parse(struct reader *r, const char *text, size_t size, struct node *setting) {
    struct node *root = setting ? setting : tree_add(r, NULL, NULL, 1);
    struct parse p = {.r = r, .text = text, .size = size, .is_setting = setting != NULL};
    if (!yaml_parser_initialize(&p.parser)) {
        give_up(r, out_of_memory());
    }
    yaml_parser_set_input_string(&p.parser, (const unsigned char *)text, size);
    jmp_buf outer;
    memcpy(outer, r->escape, sizeof outer);
    const bool read = read_guarded(&p, root);
    memcpy(r->escape, outer, sizeof outer);
    yaml_event_delete(&p.event);
    yaml_parser_delete(&p.parser);
    if (!read) {
        give_up(r, r->status);
    }
    return root;
}
