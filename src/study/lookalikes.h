/* Characters that pasted text brings along, and that look like plain ones or like nothing. */
#ifndef TUMBLE_STUDY_LOOKALIKES_H
#define TUMBLE_STUDY_LOOKALIKES_H

#include "base/names.h"

struct lookalike {
    unsigned first, last; /* code points */
    const char *name, *plain;
};

/* The one that the text starts with, or NULL. */
const struct lookalike *lookalike_at(const char *text);
/* For such a text: "a no-break space (U+00A0), where a plain space belongs". */
advice about_lookalike(const char *text);

/* Reads a study's text for its status and its message alone. */
typedef tumble_status text_trial(const void *context, const char *text, size_t size);

/* After `trial` has refused the text. If plain characters in place of the look-alikes get past that
 * refusal, the thread's message becomes one that names them and their line. */
void blame_lookalikes(const char *text, size_t size, const char *name, text_trial *trial,
                      const void *context);
/* Adds to the thread's message, if that quotes a look-alike from one of the settings. */
void blame_settings(const char *const *settings);

#endif
