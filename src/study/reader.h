/* The state of reading one study: its tree of YAML nodes, its memory, and the way out on an error.
 *
 * All memory comes from the study's arena, and reject() jumps straight back to the call that set
 * `escape`. So the code that reads a study frees nothing and passes no status up. */
#ifndef TUMBLE_STUDY_READER_H
#define TUMBLE_STUDY_READER_H

#include <setjmp.h>

#include "base/text.h"

enum node_kind { NODE_NULL, NODE_SCALAR, NODE_LIST, NODE_MAP };

struct node {
    enum node_kind kind;
    const char *text; /* of a scalar */
    const char *key;  /* in the parent, if that is a map */
    struct node *parent, *first, *last, *next;
    int count; /* of children */
    int line;  /* from 1; 0 for a node from a setting */
    bool flow; /* written in brackets or braces */
};

#define EACH_CHILD(child, of) \
    for (const struct node *child = (of) ? (of)->first : NULL; (child); (child) = (child)->next)

struct arena_block;
void arena_free(struct arena_block *arena);

enum { MAX_WARNINGS = 32 };

struct reader {
    const char *name;   /* of the study, for messages */
    const char *folder; /* that the paths in it start from; "" or ending in a slash */
    struct given_table {
        const char *const *names; /* or NULL */
        const double *values;
        int64_t rows;
    } given; /* members from the caller's memory */
    /* If it is read from a result: the files that this has kept. No other is then opened, and
     * given.rows is set. */
    const tumble_facts *stored;
    bool detached;
    bool is_file;           /* its name is the path that it was read from */
    const char *files_read; /* the whole path of each on a line, the study's own first; or NULL */
    bool has_settings;      /* that have changed its tree */
    struct arena_block *arena;
    const char *warnings[MAX_WARNINGS];
    int warning_count;
    int nodes; /* made so far */
    tumble_status status;
    jmp_buf escape;
};

/* Zeroed memory that lasts as long as the study. */
void *allocate(struct reader *r, size_t count, size_t size);
#define NEW(r, type, count) ((type *)allocate(r, (size_t)(count), sizeof(type)))
char *copy_text(struct reader *r, const char *text, size_t size);
/* Moves a text into that memory. */
const char *settle_text(struct reader *r, struct text *text);

/* Adds a file to `files_read`, if it exists. */
void note_file(struct reader *r, const char *path);
/* The file that the node names, as a path from the working folder. It is noted as read. */
const char *path_named(struct reader *r, const struct node *node);

/* Leaves with the thread's message as it stands. */
_Noreturn void give_up(struct reader *r, tumble_status status);

/* Both start the message with the node's file, line and dotted key. */
_Noreturn void reject(struct reader *r, const struct node *at, const char *format, ...)
    PRINTF_LIKE(3);
void warn(struct reader *r, const struct node *at, const char *format, ...) PRINTF_LIKE(3);

#endif
