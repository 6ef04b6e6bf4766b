/* An XML file as a tree in a reader's memory, and its numbers. Expat parses it, and is given no way
 * to open anything else. */
#ifndef TUMBLE_IMPORT_XML_H
#define TUMBLE_IMPORT_XML_H

#include "study/reader.h"

enum { MAX_XML_BYTES = 16 << 20, MAX_XML_DEPTH = 64, MAX_XML_ELEMENTS = 200000 };

struct element {
    const char *tag;
    const char **attributes; /* a name, its value, and so on; ends with NULL */
    const char *text;        /* without the space around it; "" if it has children */
    struct element *parent, *first, *last, *next;
    const char *file;
    int line;
};

#define EACH_ELEMENT(child, of) \
    for (struct element *child = (of) ? (of)->first : NULL; (child); (child) = (child)->next)

/* The root. `file` must last as long as the reader. */
struct element *xml_parse(struct reader *r, const char *bytes, size_t size, const char *file);
struct element *xml_load(struct reader *r, const char *file);
/* The same, but it gives NULL for a file that is bad input, and leaves the cause as the message. */
struct element *xml_try_load(struct reader *r, const char *file);

/* Gives `parent` a last child that is like `element`, and shares its children. */
void add_copy(struct reader *r, struct element *parent, const struct element *element);

/* Starts the message with the element's file, line and tag. */
_Noreturn void reject_element(struct reader *r, const struct element *at, const char *format, ...)
    PRINTF_LIKE(3);

bool has_tag(const struct element *element, const char *tag);
/* These take NULL for an element, and give NULL for what is absent. An empty attribute is absent.
 */
struct element *child_of(const struct element *element, const char *tag);
const char *attribute_of(const struct element *element, const char *name);
/* The attribute, or else the child's text, as URDF and SDF write the same things. */
const char *value_in(const struct element *element, const char *name);
/* "" if it has none. */
const char *name_of(const struct element *element);

/* Of such a value, or with no name of the element's own text. They stay as they are if it is absent
 * or empty, and it then returns false. */
bool read_doubles(struct reader *r, const struct element *element, const char *name, int count,
                  double *numbers);
double read_double(struct reader *r, const struct element *element, const char *name,
                   double otherwise);
/* The same, but for one that is negative. */
double read_size(struct reader *r, const struct element *element, const char *name,
                 double otherwise);
bool read_truth(struct reader *r, const struct element *element, const char *name, bool otherwise);

#endif
