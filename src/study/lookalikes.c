/* Most look-alikes do no harm in a comment or a label, and one that does may show as an error on
 * another line. So the line at fault is found by reading the study again with plain characters. */
#include "study/lookalikes.h"

#include <string.h>

#include "base/text.h"

static const struct lookalike lookalikes[] = {{0xa0, 0xa0, "a no-break space", " "},
                                              {0xad, 0xad, "a soft hyphen", ""},
                                              {0xb2, 0xb2, "a raised 2", "^2"},
                                              {0xb3, 0xb3, "a raised 3", "^3"},
                                              {0xb4, 0xb4, "an acute accent", "'"},
                                              {0xf7, 0xf7, "a division sign", "/"},
                                              {0x2000, 0x2006, "a typographic space", " "},
                                              {0x2007, 0x2007, "a no-break space", " "},
                                              {0x2008, 0x200a, "a thin space", " "},
                                              {0x200b, 0x200d, "a zero-width space", ""},
                                              {0x200e, 0x200f, "an invisible mark", ""},
                                              {0x2010, 0x2015, "a typographic dash", "-"},
                                              {0x2018, 0x201b, "a curly quote", "'"},
                                              {0x201c, 0x201f, "a curly quote", "\""},
                                              {0x202a, 0x202e, "an invisible mark", ""},
                                              {0x202f, 0x202f, "a narrow no-break space", " "},
                                              {0x205f, 0x205f, "a typographic space", " "},
                                              {0x2060, 0x2069, "an invisible mark", ""},
                                              {0x2212, 0x2212, "a Unicode minus", "-"},
                                              {0x2217, 0x2217, "a Unicode asterisk", "*"},
                                              {0x2260, 0x2260, "a Unicode sign", "!="},
                                              {0x2264, 0x2264, "a Unicode sign", "<="},
                                              {0x2265, 0x2265, "a Unicode sign", ">="},
                                              {0x22c5, 0x22c5, "a Unicode dot", "*"},
                                              {0x3000, 0x3000, "a full-width space", " "},
                                              {0xfeff, 0xfeff, "a zero-width space", ""},
                                              {0xff08, 0xff08, "a full-width bracket", "("},
                                              {0xff09, 0xff09, "a full-width bracket", ")"},
                                              {0xff0c, 0xff0c, "a full-width comma", ","},
                                              {0xff0d, 0xff0d, "a full-width minus", "-"},
                                              {0xff1a, 0xff1a, "a full-width colon", ":"}};

/* Of a character of two or three bytes; else 0. */
static unsigned code_at(const char *text) {
    const unsigned char *s = (const unsigned char *)text;
    if (s[0] < 0xc2 || s[0] >= 0xf0 || (s[1] & 0xc0) != 0x80) {
        return 0;
    }
    const unsigned start = (s[0] & 0x1fU) << 6 | (s[1] & 0x3f);
    return s[0] < 0xe0 ? start : (s[2] & 0xc0) == 0x80 ? start << 6 | (s[2] & 0x3f) : 0;
}

static size_t size_at(const char *lookalike) { return (unsigned char)*lookalike < 0xe0 ? 2 : 3; }

const struct lookalike *lookalike_at(const char *text) {
    const unsigned code = code_at(text);
    for (int i = 0; code && i < COUNT(lookalikes); i++) {
        if (code >= lookalikes[i].first && code <= lookalikes[i].last) {
            return &lookalikes[i];
        }
    }
    return NULL;
}

advice about_lookalike(const char *text) {
    const struct lookalike *found = lookalike_at(text);
    advice about;
    snprintf(about.text, sizeof about.text,
             *found->plain ? "%s (U+%04X), where a plain %s belongs" : "%s (U+%04X); delete it%s",
             found->name, code_at(text), *found->plain == ' ' ? "space" : found->plain);
    return about;
}

/* Adds the text with plain characters in its first lines that have look-alikes, up to so many.
 * Returns how many it changed, and sets `last` to the start of the last. */
static int add_plain(struct text *plain, const char *text, size_t size, int lines,
                     const char **last) {
    int changed = 0;
    const char *line = text;
    bool is_changed = false; /* that line */
    for (const char *at = text; at < text + size;) {
        const struct lookalike *found = changed < lines || is_changed ? lookalike_at(at) : NULL;
        if (found) {
            changed += !is_changed;
            *last = line;
        }
        is_changed = (is_changed || found) && *at != '\n';
        text_add(plain, found ? found->plain : at, found ? strlen(found->plain) : 1);
        line = *at == '\n' ? at + 1 : line;
        at += found ? size_at(at) : 1;
    }
    return changed;
}

/* The thread's message with plain characters, so that quoting a harmless one makes no difference.
 */
static void add_plain_message(struct text *plain) {
    add_plain(plain, tumble_error(), strlen(tumble_error()), MESSAGE_SIZE, &(const char *){NULL});
}

struct inquiry {
    const char *text;
    size_t size;
    text_trial *trial;
    const void *context;
    struct text refusal;
    /* Of the last trial. */
    int changed;
    const char *line;
    tumble_status status;
};

/* Whether the refusal is gone once so many lines are plain. */
static bool gets_past(struct inquiry *q, int lines) {
    struct text plain = {0};
    struct text message = {0};
    q->changed = add_plain(&plain, q->text, q->size, lines, &q->line);
    bool past = q->changed > 0 && !plain.failed;
    if (past) {
        q->status = q->trial(q->context, text_string(&plain), plain.size);
        add_plain_message(&message);
        past =
            q->status == TUMBLE_OK || strcmp(text_string(&message), text_string(&q->refusal)) != 0;
    }
    text_free(&plain);
    text_free(&message);
    return past;
}

/* Each kind in the line, with the column of its first. */
static void add_kinds_in(struct text *message, const char *line) {
    bool named[COUNT(lookalikes)] = {0};
    int column = 0;
    for (const char *at = line; *at && *at != '\n'; at++) {
        const struct lookalike *found = lookalike_at(at);
        column += (*at & 0xc0) != 0x80;
        if (found && !named[found - lookalikes]) {
            named[found - lookalikes] = true;
            text_printf(message, "%scolumn %d has %s", message->size ? "; " : "", column,
                        about_lookalike(at).text);
        }
    }
}

void blame_lookalikes(const char *text, size_t size, const char *name, text_trial *trial,
                      const void *context) {
    enum { ALL_LINES = 1 << 30 };
    char original[MESSAGE_SIZE];
    snprintf(original, sizeof original, "%s", tumble_error());
    struct inquiry q = {text, size, trial, context};
    add_plain_message(&q.refusal);
    if (!gets_past(&q, ALL_LINES)) {
        set_error("%s", original);
        text_free(&q.refusal);
        return;
    }
    const bool is_all_that_is_wrong = q.status == TUMBLE_OK;
    const char *line = q.line;
    for (int too_few = 0, enough = q.changed; enough - too_few > 1;) {
        const int middle = (too_few + enough) / 2;
        if (gets_past(&q, middle)) {
            enough = middle;
            line = q.line;
        } else {
            too_few = middle;
        }
    }
    int number = 1;
    for (const char *at = text; at < line; at++) {
        number += *at == '\n';
    }
    struct text kinds = {0};
    add_kinds_in(&kinds, line ? line : "");
    set_error("%s:%d: %s%s%s", name, number, text_string(&kinds),
              is_all_that_is_wrong ? "" : ". As it stands: ", is_all_that_is_wrong ? "" : original);
    text_free(&kinds);
    text_free(&q.refusal);
}

void blame_settings(const char *const *settings) {
    for (; settings && *settings && !strstr(tumble_error(), "(U+"); settings++) {
        for (const char *at = *settings; *at; at++) {
            if (lookalike_at(at) &&
                memmem(tumble_error(), strlen(tumble_error()), at, size_at(at))) {
                set_error("%s. A setting has %s", tumble_error(), about_lookalike(at).text);
                return;
            }
        }
    }
}
