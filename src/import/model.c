#include "import/model.h"

#include <stdarg.h>
#include <string.h>

#include "base/file.h"
#include "base/names.h"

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
    **end = (struct link){name, pose};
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

void add_note(struct model_file *model, const struct element *at, const char *format, ...) {
    char message[MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (model->notes < MOST_KINDS) {
        facts_text(model->facts, "notes", make_path("%d", ++model->notes).text, "%s%s",
                   at ? make_path("%.1024s:%d: ", at->file, at->line).text : "", message);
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
        text_printf(&line, omission->count > 1 ? "%s (%d)" : "%s", omission->kind, omission->count);
        for (int i = 0; i < omission->name_count; i++) {
            text_printf(&line, "%s%.80s", i ? ", " : ": ", omission->names[i]);
        }
        facts_text(model->facts, "left_out", make_path("%d", ++number).text, "%s%s",
                   text_string(&line), omission->has_more_names ? ", ..." : "");
        model->facts->failed |= line.failed;
        text_free(&line);
    }
}
