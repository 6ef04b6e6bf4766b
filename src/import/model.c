#include "import/model.h"

#include <stdarg.h>
#include <string.h>

#include "base/file.h"
#include "base/names.h"
#include "base/unicode.h"

enum { NAMES_SHOWN = 8, MOST_KINDS = 200 };

struct omission {
    const char *kind;
    const char *names[NAMES_SHOWN + 1];
    int count, name_count;
    bool has_more_names;
    struct omission *next;
};

struct link *add_link(struct model_file *model, const char *name, struct pose pose) {
    struct link **end = &model->links;
    while (*end) {
        end = &(*end)->next;
    }
    *end = NEW(model->r, struct link, 1);
    **end = (struct link){name, name, pose};
    return *end;
}

void add_plugin(struct model_file *model, const struct element *element, const char *prefix) {
    struct plugin **end = &model->plugins;
    for (int count = 0; *end; end = &(*end)->next) {
        if (++count == MAX_FRAMES) {
            reject_element(model->r, element, "the model is over the limit of %d plugins",
                           MAX_FRAMES);
        }
    }
    *end = NEW(model->r, struct plugin, 1);
    **end = (struct plugin){element, prefix};
}

const char *joined_text(struct reader *r, const char *first, const char *second) {
    enum { MOST_BYTES = 4096 };
    if (strlen(first) + strlen(second) > MOST_BYTES) {
        give_up(r,
                fail(TUMBLE_BAD_INPUT, "%s: the name '%.80s%.80s...' is over the limit of %d bytes",
                     r->name, first, second, MOST_BYTES));
    }
    char *both = NEW(r, char, strlen(first) + strlen(second) + 1);
    stpcpy(stpcpy(both, first), second);
    return both;
}

/* The controls of ASCII and Latin-1, and the characters that end a line or turn its direction. */
static bool is_control(unsigned code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x61c || code == 0x200e ||
           code == 0x200f || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

void add_escaped(struct text *text, const char *string) {
    struct text valid = {0};
    add_valid_utf8(&valid, string);
    for (const unsigned char *at = (const unsigned char *)text_string(&valid); *at;) {
        const size_t size = *at < 0x80 ? 1 : *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : 4;
        unsigned code = size == 1 ? *at : *at & (0x7fU >> size);
        for (size_t i = 1; i < size; i++) {
            code = code << 6 | (at[i] & 0x3fU);
        }
        if (is_control(code)) {
            text_printf(text, "\\u%04x", code);
        } else {
            text_add(text, at, size);
        }
        at += size;
    }
    text->failed |= valid.failed;
    text_free(&valid);
}

void add_note(struct model_file *model, const struct element *at, const char *format, ...) {
    char message[MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (model->notes < MOST_KINDS || !at) { /* The few of the whole model come last. */
        struct text line = {0};
        add_escaped(&line, at ? make_path("%.1024s:%d: ", at->file, at->line).text : "");
        add_escaped(&line, message);
        facts_take_text(model->facts, "notes", make_path("%d", ++model->notes).text, &line);
    }
}

void leave_out(struct model_file *model, const char *kind, const char *name) {
    struct omission **found = &model->omissions;
    for (int i = 0; *found && strcmp((*found)->kind, kind) != 0; found = &(*found)->next) {
        kind = ++i == MOST_KINDS ? "other elements" : kind;
    }
    if (!*found) {
        *found = NEW(model->r, struct omission, 1);
        (*found)->kind = copy_text(model->r, kind, strlen(kind));
    }
    struct omission *omission = *found;
    omission->count++;
    if (*name && find_name(omission->names, name) < 0) {
        omission->has_more_names = omission->name_count == NAMES_SHOWN;
        if (!omission->has_more_names) {
            omission->names[omission->name_count++] = name;
        }
    }
}

void leave_out_the_rest(struct model_file *model, const struct element *element,
                        const char *const *read) {
    EACH_ELEMENT(child, element) {
        if (find_name(read, child->tag) < 0) {
            leave_out(model, make_path("<%.80s>", child->tag).text, name_of(child));
        }
    }
}

void leave_out_other_values(struct model_file *model, const struct element *element,
                            const char *const *read, const char *owner) {
    for (const char **pair = element ? element->attributes : NULL; pair && *pair; pair += 2) {
        if (find_name(read, *pair) < 0) {
            leave_out(model, make_path("the attribute %.80s of <%s>", *pair, element->tag).text,
                      owner);
        }
    }
    EACH_ELEMENT(child, element) {
        const bool is_known = find_name(read, child->tag) >= 0;
        if (!is_known || child_of(element, child->tag) != child ||
            attribute_of(element, child->tag)) {
            leave_out(model,
                      make_path("%s<%.80s> in <%s>", is_known ? "a second " : "", child->tag,
                                element->tag)
                          .text,
                      owner);
        }
    }
}

void leave_out_joint(struct model_file *model, const struct element *joint) {
    const char *type = attribute_of(joint, "type");
    const char *parent = attribute_of(child_of(joint, "parent"), "link");
    parent = parent ? parent : value_in(joint, "parent");
    if (parent && strcmp(parent, "world") == 0) {
        leave_out(model, "joints to the world, so the body is free", name_of(joint));
    } else if (!type || strcmp(type, "fixed") != 0) {
        leave_out(model, "the motion of joints, whose links stay at their starting poses",
                  name_of(joint));
    }
}

void list_omissions(struct model_file *model) {
    int number = 0;
    for (const struct omission *omission = model->omissions; omission; omission = omission->next) {
        struct text line = {0};
        add_escaped(&line, omission->kind);
        if (omission->count > 1) {
            text_printf(&line, " (%d)", omission->count);
        }
        for (int i = 0; i < omission->name_count; i++) {
            add_escaped(&line, make_path("%s%.80s", i ? ", " : ": ", omission->names[i]).text);
        }
        text_printf(&line, "%s", omission->has_more_names ? ", ..." : "");
        facts_take_text(model->facts, "left_out", make_path("%d", ++number).text, &line);
    }
}
