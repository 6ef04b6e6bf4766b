#include "study/reader.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"

struct arena_block {
    struct arena_block *next;
    max_align_t data[];
};

void arena_free(struct arena_block *arena) {
    while (arena) {
        struct arena_block *next = arena->next;
        free(arena);
        arena = next;
    }
}

void give_up(struct reader *r, tumble_status status) {
    r->status = status;
    longjmp(r->escape, 1);
}

void *allocate(struct reader *r, size_t count, size_t size) {
    struct arena_block *block = calloc(1, sizeof *block + count * size);
    if (!block) {
        give_up(r, out_of_memory());
    }
    block->next = r->arena;
    r->arena = block;
    return block->data;
}

char *copy_text(struct reader *r, const char *text, size_t size) {
    return memcpy(NEW(r, char, size + 1), text, size);
}

const char *settle_text(struct reader *r, struct text *text) {
    const tumble_status status = text_status(text);
    const char *kept = status == TUMBLE_OK ? copy_text(r, text_string(text), text->size) : NULL;
    text_free(text);
    if (!kept) {
        give_up(r, status);
    }
    return kept;
}

void note_file(struct reader *r, const char *path) {
    char whole[PATH_MAX];
    if (realpath(path, whole) && !is_listed_file(r->files_read, whole)) {
        struct text list = {0};
        text_printf(&list, "%s%s%s", r->files_read ? r->files_read : "", r->files_read ? "\n" : "",
                    whole);
        r->files_read = settle_text(r, &list);
    }
}

const char *path_named(struct reader *r, const struct node *node) {
    if (node->kind != NODE_SCALAR) {
        reject(r, node, "must be the name of a file");
    }
    /* A path in a setting is typed in a shell, and starts where the shell is. */
    const char *folder = node->text[0] == '/' || node->line == 0 ? "" : r->folder;
    char *path = NEW(r, char, strlen(folder) + strlen(node->text) + 1);
    stpcpy(stpcpy(path, folder), node->text);
    note_file(r, path);
    return path;
}

enum { KEY_SIZE = 512 };

/* Writes the node's key in the form that a setting takes: forces.0.at */
static void dotted_key(const struct node *node, char key[KEY_SIZE]) {
    key[0] = '\0';
    if (!node->parent) {
        return;
    }
    dotted_key(node->parent, key);
    const size_t used = strlen(key);
    if (node->key) {
        snprintf(key + used, KEY_SIZE - used, "%s%.80s", used ? "." : "", node->key);
        return;
    }
    int index = 0;
    for (const struct node *other = node->parent->first; other && other != node;
         other = other->next) {
        index++;
    }
    snprintf(key + used, KEY_SIZE - used, "%s%d", used ? "." : "", index);
}

static void compose(const struct reader *r, const struct node *at, char message[MESSAGE_SIZE],
                    const char *format, va_list arguments) {
    char key[KEY_SIZE];
    char line[16] = ": --set";
    dotted_key(at, key);
    if (at->line > 0) {
        snprintf(line, sizeof line, ":%d", at->line);
    }
    const int used =
        snprintf(message, MESSAGE_SIZE, "%.1024s%s: %s%s", r->name, line, key, *key ? ": " : "");
    vsnprintf(message + used, (size_t)(MESSAGE_SIZE - used), format, arguments);
}

void reject(struct reader *r, const struct node *at, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(r, at, message, format, arguments);
    va_end(arguments);
    give_up(r, fail(TUMBLE_BAD_INPUT, "%s", message));
}

void warn(struct reader *r, const struct node *at, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(r, at, message, format, arguments);
    va_end(arguments);
    if (r->warning_count < MAX_WARNINGS) {
        r->warnings[r->warning_count++] = copy_text(r, message, strlen(message));
    }
}
