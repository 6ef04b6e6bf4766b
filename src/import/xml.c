#include "import/xml.h"

#include <expat.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/file.h"
#include "base/names.h"
#include "base/number.h"
#include "base/unicode.h"
#include "study/fields.h"

#define SPACE " \t\r\n"
#define XACRO_ADVICE                                                                             \
    "this is a xacro file, whose macros must be expanded first: run `xacro FILE > model.urdf`, " \
    "and import that"

struct parsing {
    struct reader *r;
    const char *file;
    XML_Parser parser;
    struct text bytes, text;
    struct element *root, *open;
    int depth, skipped_lines;
    const char *refusal; /* why the parser was stopped */
    int refused_line;
};

static int line_of(const struct parsing *p) {
    return (int)XML_GetCurrentLineNumber(p->parser) + p->skipped_lines;
}

static void refuse(struct parsing *p, const char *reason) {
    if (!p->refusal) {
        p->refusal = reason;
        p->refused_line = line_of(p);
        XML_StopParser(p->parser, XML_FALSE);
    }
}

static const char *kept(struct parsing *p, const char *text) {
    return copy_text(p->r, text, strlen(text));
}

static void add_child(struct element *parent, struct element *child) {
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
}

void add_copy(struct reader *r, struct element *parent, const struct element *element) {
    struct element *copy = NEW(r, struct element, 1);
    *copy = *element;
    copy->parent = parent;
    copy->next = NULL;
    add_child(parent, copy);
}

static void start_element(void *context, const char *tag, const char **attributes) {
    struct parsing *p = context;
    if (strncmp(tag, "xacro:", 6) == 0) {
        refuse(p, XACRO_ADVICE);
    }
    if (++p->depth > MAX_XML_DEPTH || ++p->r->nodes > MAX_XML_ELEMENTS) {
        refuse(p, "the model is over the limit of 200,000 elements, nested 64 deep");
    }
    int count = 0;
    while (attributes[count]) {
        count++;
    }
    struct element *added = NEW(p->r, struct element, 1);
    *added = (struct element){
        kept(p, tag),      NEW(p->r, const char *, count + 1), "", p->open, .file = p->file,
        .line = line_of(p)};
    for (int i = 0; i < count; i++) {
        added->attributes[i] = kept(p, attributes[i]);
    }
    if (p->open) {
        add_child(p->open, added);
    }
    p->root = p->root ? p->root : added;
    p->open = added;
    p->text.size = 0;
}

static void end_element(void *context, const char *tag) {
    struct parsing *p = context;
    (void)tag;
    if (!p->open->first && p->text.size > 0) {
        const char *start = p->text.data + strspn(p->text.data, SPACE);
        size_t size = strlen(start);
        while (size > 0 && strchr(SPACE, start[size - 1])) {
            size--;
        }
        p->open->text = copy_text(p->r, start, size);
    }
    p->open = p->open->parent;
    p->depth--;
}

static void add_characters(void *context, const char *characters, int size) {
    text_add(&((struct parsing *)context)->text, characters, (size_t)size);
}

/* One could name another file, or grow without bound. */
static void declare_entity(void *context, const char *name, int is_parameter, const char *value,
                           int size, const char *base, const char *system, const char *public,
                           const char *notation) {
    (void)name, (void)is_parameter, (void)value, (void)size, (void)base, (void)system, (void)public,
        (void)notation;
    refuse(context, "tumble reads no XML entity; write its text in its place");
}

static void skip_entity(void *context, const char *name, int is_parameter) {
    declare_entity(context, name, is_parameter, NULL, 0, NULL, NULL, NULL, NULL);
}

/* Gazebo's own parser takes two dashes within a comment, and so its models have them. */
static void blank_dashes(char *text) {
    for (char *end = NULL; (text = strstr(text, "<!--")) && (end = strstr(text + 4, "-->"));
         text = end) {
        for (char *c = text + 4; c < end; c++) {
            *c = (char)(*c == '-' ? ' ' : *c);
        }
    }
}

/* As UTF-8, whatever it declares: only names can have other letters. */
static tumble_status decode(struct parsing *p, const char *bytes, size_t size) {
    TRY(decode_text(bytes, size, p->file, &p->text));
    add_valid_utf8(&p->bytes, text_string(&p->text));
    text_add(&p->bytes, "\n", 1);
    return text_status(&p->bytes);
}

static tumble_status parse(struct parsing *p, const char *bytes, size_t size) {
    if (setjmp(p->r->escape)) {
        return p->r->status;
    }
    TRY(decode(p, bytes, size));
    blank_dashes(p->bytes.data);
    const char *start = p->bytes.data;
    for (; *start && strchr(SPACE, *start); start++) {
        p->skipped_lines += *start == '\n';
    }
    XML_SetUserData(p->parser, p);
    XML_SetElementHandler(p->parser, start_element, end_element);
    XML_SetCharacterDataHandler(p->parser, add_characters);
    XML_SetEntityDeclHandler(p->parser, declare_entity);
    XML_SetSkippedEntityHandler(p->parser, skip_entity);
    if (XML_Parse(p->parser, start, (int)strlen(start), XML_TRUE) == XML_STATUS_OK) {
        return text_status(&p->text);
    }
    if (p->refusal) {
        return fail(TUMBLE_BAD_INPUT, "%s:%d: %s", p->file, p->refused_line, p->refusal);
    }
    return fail(TUMBLE_BAD_INPUT, "%s:%d: not well-formed XML: %s%s", p->file, line_of(p),
                XML_ErrorString(XML_GetErrorCode(p->parser)),
                strstr(start, "<%") || strstr(start, "{%")
                    ? "; this looks like a template, so expand it with erb or jinja first"
                    : "");
}

/* NULL for bad input. parse() takes the reader's way out for a while, since it has more to free. */
static struct element *parse_and_free(struct reader *r, const char *bytes, size_t size,
                                      const char *file, struct text *owned) {
    struct parsing p = {r, file, XML_ParserCreate("UTF-8")};
    jmp_buf escape;
    memcpy(escape, r->escape, sizeof escape);
    const tumble_status status = p.parser ? parse(&p, bytes, size) : out_of_memory();
    memcpy(r->escape, escape, sizeof escape);
    XML_ParserFree(p.parser);
    text_free(&p.bytes);
    text_free(&p.text);
    text_free(owned);
    if (status != TUMBLE_OK && status != TUMBLE_BAD_INPUT) {
        give_up(r, status);
    }
    return status == TUMBLE_OK ? p.root : NULL;
}

static struct element *root_or_give_up(struct reader *r, struct element *root) {
    if (!root) {
        give_up(r, TUMBLE_BAD_INPUT);
    }
    return root;
}

struct element *xml_parse(struct reader *r, const char *bytes, size_t size, const char *file) {
    return root_or_give_up(r, parse_and_free(r, bytes, size, file, &(struct text){0}));
}

struct element *xml_try_load(struct reader *r, const char *file) {
    struct text bytes = {0};
    const tumble_status status = read_file(file, MAX_XML_BYTES, &bytes);
    if (status == TUMBLE_OK) {
        return parse_and_free(r, text_string(&bytes), bytes.size, file, &bytes);
    }
    text_free(&bytes);
    if (status != TUMBLE_BAD_INPUT) {
        give_up(r, status);
    }
    return NULL;
}

struct element *xml_load(struct reader *r, const char *file) {
    return root_or_give_up(r, xml_try_load(r, file));
}

void reject_element(struct reader *r, const struct element *at, const char *format, ...) {
    char message[MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    give_up(
        r, fail(TUMBLE_BAD_INPUT, "%.1024s:%d: <%.80s>: %s", at->file, at->line, at->tag, message));
}

bool has_tag(const struct element *element, const char *tag) {
    return strcmp(element->tag, tag) == 0;
}

struct element *child_of(const struct element *element, const char *tag) {
    EACH_ELEMENT(child, element) {
        if (has_tag(child, tag)) {
            return child;
        }
    }
    return NULL;
}

const char *attribute_of(const struct element *element, const char *name) {
    for (const char **pair = element ? element->attributes : NULL; pair && *pair; pair += 2) {
        if (strcmp(pair[0], name) == 0 && *pair[1]) {
            return pair[1];
        }
    }
    return NULL;
}

const char *value_in(const struct element *element, const char *name) {
    const struct element *child = child_of(element, name);
    return attribute_of(element, name) ? attribute_of(element, name)
           : child && *child->text     ? child->text
                                       : NULL;
}

const char *name_of(const struct element *element) {
    return attribute_of(element, "name") ? attribute_of(element, "name") : "";
}

/* What a message about such a value points to. */
static const struct element *holder(const struct element *element, const char *name) {
    return name && !attribute_of(element, name) && child_of(element, name) ? child_of(element, name)
                                                                           : element;
}

bool read_doubles(struct reader *r, const struct element *element, const char *name, int count,
                  double *numbers) {
    const char *text = name ? value_in(element, name) : element ? element->text : NULL;
    if (!text || !*text) {
        return false;
    }
    const char *at = text;
    bool sound = true;
    for (int i = 0; i < count && sound; i++) {
        const char *start = at + strspn(at, SPACE);
        numbers[i] = read_number(start, &at);
        sound = at > start && isfinite(numbers[i]) && (!*at || strchr(SPACE, *at));
    }
    if (strstr(text, "${") || strstr(text, "$(")) {
        reject_element(r, holder(element, name), "'%.80s' is no number; " XACRO_ADVICE, text);
    }
    if (!sound || at[strspn(at, SPACE)]) {
        reject_element(
            r, holder(element, name), "%s%smust be %d finite number%s, not '%.80s'%s",
            name && attribute_of(element, name) ? name : "",
            name && attribute_of(element, name) ? " " : "", count, count > 1 ? "s" : "", text,
            strchr(text, ',') ? "; write decimal points, and spaces between numbers" : "");
    }
    return true;
}

double read_double(struct reader *r, const struct element *element, const char *name,
                   double otherwise) {
    read_doubles(r, element, name, 1, &otherwise);
    return otherwise;
}

double read_size(struct reader *r, const struct element *element, const char *name,
                 double otherwise) {
    const double size = read_double(r, element, name, otherwise);
    if (size < 0) {
        reject_element(r, holder(element, name), "%s cannot be negative, and is %g", name, size);
    }
    return size;
}

bool read_truth(struct reader *r, const struct element *element, const char *name, bool otherwise) {
    const char *text = value_in(element, name);
    const int index = text ? find_name_any_case(KEYS("false", "true", "0", "1"), text) : otherwise;
    if (index < 0) {
        reject_element(r, holder(element, name), "%s must be true or false, not '%.80s'", name,
                       text);
    }
    return index % 2;
}
